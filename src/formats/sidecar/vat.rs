//! Esri's attribute table, a dBASE file. Columns are cut out as bytes, so that its text keeps
//! whatever code page it has.

use crate::formats::codec::gdal;
use crate::formats::codec::legend::Sieve;
use crate::formats::file::text::utf8_or_latin1;

/// The bytes of the file's header, and of the description of each column after it.
const BLOCK: usize = 32;
/// Where the header has the number of rows, its own length and that of a row.
const ROWS: usize = 4;
const HEADER_LENGTH: usize = 8;
const ROW_LENGTH: usize = 10;
/// Where a column has its type, which follows its name, and its width.
const TYPE: usize = 11;
const WIDTH: usize = 16;
const END_OF_COLUMNS: u8 = 0x0d;
const END_OF_FILE: u8 = 0x1a;

/// `table` without the columns that count pixels. Nothing if it is damaged.
pub fn without_counts(table: &[u8], sieve: &mut Sieve) -> Option<Vec<u8>> {
    let mut header = *table.first_chunk::<BLOCK>()?;
    let short = |at: usize| usize::from(u16::from_le_bytes([header[at], header[at + 1]]));
    let count = u32::from_le_bytes(*header[ROWS..].first_chunk()?) as usize;
    let (columns, rows) = table.split_at_checked(short(HEADER_LENGTH))?;
    let row_length = short(ROW_LENGTH);
    let rows = rows.get(..count.checked_mul(row_length)?)?;

    // A row starts with a byte that says whether it is deleted.
    let mut is_kept = vec![true];
    let mut described = Vec::new();
    let columns = columns.get(BLOCK..)?.chunks_exact(BLOCK);
    for column in columns.take_while(|column| column[0] != END_OF_COLUMNS) {
        let name = utf8_or_latin1(column[..TYPE].split(|&byte| byte == 0).next()?);
        let keeps = gdal::keeps_column(&name, b"NF".contains(&column[TYPE]), sieve);
        is_kept.extend(std::iter::repeat_n(keeps, column[WIDTH].into()));
        described.extend(column.iter().filter(|_| keeps));
    }
    if is_kept.len() != row_length {
        return None;
    }
    described.push(END_OF_COLUMNS);

    let kept = is_kept.iter().filter(|&&is_kept| is_kept).count();
    for (at, length) in [(HEADER_LENGTH, BLOCK + described.len()), (ROW_LENGTH, kept)] {
        header[at..at + 2].copy_from_slice(&u16::try_from(length).ok()?.to_le_bytes());
    }
    let cells = rows.iter().zip(is_kept.iter().cycle());
    let cells = cells.filter_map(|(&byte, is_kept)| is_kept.then_some(byte));
    Some(
        header
            .into_iter()
            .chain(described)
            .chain(cells)
            .chain([END_OF_FILE])
            .collect(),
    )
}

//! An `.npz` file: a zip archive of `.npy` files. One that holds a single array is read as that.

use std::io::{Cursor, Read, Write};

use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipArchive, ZipWriter};

use super::header::NpyHeader;
use crate::base::memory;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::{DEFLATE_RATIO, Data, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::layout::Channels;

/// What `numpy.savez` calls an array that it is given without a name.
pub const DEFAULT_MEMBER: &str = "arr_0.npy";
/// The most members that a refusal names.
const LISTED: usize = 6;

impl From<ZipError> for Fault {
    fn from(error: ZipError) -> Self {
        match error {
            ZipError::Io(error) => error.into(),
            _ => Self::damaged(error),
        }
    }
}

/// The name and the bytes of the archive's one array.
pub fn unpack(mut data: Data<'_>, options: &ReadOptions) -> Result<(String, Vec<u8>)> {
    let file_len = data.len;
    let Ok(mut archive) = ZipArchive::new(data.start()?) else {
        refuse!("this is a zip archive that is cut short or damaged");
    };
    let mut names = Vec::new();
    for index in 0..archive.len().min(LISTED + 1) {
        names.push(archive.by_index_raw(index)?.name()?.into_owned());
    }
    check_members(&names)?;

    // The header comes first, so that nothing is unpacked on the archive's word alone.
    let mut member = archive.by_index(0)?;
    let mut bytes = Vec::new();
    member
        .by_ref()
        .take(NpyHeader::LONGEST)
        .read_to_end(&mut bytes)?;
    let header = NpyHeader::parse(&bytes)?;
    let samples = header.sides.iter().copied().fold(1, u64::saturating_mul);
    if samples / Channels::Rgba as u64 > options.max_pixels {
        let limit = options.max_pixels;
        refuse!(
            "the shape {:?} is above the limit of {limit} pixels; --max-pixels raises it",
            header.sides
        );
    }
    let length = samples
        .saturating_mul(header.layout.size() as u64)
        .saturating_add(header.end);
    check_claim(length, file_len, DEFLATE_RATIO)?;
    memory::check(length)?;
    bytes.reserve_exact(length as usize);
    // Asking for one byte more reaches the end, where the checksum is tested.
    member
        .take(length.saturating_sub(bytes.len() as u64) + 1)
        .read_to_end(&mut bytes)?;
    Ok((names.swap_remove(0), bytes))
}

fn check_members(names: &[String]) -> Result<()> {
    let arrays: Option<Vec<_>> = names.iter().map(|name| name.strip_suffix(".npy")).collect();
    let list = |names: &[&str]| {
        let more = if names.len() > LISTED {
            " and more"
        } else {
            ""
        };
        format!("{}{more}", names[..names.len().min(LISTED)].join(", "))
    };
    match arrays.as_deref() {
        Some([_]) => Ok(()),
        Some([]) => refuse!("the archive is empty"),
        Some(arrays) if arrays.contains(&"format") && arrays.contains(&"shape") => refuse!(
            "this is a SciPy sparse matrix; save it as an array, with \
             numpy.save(NAME, scipy.sparse.load_npz(FILE).toarray())"
        ),
        Some(arrays) => refuse!(
            "this .npz holds several arrays ({}); save the one that you want, with \
             numpy.save(NAME, numpy.load(FILE)[KEY])",
            list(arrays)
        ),
        None => {
            let names: Vec<_> = names.iter().map(String::as_str).collect();
            refuse!(
                "this is a zip archive of {}, and no .npz; unpack it first",
                list(&names)
            )
        }
    }
}

/// An archive of `array` under the name `member`. It has no date, so that results repeat.
pub fn pack(member: &str, array: &[u8]) -> Result<Vec<u8>> {
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .last_modified_time(DateTime::default())
        .large_file(u32::try_from(array.len()).is_err());
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    writer
        .start_file(member, options)
        .map_err(Fault::unwritable)?;
    writer.write_all(array)?;
    Ok(writer.finish().map_err(Fault::unwritable)?.into_inner())
}

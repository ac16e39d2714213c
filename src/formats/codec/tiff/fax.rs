//! The CCITT fax codes.

use std::slice::ChunksExactMut;

use bitvec::{order::Msb0, view::BitView};
use hayro_ccitt::{DecodeSettings, Decoder, EncodingMode};
use tiff::tags::Tag;

use super::codes::compression::{CCITT_RLE, GROUP_3, GROUP_4};
use crate::formats::error::{Fault, Result};

/// The bit of [`Fax::T4_OPTIONS`] that chooses the two-dimensional code.
const TWO_DIMENSIONAL: u16 = 1;

/// One of the codes.
#[derive(Clone, Copy)]
pub struct Fax {
    mode: EncodingMode,
    /// Whether each row starts at a whole byte.
    aligned: bool,
}

impl Fax {
    /// The tag with the options of Group 3.
    pub const T4_OPTIONS: Tag = Tag::Unknown(292);

    /// The code that a TIFF compression number stands for, if it is one of these.
    pub fn of(compression: u16, options: u16) -> Option<Self> {
        let mode = match compression {
            GROUP_3 if options & TWO_DIMENSIONAL != 0 => EncodingMode::Group3_2D,
            CCITT_RLE | GROUP_3 => EncodingMode::Group3_1D,
            GROUP_4 => EncodingMode::Group4,
            _ => return None,
        };
        Some(Self {
            mode,
            aligned: compression == CCITT_RLE,
        })
    }

    /// Sets the bits of the black runs in `rows`, which start out clear and take `stride` bytes
    /// each.
    pub fn expand(self, code: &[u8], columns: u32, rows: &mut [u8], stride: usize) -> Result<()> {
        let settings = DecodeSettings {
            columns,
            rows: (rows.len() / stride) as u32,
            end_of_block: true,
            end_of_line: false,
            rows_are_byte_aligned: self.aligned,
            encoding: self.mode,
            strict: true,
            cancel: None,
        };
        let mut painter = RowPainter {
            unpainted: rows.chunks_exact_mut(stride),
        };
        hayro_ccitt::decode(code, &mut painter, &settings).map_err(Fault::damaged)?;
        if painter.unpainted.len() > 0 {
            return Err(Fault::Truncated);
        }
        Ok(())
    }
}

/// Takes each decoded row as the columns at which its colour changes.
struct RowPainter<'a> {
    unpainted: ChunksExactMut<'a, u8>,
}

impl Decoder for RowPainter<'_> {
    fn push_row(&mut self, changes: &[u32]) {
        let Some(row) = self.unpainted.next() else {
            return;
        };
        let bits = row.view_bits_mut::<Msb0>();
        let width = bits.len();

        // A row starts white, so each pair of changes is a black run. The last may lack its end.
        for run in changes.chunks(2) {
            let end = run.get(1).map_or(width, |&end| width.min(end as usize));
            let start = end.min(run[0] as usize);
            bits[start..end].fill(true);
        }
    }
}

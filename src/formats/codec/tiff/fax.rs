//! The CCITT fax codes.

use std::slice::ChunksExactMut;

use bitvec::{order::Msb0, view::BitView};
use hayro_ccitt::{DecodeSettings, Decoder, EncodingMode};

use crate::formats::error::{Fault, Result};

#[derive(Clone, Copy)]
pub struct Fax {
    mode: EncodingMode,
    aligned: bool,
}

impl Fax {
    /// The tag `T4Options`, whose lowest bit chooses the two-dimensional code.
    pub const OPTIONS: u16 = 292;

    /// The code that a TIFF compression number stands for, if it is one of these.
    pub fn of(compression: u16, options: u16) -> Option<Self> {
        let mode = match compression {
            3 if options & 1 == 1 => EncodingMode::Group3_2D,
            2 | 3 => EncodingMode::Group3_1D,
            4 => EncodingMode::Group4,
            _ => return None,
        };
        Some(Self {
            mode,
            aligned: compression == 2,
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
        let mut painter = Painter(rows.chunks_exact_mut(stride));
        hayro_ccitt::decode(code, &mut painter, &settings).map_err(Fault::damaged)?;
        if painter.0.next().is_some() {
            Err(Fault::Truncated)
        } else {
            Ok(())
        }
    }
}

struct Painter<'a>(ChunksExactMut<'a, u8>);

impl Decoder for Painter<'_> {
    fn push_row(&mut self, changes: &[u32]) {
        let Some(bits) = self.0.next().map(BitView::view_bits_mut::<Msb0>) else {
            return;
        };
        for black in changes.chunks(2) {
            let end = black
                .get(1)
                .map_or(bits.len(), |&end| bits.len().min(end as usize));
            bits[end.min(black[0] as usize)..end].fill(true);
        }
    }
}

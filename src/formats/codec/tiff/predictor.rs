//! Undoing the differences that some files store in place of samples.

use tiff::tags::Tag;

use super::codes::predictor;
use super::compression::Compression;
use super::directory::Directory;
use crate::formats::error::{Result, refuse};
use crate::formats::pixels::depth::{Depth, Endian};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Predictor {
    None,
    /// Each sample is stored less the one to its left.
    Horizontal,
    /// A row is the highest bytes of all its samples, then the next, each less the one before.
    FloatingPoint,
}

impl Predictor {
    pub fn read(
        directory: &mut Directory<'_, '_>,
        compression: &Compression,
        bits: usize,
    ) -> Result<Self> {
        // libtiff writes the tag beside other compressions too, and neither applies nor heeds it.
        let applies = match compression {
            Compression::Lzw | Compression::Deflate | Compression::Zstd => true,
            Compression::PackBits => directory.text(Tag::Software)?.starts_with("tifffile"),
            Compression::None | Compression::Fax(_) | Compression::Jpeg(_) => false,
        };
        let code = directory.integer(Tag::Predictor)?.filter(|_| applies);
        Ok(match code {
            None | Some(predictor::NONE) => Self::None,
            Some(predictor::HORIZONTAL) if bits.is_multiple_of(8) => Self::Horizontal,
            Some(predictor::FLOATING_POINT) if bits.is_multiple_of(8) => Self::FloatingPoint,
            Some(other) => refuse!(
                "predictor {other} is not supported for {bits}-bit samples; save the file with none"
            ),
        })
    }

    /// Turns a stored `row`, of `samples` for each pixel, into samples in the machine's byte order.
    pub fn undo(self, row: &mut [u8], depth: Depth, samples: usize, endian: Endian) {
        match self {
            Self::None => depth.reorder(row, endian),
            Self::Horizontal => {
                if endian == Endian::Big {
                    reverse_samples(row, depth);
                }
                accumulate(row, depth.size(), samples);
                depth.reorder(row, Endian::Little);
            }
            Self::FloatingPoint => {
                accumulate(row, 1, samples);
                let planes = row.to_vec();
                let count = row.len() / depth.size();
                for (index, byte) in row.iter_mut().enumerate() {
                    *byte = planes[index % depth.size() * count + index / depth.size()];
                }
                depth.reorder(row, Endian::Big);
            }
        }
    }
}

fn reverse_samples(row: &mut [u8], depth: Depth) {
    for sample in row.chunks_exact_mut(depth.size()) {
        sample.reverse();
    }
}

/// Adds to each little-endian integer of `size` bytes the one that lies `distance` before it.
fn accumulate(row: &mut [u8], size: usize, distance: usize) {
    let back = size * distance;
    for start in (back..row.len()).step_by(size) {
        let mut carry = 0;
        for at in start..start + size {
            let sum = u16::from(row[at]) + u16::from(row[at - back]) + carry;
            row[at] = sum as u8;
            carry = sum >> 8;
        }
    }
}

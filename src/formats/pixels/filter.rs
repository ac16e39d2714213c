//! Changes to a raster's rows on their way to the foreground rules.

use super::depth::Depth;
use super::layout::Layout;
use crate::image::mask::Mask;

/// The default changes nothing.
#[derive(Default)]
pub struct RowFilter {
    /// For each slice, the pixels that are missing. Empty if none is.
    pub missing: Vec<Mask>,
    /// The pixel that stands in for those, so that the rules see only values that mean something.
    pub filler: Vec<u8>,
    /// Whether floats become the nearest whole numbers.
    pub rounds: bool,
}

impl RowFilter {
    pub fn is_idle(&self) -> bool {
        self.missing.is_empty() && !self.rounds
    }

    /// Changes `row`, which is number `y` of its `slice`.
    pub fn apply(&self, layout: &Layout, slice: usize, y: usize, row: &mut [u8]) {
        let size = layout.size();
        for run in self
            .missing
            .get(slice)
            .into_iter()
            .flat_map(|mask| mask.runs(y))
        {
            for pixel in row[run.start * size..run.end * size].chunks_exact_mut(size) {
                pixel.copy_from_slice(&self.filler);
            }
        }
        if self.rounds {
            round(layout.depth, row);
        }
    }
}

fn round(depth: Depth, row: &mut [u8]) {
    // Adding zero turns -0 into 0.
    match depth {
        Depth::F32 => {
            for sample in row.as_chunks_mut().0 {
                *sample = (f32::from_ne_bytes(*sample).round() + 0.0).to_ne_bytes();
            }
        }
        Depth::F64 => {
            for sample in row.as_chunks_mut().0 {
                *sample = (f64::from_ne_bytes(*sample).round() + 0.0).to_ne_bytes();
            }
        }
        _ => {}
    }
}

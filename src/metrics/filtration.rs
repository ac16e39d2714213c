//! The radial filtration of a mask, and the intervals of its persistent homology.
//!
//! Pixels are closed squares. Dimension 0 is a union-find sweep upwards over 8-neighbours. By
//! Alexander duality, dimension 1 is the same sweep downwards over 4-neighbours, with the outside
//! of the image first. The sort dominates: O(n log n) for n pixels.

use toposhrink_encodings::Forest;

use super::interval::Interval;
use crate::image::mask::Mask;

/// The piece of the frame round the image, which is older than any other.
const FRAME: u32 = 0;
/// The piece of a pixel that has not entered, which is younger than any other.
const ABSENT: u32 = u32::MAX;

/// A pixel, and the value at which it enters.
#[derive(Clone, Copy)]
struct Arrival {
    value: f64,
    pixel: u32,
}

/// The pixels in their order of entry. They are numbered in an image with a frame one pixel wide.
pub(super) struct Filtration {
    order: Vec<Arrival>,
    stride: usize,
    framed_pixels: usize,
    /// The value of the foreground.
    ceiling: f64,
}

impl Filtration {
    /// For pixels that are `aspect` times as high as they are wide.
    pub fn radial(mask: &Mask, aspect: f64) -> Self {
        let width = mask.width();
        let height = mask.height();
        let stride = width + 2;
        let distance = |x: usize, y: usize| {
            let across = x.abs_diff(width / 2) as f64;
            let down = y.abs_diff(height / 2) as f64 * aspect;
            (across * across + down * down).sqrt()
        };
        // No pixel is further from the middle than the first.
        let ceiling = distance(0, 0) + 1.0;

        let mut order = Vec::with_capacity(width * height);
        for y in 0..height {
            order.extend((0..width).map(|x| Arrival {
                value: if mask.get(x, y) {
                    ceiling
                } else {
                    distance(x, y)
                },
                pixel: ((y + 1) * stride + x + 1) as u32,
            }));
        }
        // No value is negative, so their bits sort as they do.
        order.sort_unstable_by_key(|arrival| arrival.value.to_bits());

        Self {
            order,
            stride,
            framed_pixels: stride * (height + 2),
            ceiling,
        }
    }

    /// The intervals of dimension 0.
    pub fn components(&self) -> Vec<Interval> {
        let row = self.stride as isize;
        let steps = [-row - 1, -row, -row + 1, -1, 1, row - 1, row, row + 1];
        let mut intervals = self.sweep(self.order.iter(), &steps, ABSENT);

        // The oldest component merges into no other, and dies at the ceiling.
        if let Some(oldest) = self.order.first()
            && oldest.value < self.ceiling
        {
            intervals.push((oldest.value, self.ceiling));
        }
        intervals
    }

    /// The intervals of dimension 1.
    pub fn loops(&self) -> Vec<Interval> {
        let row = self.stride as isize;
        let steps = [-row, -1, 1, row];
        // Going downwards, a piece begins where its loop dies.
        self.sweep(self.order.iter().rev(), &steps, FRAME)
            .into_iter()
            .map(|(death, birth)| (birth, death))
            .collect()
    }

    /// Adds the pixels in turn, inside a frame that belongs to the piece `outside`. Returns, for
    /// each piece that merges into an older one, the values at which it began and ended, unless
    /// they are equal.
    fn sweep<'a>(
        &self,
        arrivals: impl Iterator<Item = &'a Arrival>,
        steps: &[isize],
        outside: u32,
    ) -> Vec<Interval> {
        let mut piece_of = vec![outside; self.framed_pixels];
        for arrival in &self.order {
            piece_of[arrival.pixel as usize] = ABSENT;
        }

        // Pieces are numbered by age from the frame on, and a set is named by its oldest.
        let mut pieces = Forest::default();
        pieces.reset(1);
        let mut began = vec![f64::INFINITY];

        let mut intervals = Vec::new();
        for &Arrival { value, pixel } in arrivals {
            let mut own = ABSENT;
            for &step in steps {
                let other = piece_of[(pixel as usize).wrapping_add_signed(step)];
                if other == ABSENT || other == own {
                    continue;
                }
                let other = pieces.find(other);
                if own != ABSENT && own != other {
                    // The elder rule: of two pieces that meet, the younger ends.
                    let start = began[own.max(other) as usize];
                    if start != value {
                        intervals.push((start, value));
                    }
                    pieces.join(own, other);
                }
                own = own.min(other);
            }

            if own == ABSENT {
                own = pieces.push();
                began.push(value);
            }
            piece_of[pixel as usize] = own;
        }
        intervals
    }
}

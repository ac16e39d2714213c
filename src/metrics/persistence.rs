//! Cubical persistence of a mask under a radial filtration.
//!
//! Chen and Peng publish no code for their PH distance, so this is a reconstruction that fits their
//! plots. Pixels are closed squares. Dimension 0 is a union-find sweep upwards over 8-neighbours.
//! By Alexander duality, dimension 1 is the same sweep downwards over 4-neighbours, with the
//! outside of the image first. The sort dominates: O(n log n) for n pixels.

use toposhrink_encodings::Forest;

use super::bottleneck;
use crate::base::error::Error;
use crate::image::mask::Mask;

/// The values at which a component or a loop appears and disappears.
pub type Interval = (f64, f64);

/// The persistence diagram of a mask.
///
/// A background pixel enters at its distance from the pixel at `(width / 2, height / 2)`, and the
/// foreground at the largest distance of any pixel plus 1, where the last component dies too.
/// Values are then divided by half the longest lifetime, so that masks of any size compare.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagram {
    /// The intervals of dimension 0, in ascending order.
    pub components: Vec<Interval>,
    /// The intervals of dimension 1, in ascending order.
    pub loops: Vec<Interval>,
}

impl Diagram {
    /// The most pixels in a mask whose diagram is computed. Each takes about 24 bytes.
    pub const MAX_PIXELS: u64 = 50_000_000;

    /// The diagram of `mask`.
    ///
    /// # Errors
    /// [`Error::TooLarge`] above [`Diagram::MAX_PIXELS`].
    pub fn of(mask: &Mask) -> Result<Self, Error> {
        Self::of_shrunk(mask, mask)
    }

    /// The diagram of `small` with its cells stretched to the proportions of `original`, so that
    /// unequal factors do not distort the distances.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if `small` is above [`Diagram::MAX_PIXELS`].
    pub fn of_shrunk(small: &Mask, original: &Mask) -> Result<Self, Error> {
        let width = small.width();
        let height = small.height();
        if width as u64 * height as u64 > Self::MAX_PIXELS {
            return Err(Error::TooLarge(format!(
                "{width}x{height} is above the limit of {} pixels for persistent homology",
                Self::MAX_PIXELS
            )));
        }
        let aspect =
            (original.height() as f64 * width as f64) / (original.width() as f64 * height as f64);
        let filtration = Filtration::radial(small, aspect);
        let mut diagram = Self {
            components: filtration.components(),
            loops: filtration.loops(),
        };
        let longest = diagram
            .components
            .iter()
            .chain(&diagram.loops)
            .map(|(birth, death)| death - birth)
            .fold(0.0, f64::max);
        for intervals in [&mut diagram.components, &mut diagram.loops] {
            for ends in intervals.iter_mut() {
                *ends = (2.0 * ends.0 / longest, 2.0 * ends.1 / longest);
            }
            intervals.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        }
        Ok(diagram)
    }

    /// The PH distance: the larger of the two dimensions' bottleneck distances.
    #[must_use]
    pub fn distance(&self, other: &Self) -> f64 {
        bottleneck(&self.components, &other.components).max(bottleneck(&self.loops, &other.loops))
    }
}

/// The pixels in their order of entry. They are numbered in an image with a frame one pixel wide.
struct Filtration {
    /// Each pixel's value and number.
    order: Vec<(f64, u32)>,
    stride: usize,
    framed_pixels: usize,
    /// The value of the foreground.
    ceiling: f64,
}

impl Filtration {
    /// For pixels that are `aspect` times as high as they are wide.
    fn radial(mask: &Mask, aspect: f64) -> Self {
        let width = mask.width();
        let height = mask.height();
        let distance = |x: usize, y: usize| {
            let across = x.abs_diff(width / 2) as f64;
            let down = y.abs_diff(height / 2) as f64 * aspect;
            (across * across + down * down).sqrt()
        };
        let ceiling = distance(0, 0) + 1.0;
        let stride = width + 2;
        let mut order = Vec::with_capacity(width * height);
        for y in 0..height {
            let value = |x| {
                if mask.get(x, y) {
                    ceiling
                } else {
                    distance(x, y)
                }
            };
            order.extend((0..width).map(|x| (value(x), ((y + 1) * stride + x + 1) as u32)));
        }
        // No value is negative, so their bits sort as they do.
        order.sort_unstable_by_key(|(value, _)| value.to_bits());
        Self {
            order,
            stride,
            framed_pixels: stride * (height + 2),
            ceiling,
        }
    }

    fn components(&self) -> Vec<Interval> {
        let row = self.stride as isize;
        let steps = [-row - 1, -row, -row + 1, -1, 1, row - 1, row, row + 1];
        let mut intervals = self.sweep(|turn| self.order[turn], &steps, false);
        intervals.extend(
            self.order
                .first()
                .map(|first| (first.0, self.ceiling))
                .filter(|(birth, death)| birth < death),
        );
        intervals
    }

    fn loops(&self) -> Vec<Interval> {
        let row = self.stride as isize;
        let merges = self.sweep(
            |turn| self.order[self.order.len() - 1 - turn],
            &[-row, -1, 1, row],
            true,
        );
        merges
            .into_iter()
            .map(|(death, birth)| (birth, death))
            .collect()
    }

    /// Adds the pixels in turn. Returns, for each piece that merges into an older one, the values
    /// at which it began and ended, unless they are equal.
    fn sweep(
        &self,
        pixel_at: impl Fn(usize) -> (f64, u32),
        steps: &[isize],
        frame_first: bool,
    ) -> Vec<Interval> {
        const ABSENT: u32 = u32::MAX;
        // Piece 0 is the frame. Pieces are numbered by age, and a set is named by its oldest.
        let mut piece_of = vec![if frame_first { 0 } else { ABSENT }; self.framed_pixels];
        for &(_, pixel) in self.order.iter() {
            piece_of[pixel as usize] = ABSENT;
        }
        let mut pieces = Forest::default();
        let mut began = vec![f64::INFINITY];
        pieces.reset(1);
        let mut intervals = Vec::new();
        for (value, pixel) in (0..self.order.len()).map(pixel_at) {
            let mut own = ABSENT;
            for &step in steps {
                let other = piece_of[(pixel as usize).wrapping_add_signed(step)];
                if other == ABSENT || other == own {
                    continue;
                }
                let other = pieces.find(other);
                if own != ABSENT && own != other {
                    let start = began[own.max(other) as usize];
                    intervals.extend((start != value).then_some((start, value)));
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

//! Cubical persistence of a mask under a radial filtration.
//!
//! Chen and Peng publish no code for their PH distance, so this is a reconstruction that fits their
//! plots.

use super::bottleneck::bottleneck;
use super::filtration::Filtration;
use super::interval::Interval;
use crate::base::error::Error;
use crate::image::mask::Mask;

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

        // How much higher than wide a cell is.
        let aspect =
            (original.height() as f64 * width as f64) / (original.width() as f64 * height as f64);
        let filtration = Filtration::radial(small, aspect);
        let mut diagram = Self {
            components: filtration.components(),
            loops: filtration.loops(),
        };
        diagram.normalise();
        Ok(diagram)
    }

    /// Scales the values so that the longest lifetime is 2, and sorts the intervals.
    fn normalise(&mut self) {
        let longest = self
            .components
            .iter()
            .chain(&self.loops)
            .map(|(birth, death)| death - birth)
            .fold(0.0, f64::max);

        for intervals in [&mut self.components, &mut self.loops] {
            for (birth, death) in &mut *intervals {
                *birth = 2.0 * *birth / longest;
                *death = 2.0 * *death / longest;
            }
            intervals.sort_by(|(birth, death), (other_birth, other_death)| {
                birth
                    .total_cmp(other_birth)
                    .then(death.total_cmp(other_death))
            });
        }
    }

    /// The PH distance: the larger of the two dimensions' bottleneck distances.
    #[must_use]
    pub fn distance(&self, other: &Self) -> f64 {
        bottleneck(&self.components, &other.components).max(bottleneck(&self.loops, &other.loops))
    }
}

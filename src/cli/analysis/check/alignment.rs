//! How the cells of a small mask lie over its original, which the files do not say.

use super::args::CheckArgs;
use crate::cli::failure::Failure;
use crate::formats::source::Source;
use crate::image::grid::{Grid, likely_scale};
use crate::image::mask::Mask;
use crate::options::scale::Scale;
use crate::options::settings::Options;

/// A scale that gives the small mask's size, and its grid.
pub struct Alignment {
    pub scale: Scale,
    pub grid: Grid,
}

impl Alignment {
    /// The alignment that the flags state, or else the likeliest. There is none if `small` is the
    /// larger on some side.
    pub fn find(
        args: &CheckArgs,
        original: &Source,
        small: &Mask,
    ) -> Result<Option<Self>, Failure> {
        let mask = &original.slices[0];
        let width = small.width();
        let height = small.height();
        let grid_at = |scale: Scale| {
            let options = Options::at(scale).anchor(original.anchor());
            Grid::new(mask, &options)
        };
        let fits = |grid: &Grid| grid.width() == width && grid.height() == height;

        if let Some(scale) = args.factor {
            let scale = scale.flat()?;
            let grid = grid_at(scale)?;
            if !fits(&grid) {
                let expected = format!("{}x{}", grid.width(), grid.height());
                let cause = format!("it is {width}x{height}, but -f {scale} gives {expected}");
                return Err(Failure::error(cause).about(&args.small));
            }
            return Ok(Some(Self { scale, grid }));
        }

        let scale = if args.stretch {
            Scale::Size(small.sides())
        } else {
            likely_scale(mask.sides(), small.sides()).flat()
        };
        Ok(grid_at(scale).ok().map(|grid| Self { scale, grid }))
    }
}

//! How the cells of a small image lie over its original, which the files do not say.

use super::args::CheckArgs;
use crate::cli::failure::Failure;
use crate::formats::writer::Writer;
use crate::image::grid::{Grid, likely_scale, size_text};
use crate::options::scale::Scale;

/// The scale that the flags state, or else the likeliest to have made `small` of the `original`, and
/// its grid. There is none if `small` is the larger on some side.
pub fn align(
    args: &CheckArgs,
    original: &Writer<'_>,
    small: [usize; 3],
) -> Result<Option<(Scale, Grid)>, Failure> {
    let scale = match args.factor {
        Some(request) => request.resolve(original.sides, [None; 3])?,
        None if args.stretch => Scale::Size(small),
        None => likely_scale(original.sides, small),
    };
    let scale = if args.labels.volume {
        scale
    } else {
        scale.flat()
    };
    let grid = Grid::over(original.sides, scale, original.origin.anchor()).ok();
    if let (Some(request), Some(grid)) = (args.factor, &grid)
        && grid.size() != small
    {
        let [found, expected] =
            [small, grid.size()].map(|size| size_text(size, args.labels.volume));
        let cause = format!("it is {found}, but -f {request} gives {expected}");
        return Err(Failure::error(cause).about(&args.small));
    }
    Ok(grid.map(|grid| (scale, grid)))
}

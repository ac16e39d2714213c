//! From a mask to a verified result.

use std::time::Instant;

use tracing::info_span;

use super::{lossless, lossy, memory};
use crate::base::error::Error;
use crate::base::progress::Progress;
use crate::baselines;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::method::Method;
use crate::options::settings::Options;
use crate::problem::simplify::Simplified;
use crate::result::certify::unguaranteed;
use crate::result::shrunk::{Shrunk, Status};
use crate::verify::in_place::kept::is_beyond;

/// Shrinks `mask` without changing its topology.
///
/// The result has been through the verifier, which labels both masks afresh and compares their
/// region trees. See the [crate documentation](crate) for an example.
///
/// # Errors
/// - [`Error::InvalidOption`], [`Error::SizeAboveInput`], [`Error::TooLarge`] or
///   [`Error::OutOfMemory`] for a request that cannot be taken up;
/// - [`Error::Infeasible`] if it is proven that the topology cannot fit;
/// - [`Error::Unknown`] if the effort or the time ran out before a result or a proof, and
///   [`Error::OverBudget`] if the result is beyond a budget that was given.
pub fn downsample(mask: &Mask, options: &Options) -> Result<Shrunk, Error> {
    let started = Instant::now();
    let stop = options.shared.start_clock();
    let grid = Grid::new(mask, options)?;
    let _memory = memory::promise_for_mask(mask, options)?;
    options.shared.report(Progress::Labelling);

    let mut kept = Simplified::new(mask, options);
    let shrunk = if options.method != Method::Sat {
        let small = info_span!("baseline")
            .in_scope(|| baselines::shrink(&kept.mask, &grid, options, &stop))?;
        unguaranteed(mask, &kept.mask, small, &grid, options)
    } else if options.shared.allow_loss {
        lossy::solve(mask, &mut kept, &grid, options, &stop)?
    } else {
        lossless::solve(mask, &kept, &grid, options, &stop)?
    };

    let (iou, bound) = (shrunk.iou(), shrunk.unconstrained_iou);
    if let Some(budget) = options.shared.budget
        && shrunk.status != Status::Unguaranteed
        && is_beyond(iou, bound, budget)
    {
        return Err(Error::OverBudget { iou, bound, budget });
    }

    Ok(Shrunk {
        budget: options.shared.budget,
        status: if kept.lost.is_empty() {
            shrunk.status
        } else {
            Status::Lossy
        },
        removed: kept.removed,
        lost: kept.lost,
        elapsed: started.elapsed(),
        ..shrunk
    })
}

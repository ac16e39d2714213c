//! Solving under `allow_loss`: search, give up what stood in the way, and search again.
//!
//! After a proof, the smallest region of each core goes and the search starts afresh. After a
//! failed repair, what it could not place goes and the search goes on from its labelling.

use std::borrow::Cow;

use toposhrink_encodings::Runs;

use crate::base::error::Error;
use crate::base::region::Region;
use crate::base::stop::Stop;
use crate::base::tuning::loss::{LATE_TRIES, LEAST_RESTART_SHARE, RESTART_SHARE};
use crate::exact::outcome::{Outcome, Start};
use crate::exact::search;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::problem::counting::overfull;
use crate::problem::simplify::Simplified;
use crate::problem::solution::Solution;
use crate::problem::statement::Problem;
use crate::result::certify::certify;
use crate::result::shrunk::Shrunk;

/// What a failed repair leaves to the next try.
struct WarmStart {
    labels: Runs,
    /// For each region that `labels` may hold, the one that it is now part of.
    merged_into: Vec<Region>,
}

/// Gives up regions of `kept` until the rest fits.
pub(super) fn solve(
    input: &Mask,
    kept: &mut Simplified,
    grid: &Grid,
    options: &Options,
    stop: &Stop,
) -> Result<Shrunk, Error> {
    // The skeleton is the input's, whatever is given up.
    let skeleton = Problem::skeleton(input, options, stop)?;
    let mut warm_start = None;
    let mut restart_share = 0.0;
    let mut late_tries = 0;
    loop {
        let skeleton = skeleton.as_ref().map(Cow::Borrowed);
        let problem = Problem::with_skeleton(input, &kept.mask, skeleton, grid, options, stop)?;
        let start = choose_start(&problem, warm_start.take(), restart_share);
        let outcome = search::solve(&problem, start)?;
        if stop.is_due() {
            late_tries += 1;
        }

        match outcome {
            Outcome::Solved(solution) => return finish(&problem, solution, kept),
            Outcome::Refuted {
                cores,
                effort_share,
            } => {
                stop.permit_loss()?;
                let regions = problem.regions;
                kept.give_up(&regions, &[], &cores);
                restart_share += effort_share.max(LEAST_RESTART_SHARE);
            }
            Outcome::Unsolved(_) if late_tries > LATE_TRIES => return Err(stop.error()),
            Outcome::Unsolved(partial) => {
                stop.permit_loss()?;
                let regions = problem.regions;
                let merged_into = kept
                    .give_up(&regions, &partial.missing, &partial.overreaching)
                    .ok_or_else(|| stop.error())?;
                warm_start = Some(WarmStart {
                    labels: partial.labels,
                    merged_into,
                });
            }
        }
    }
}

/// Where to start, when `restart_share` of the effort has gone on proofs already.
fn choose_start(problem: &Problem, warm_start: Option<WarmStart>, restart_share: f64) -> Start {
    let regions = &problem.regions;
    if let Some(WarmStart {
        labels,
        merged_into,
    }) = warm_start
    {
        // Regions are numbered anew each time that some go.
        Start::From(labels.map(|region| regions.holding(&merged_into[region.index()])))
    } else if restart_share > RESTART_SHARE || overfull(regions, problem.grid).is_some() {
        Start::RepairOnly
    } else {
        Start::Afresh
    }
}

/// Verifies `solution`, and numbers its regions as the input has them.
fn finish(problem: &Problem, solution: Solution, kept: &Simplified) -> Result<Shrunk, Error> {
    let mut shrunk = certify(problem, solution)?;
    if kept
        .expected_regions
        .is_some_and(|expected| expected != problem.tree().nodes.len())
    {
        return Err(Error::Internal(
            "filling in the lost regions changed others".to_owned(),
        ));
    }
    if let Some(map) = &mut shrunk.regions {
        kept.renumber(map, &problem.regions);
    }
    Ok(shrunk)
}

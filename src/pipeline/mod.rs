//! From a mask to a verified result.

use std::borrow::Cow;
use std::time::Instant;

use toposhrink_encodings::{RegionId, Runs};
use tracing::info_span;

use crate::base::error::{Error, Infeasibility};
use crate::base::progress::Progress;
use crate::base::region::Region;
use crate::base::stop::Stop;
use crate::exact::search::{self, Outcome, Shortage, Start};
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::image::reach::ReachMap;
use crate::options::choices::Reach;
use crate::options::method::Method;
use crate::options::settings::Options;
use crate::problem::counting::overfull;
use crate::problem::simplify::Simplified;
use crate::problem::statement::Problem;
use crate::result::certify::{certify, unguaranteed};
use crate::result::shrunk::{Shrunk, Status};
use crate::topology::regions::{RegionMap, Regions};
use crate::{baselines, lab};

/// The share of its effort that a lossy search spends on starting again after proofs, before it
/// leaves the rest to repair, and the least that one start counts for.
const RESTARTS: (f64, f64) = (0.5, 0.01);
/// How many more times it may give up regions once time is up.
const MOST_LATE_TRIES: usize = 8;

/// Shrinks `mask` without changing its topology.
///
/// The result has been through the verifier, which labels both masks afresh and compares their
/// region trees. See the [crate documentation](crate) for an example.
///
/// # Errors
/// - [`Error::InvalidOption`], [`Error::SizeAboveInput`] or [`Error::TooLarge`] for a request that
///   cannot be taken up;
/// - [`Error::Infeasible`] if it is proven that the topology cannot fit;
/// - [`Error::Unknown`] if the effort or the time ran out before a result or a proof.
pub fn downsample(mask: &Mask, options: &Options) -> Result<Shrunk, Error> {
    let started = Instant::now();
    let stop = options.start_clock();
    let grid = Grid::new(mask, options)?;
    options.report(Progress::Labelling);
    let mut kept = Simplified::new(mask, options);
    let shrunk = if options.method == Method::Sat {
        solve(mask, &mut kept, &grid, options, &stop)?
    } else {
        let small = info_span!("baseline")
            .in_scope(|| baselines::shrink(&kept.mask, &grid, options, &stop))?;
        unguaranteed(mask, &kept.mask, small, &grid, options)
    };
    let status = if kept.lost.is_empty() {
        shrunk.status
    } else {
        Status::Lossy
    };
    Ok(Shrunk {
        status,
        removed: kept.removed,
        lost: kept.lost,
        elapsed: started.elapsed(),
        ..shrunk
    })
}

/// Searches, and under `allow_loss` gives up regions and searches again until the rest fits.
fn solve(
    input: &Mask,
    kept: &mut Simplified,
    grid: &Grid,
    options: &Options,
    stop: &Stop,
) -> Result<Shrunk, Error> {
    let mut inherited: Option<(Runs, Vec<Region>)> = None;
    let mut restarts = 0.0;
    let mut late_tries = 0;
    let skeleton = Problem::skeleton(input, options, stop)?;
    loop {
        let problem = Problem::with_skeleton(
            input,
            &kept.mask,
            skeleton.as_ref().map(Cow::Borrowed),
            grid,
            options,
            stop,
        )?;
        let regions = &problem.regions;
        let count = overfull(regions, grid);
        let start = match (inherited.take(), count) {
            (Some((labels, heirs)), _) => {
                Start::From(labels.map(|region| regions.holding(&heirs[region.index()])))
            }
            (None, Some(count)) if !options.allow_loss => {
                return Err(infeasible(count, kept, regions));
            }
            (None, count) if count.is_some() || restarts > RESTARTS.0 => Start::RepairOnly,
            _ => Start::Afresh(ReachMap::initial(grid, options)),
        };
        let outcome = match options.variant.encoding == crate::options::variant::Encoding::Lazy {
            false => return finish(lab::optimise::solve(&problem), kept, regions),
            true => info_span!("search").in_scope(|| search::solve(&problem, start))?,
        };
        late_tries += usize::from(stop.is_due());
        let (labels, roots, groups) = match outcome {
            Outcome::Solved(solution) => return finish(certify(&problem, solution), kept, regions),
            Outcome::Refuted(cores, _) if !options.allow_loss => {
                let involved = cores
                    .into_iter()
                    .flatten()
                    .filter(|&region| region != regions.tree.ring());
                let reach_limited = options.reach != Reach::Auto || options.max_reach.is_some();
                return Err(infeasible(
                    Infeasibility {
                        regions: regions.describe_all(involved),
                        count: None,
                        reach_limited,
                    },
                    kept,
                    regions,
                ));
            }
            Outcome::Refuted(cores, share) => {
                restarts += share.max(RESTARTS.1);
                (None, Vec::new(), cores)
            }
            Outcome::Unsolved(_) if !options.allow_loss || late_tries > MOST_LATE_TRIES => {
                return Err(stop.error());
            }
            Outcome::Unsolved(Shortage {
                labels,
                missing,
                crowded,
            }) => (Some(labels), missing, crowded),
        };
        let regions = problem.regions;
        let heirs = kept.give_up(&regions, &roots, &groups);
        if heirs.is_none() && labels.is_some() {
            return Err(stop.error());
        }
        inherited = labels.zip(heirs);
    }
}

/// Names the regions of a proof as the input has them.
fn infeasible(mut proof: Infeasibility, kept: &Simplified, regions: &Regions) -> Error {
    let originals = kept.originals(regions);
    for region in proof.regions.iter_mut() {
        *region = originals[region.id as usize];
    }
    Error::Infeasible(Box::new(proof))
}

/// Numbers the regions of a result as the input has them.
fn finish(
    result: Result<Shrunk, Error>,
    kept: &Simplified,
    regions: &Regions,
) -> Result<Shrunk, Error> {
    let mut shrunk = result.map_err(|error| {
        if let Error::Infeasible(proof) = error {
            infeasible(*proof, kept, regions)
        } else {
            error
        }
    })?;
    if kept
        .expected_regions
        .is_some_and(|expected| expected != regions.tree.nodes.len())
    {
        return Err(Error::Internal(
            "filling in the lost regions changed others".to_owned(),
        ));
    }
    if let Some(RegionMap(labels)) = shrunk.regions.as_mut().filter(|_| !kept.is_intact()) {
        let originals = kept.originals(regions);
        *labels = labels.map(|region| RegionId(originals[region.index()].id));
    }
    Ok(shrunk)
}

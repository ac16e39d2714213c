//! Solving a mask of which every region must be kept.

use toposhrink_encodings::RegionId;

use crate::base::error::{Error, Infeasibility};
use crate::base::stop::Stop;
use crate::base::tuning::within::LOOSE;
use crate::exact::outcome::{Outcome, Start};
use crate::exact::search;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::lab::optimise;
use crate::options::choices::Reach;
use crate::options::settings::Options;
use crate::options::variant::Encoding;
use crate::problem::counting::overfull;
use crate::problem::simplify::Simplified;
use crate::problem::statement::Problem;
use crate::result::certify::certify;
use crate::result::shrunk::{Shrunk, Status};

/// Gives a result or a proof, either of which numbers the regions as the input has them.
pub(super) fn solve(
    input: &Mask,
    kept: &Simplified,
    grid: &Grid,
    options: &Options,
    stop: &Stop,
) -> Result<Shrunk, Error> {
    let problem = Problem::new(input, &kept.mask, grid, options, stop)?;
    match solve_problem(&problem) {
        Ok(mut shrunk) => {
            if let Some(map) = &mut shrunk.regions {
                kept.renumber(map, &problem.regions);
            }
            Ok(shrunk)
        }
        Err(Error::Infeasible(mut proof)) => {
            let originals = kept.originals(&problem.regions);
            for region in &mut proof.regions {
                *region = originals[region.id as usize];
            }
            Err(Error::Infeasible(proof))
        }
        Err(error) => Err(error),
    }
}

/// Tries to rule `problem` out by counting, and else hands it to the engine that was asked for.
fn solve_problem(problem: &Problem) -> Result<Shrunk, Error> {
    if let Some(proof) = overfull(&problem.regions, problem.grid) {
        return Err(Error::Infeasible(Box::new(proof)));
    }
    if problem.options.variant.encoding != Encoding::Lazy {
        return optimise::solve(problem);
    }
    let Some(unbound) = meets_within_by_itself(problem)? else {
        return search_lazily(problem);
    };
    if !problem.options.is_exact() || unbound.status == Status::Optimal {
        return Ok(unbound);
    }
    match search_lazily(problem) {
        Ok(exact) if exact.value >= unbound.value && meets_within(problem, &exact) => Ok(exact),
        Ok(_) | Err(Error::Unknown(_)) => Ok(unbound),
        Err(error) => Err(error),
    }
}

/// The result of a brief search without `within`, if that rule is loose and the result meets it.
fn meets_within_by_itself(problem: &Problem) -> Result<Option<Shrunk>, Error> {
    if problem.options.shared.within < Some(LOOSE) || !problem.options.has_automatic_reach() {
        return Ok(None);
    }
    let mut options = problem.options.clone().exact(false);
    options.shared.within = None;
    let free = Problem::new(
        problem.input,
        problem.kept,
        problem.grid,
        &options,
        problem.stop,
    )?;
    let Outcome::Solved(solution) = search::solve(&free, Start::Afresh)? else {
        return Ok(None);
    };
    Ok(Some(certify(problem, solution)?).filter(|shrunk| meets_within(problem, shrunk)))
}

fn meets_within(problem: &Problem, shrunk: &Shrunk) -> bool {
    shrunk.max_gap.map(|gap| gap.cells) <= problem.options.shared.within
}

fn search_lazily(problem: &Problem) -> Result<Shrunk, Error> {
    match search::solve(problem, Start::Afresh)? {
        Outcome::Solved(solution) => certify(problem, solution),
        Outcome::Refuted { cores, .. } => Err(infeasible(problem, &cores)),
        Outcome::Unsolved(_) => Err(problem.stop.error()),
    }
}

/// The error for a proof whose `cores` involve these regions.
fn infeasible(problem: &Problem, cores: &[Vec<RegionId>]) -> Error {
    let involved = cores
        .iter()
        .flatten()
        .copied()
        .filter(|&region| region != problem.tree().ring());
    let options = problem.options;
    Error::Infeasible(Box::new(Infeasibility {
        regions: problem.regions.describe_all(involved),
        count: None,
        reach_limited: options.reach != Reach::Auto || options.max_reach.is_some(),
    }))
}

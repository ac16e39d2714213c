//! Turning a small mask into a result, by way of the verifier.

use tracing::info_span;

use super::shrunk::{Shrunk, Status};
use crate::base::error::Error;
use crate::base::fraction::Ratio;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::base::region::RegionKind;
use crate::base::statistics::Statistics;
use crate::image::blocks;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::image::reach::ReachMap;
use crate::options::choices::Objective;
use crate::options::settings::Options;
use crate::problem::objective::{best_iou, paint};
use crate::problem::solution::Solution;
use crate::problem::statement::Problem;
use crate::topology::regions::RegionMap;
use crate::verify::claim::verify;
use crate::verify::components::Components;
use crate::verify::gap::{self, Gap};
use crate::verify::shape::same_tree;

/// Labels both masks with the verifier's own code.
fn components(kept: &Mask, small: &Mask, options: &Options) -> (Components, Components) {
    options.shared.report(Progress::Verifying);
    let of = |mask| Components::of(mask, options.shared.border, options.shared.connectivity);
    parallel::join(
        options.shared.shares_stages(kept.width() * kept.height()),
        || of(kept),
        || of(small),
    )
}

/// Passes a solution through the verifier.
pub(crate) fn certify(problem: &Problem, solution: Solution) -> Result<Shrunk, Error> {
    let _span = info_span!("verify").entered();
    let Solution {
        labels,
        score,
        reach,
        bound,
        statistics,
    } = solution;
    let mask = paint(&labels, problem.tree());
    let (before, after) = components(problem.kept, &mask, problem.options);
    verify(&before, &after, &labels, problem.grid, &reach)
        .map_err(|fault| Error::Internal(format!("the verifier found that {fault}")))?;

    let max_gap = checked_gap(problem, &before, &after)?;
    let has_given_way = max_gap.map(|gap| gap.cells) > problem.options.shared.within;

    let value = problem.value(&score);
    Ok(Shrunk {
        mask,
        status: if bound.is_none() && !has_given_way {
            Status::Optimal
        } else {
            Status::Feasible
        },
        same_tree: true,
        regions: Some(RegionMap(labels)),
        grid: problem.grid.clone(),
        reach,
        max_gap,
        components: after.count(RegionKind::Component),
        holes: after.count(RegionKind::Hole),
        intersection: score.intersection,
        union: score.union,
        objective: problem.options.objective,
        value,
        bound: bound.map_or(value, |bound| bound.max(value)),
        unconstrained_iou: problem.unconstrained.value(),
        budget: None,
        specks: specks(problem),
        removed: Vec::new(),
        lost: Vec::new(),
        statistics,
        elapsed: std::time::Duration::ZERO,
    })
}

/// The gap, if `within` applies. Fails if that is more than the rule allows.
fn checked_gap(
    problem: &Problem,
    before: &Components,
    after: &Components,
) -> Result<Option<Gap>, Error> {
    let Some(within) = problem.options.shared.within else {
        return Ok(None);
    };
    match gap::between_components(before, after, problem.grid) {
        Some(gap) if gap.cells <= within || problem.options.has_automatic_reach() => Ok(Some(gap)),
        _ => Err(Error::Internal(format!(
            "the verifier found that a region has no cell within {within} of a block that it is in"
        ))),
    }
}

/// The components and holes that cover less than half a block.
fn specks(problem: &Problem) -> usize {
    let (across, down) = problem.grid.factors();
    let half_block = (across as u64).saturating_mul(down as u64).div_ceil(2);
    let regions = problem
        .tree()
        .regions()
        .map(|region| problem.regions.describe(region));
    regions
        .filter(|region| region.kind != RegionKind::Background && region.area < half_block)
        .count()
}

/// Describes a `small` mask that nothing vouches for. It is scored by IoU against `input`, and its
/// tree is compared with that of `kept`.
pub(crate) fn unguaranteed(
    input: &Mask,
    kept: &Mask,
    small: Mask,
    grid: &Grid,
    options: &Options,
) -> Shrunk {
    let _span = info_span!("verify").entered();
    let (before, after) = components(kept, &small, options);

    let (intersection, union) = grid.overlap(input, &small);
    let mixed = blocks::mixed(input, input, grid, (0, 0));
    let unconstrained_iou = best_iou(&mixed, input.count()).value();
    Shrunk {
        mask: small,
        status: Status::Unguaranteed,
        same_tree: same_tree(&before, &after),
        regions: None,
        grid: grid.clone(),
        reach: ReachMap::initial(grid, options),
        max_gap: None,
        components: after.count(RegionKind::Component),
        holes: after.count(RegionKind::Hole),
        intersection,
        union,
        objective: Objective::Iou,
        value: Ratio::iou(intersection, union).value(),
        bound: unconstrained_iou,
        unconstrained_iou,
        budget: None,
        specks: 0,
        removed: Vec::new(),
        lost: Vec::new(),
        statistics: Statistics::default(),
        elapsed: std::time::Duration::ZERO,
    }
}

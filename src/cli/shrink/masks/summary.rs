//! What a person is told about small masks.

use crate::base::region::{Region, RegionKind};
use crate::cli::wording::{COSTLY, components_and_holes, count, first_of};
use crate::image::mask::Mask;
use crate::metrics::centerline::centerline_scores;
use crate::options::choices::Objective;
use crate::result::shrunk::{Shrunk, Status};

/// The lost regions that a person is shown. JSON has them all.
const LOST_SHOWN: usize = 5;

fn sum(results: &[Shrunk], field: impl Fn(&Shrunk) -> usize) -> usize {
    results.iter().map(field).sum()
}

pub fn topology(results: &[Shrunk], status: Status) -> String {
    let components = sum(results, |small| small.components);
    let holes = sum(results, |small| small.holes);
    let counts = components_and_holes(components, holes);

    // "Kept" is a promise, which a baseline does not make even when it happens to be right.
    if status != Status::Unguaranteed {
        format!("{counts} kept")
    } else if results.iter().all(|small| small.same_tree) {
        format!("{counts}, topology unchanged")
    } else {
        format!("{counts}, topology CHANGED")
    }
}

/// clDice, and the share of the skeleton that is covered, but only under the centerline objective.
pub fn skeleton_scores(original: &Mask, small: &Shrunk) -> Option<(f64, f64)> {
    let is_due = small.objective == Objective::Centerline;
    is_due.then(|| centerline_scores(original, &small.mask, &small.grid))
}

/// Their means over the slices.
pub fn skeleton_fit(originals: &[Mask], results: &[Shrunk]) -> Option<String> {
    let slices = originals.iter().zip(results);
    let fits = Vec::from_iter(slices.filter_map(|(mask, small)| skeleton_scores(mask, small)));
    if fits.is_empty() {
        return None;
    }

    let slices = fits.len() as f64;
    let cl_dice = fits.iter().map(|(cl_dice, _)| cl_dice).sum::<f64>() / slices;
    let recall = fits.iter().map(|(_, recall)| recall).sum::<f64>() / slices;
    let percent = 100.0 * recall;
    Some(format!(
        "clDice {cl_dice:.4}, {percent:.1}% of the skeleton covered"
    ))
}

/// The status and, for a lone image that is not proven best, how good the best could be.
pub fn status_and_bound(results: &[Shrunk], status: Status) -> String {
    let ([small], Status::Feasible) = (results, status) else {
        return status.to_string();
    };
    let Shrunk { value, bound, .. } = small;
    if small.objective == Objective::Iou {
        format!("{status} (at most {bound:.4} at this reach)")
    } else {
        format!("{status} (score {value:.0} of at most {bound:.0} at this reach)")
    }
}

pub fn notes(results: &[Shrunk], gap_note: Option<String>) -> Vec<String> {
    let mut notes = Vec::from_iter(widened_note(results));
    notes.extend(removed_note(results));
    notes.extend(lost_note(results));
    let speck_note = speck_note(results, gap_note.is_some());
    notes.extend(gap_note);
    notes.extend(speck_note);
    notes
}

fn widened_note(results: &[Shrunk]) -> Option<String> {
    let widened = sum(results, |small| small.reach.widened_cells());
    if widened == 0 {
        return None;
    }
    let reach = results.iter().map(|small| small.reach.max()).max()?;
    let cells = count(widened, "cell");
    let pixels = count(reach, "pixel");
    Some(format!("{cells} widened, to a reach of up to {pixels}"))
}

fn removed_note(results: &[Shrunk]) -> Option<String> {
    let removed: Vec<_> = results.iter().flat_map(|small| &small.removed).collect();
    if removed.is_empty() {
        return None;
    }
    Some(format!("--min-area removed {}", by_kind(&removed)))
}

fn lost_note(results: &[Shrunk]) -> Option<String> {
    let lost: Vec<_> = results.iter().flat_map(|small| &small.lost).collect();
    if lost.is_empty() {
        return None;
    }

    let shown: Vec<_> = lost
        .iter()
        .take(LOST_SHOWN)
        .map(ToString::to_string)
        .collect();
    Some(format!(
        "lost {}: {}",
        by_kind(&lost),
        first_of(&shown, lost.len())
    ))
}

fn by_kind(regions: &[&Region]) -> String {
    let components = regions
        .iter()
        .filter(|region| region.kind == RegionKind::Component)
        .count();
    components_and_holes(components, regions.len() - components)
}

/// Suggests `--min-area` if there are specks, and `--within` has given way or keeping the topology
/// cost some slice much of its IoU.
fn speck_note(results: &[Shrunk], has_given_way: bool) -> Option<String> {
    let cost = |small: &Shrunk| small.unconstrained_iou - small.iou();
    let worst = results
        .iter()
        .filter(|small| small.specks > 0)
        .max_by(|a, b| cost(a).total_cmp(&cost(b)))?;
    let (across, down) = worst.grid.factors();
    let half_cell = across.saturating_mul(down).div_ceil(2);
    let specks = count(sum(results, |small| small.specks), "speck");
    let advice = format!("--min-area {half_cell} would drop {specks} under half a cell");

    // Other objectives give up IoU on purpose, so there the loss says nothing about specks.
    if worst.objective == Objective::Iou && cost(worst) >= COSTLY {
        let kept = if worst.max_gap.is_some() {
            "the topology and the thin parts"
        } else {
            "the topology"
        };
        return Some(format!(
            "keeping {kept} cost {:.2} of IoU; {advice}",
            cost(worst)
        ));
    }
    has_given_way.then_some(advice)
}

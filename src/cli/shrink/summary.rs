//! The line that tells a person about one output file.

use super::outcome::Written;
use crate::base::region::{Region, RegionKind};
use crate::cli::wording::{components_and_holes, count, duration};
use crate::formats::foreground::reading::Rule;
use crate::image::mask::Mask;
use crate::options::choices::Objective;
use crate::result::shrunk::{Shrunk, Status};
use crate::verify::gap::Gap;

/// The loss of IoU from which specks are worth a word.
const COSTLY: f64 = 0.02;
/// The lost regions that a person is shown. JSON has them all.
const LOST_SHOWN: usize = 5;

pub fn line(written: &Written<'_>) -> String {
    let results = written.results;
    let size = |mask: &Mask| format!("{}x{}", mask.width(), mask.height());
    let input = format!(
        "{} {}",
        written.input.display(),
        size(&written.source.slices[0])
    );
    let output = format!("{} {}", written.output.display(), size(&results[0].mask));

    let mut facts = vec![topology(results), format!("IoU {:.4}", pooled_iou(results))];
    facts.extend(skeleton_fit(written));
    facts.push(status_and_bound(results));
    facts.push(duration(results.iter().map(|small| small.elapsed).sum()));

    let mut parts = vec![
        format!("{input} -> {output}: {}", facts.join(", ")),
        format!("foreground: {}", written.source.reading),
    ];
    parts.extend(notes(written, results));
    parts.join("; ")
}

/// The weakest status among the slices of a file.
pub fn status(results: &[Shrunk]) -> Status {
    weakest(results.iter().map(|small| small.status))
}

pub fn weakest(statuses: impl Iterator<Item = Status> + Clone) -> Status {
    let weakest_first = [Status::Unguaranteed, Status::Lossy, Status::Feasible];
    weakest_first
        .into_iter()
        .find(|&weak| statuses.clone().any(|status| status == weak))
        .unwrap_or(Status::Optimal)
}

pub const INTERRUPTED: &str = "interrupted, so this is the best result found until then";

pub fn slices_note(slices: usize) -> String {
    format!("{slices} slices, each on its own: topology across slices is not kept without --volume")
}

fn sum(results: &[Shrunk], field: impl Fn(&Shrunk) -> usize) -> usize {
    results.iter().map(field).sum()
}

fn topology(results: &[Shrunk]) -> String {
    let components = sum(results, |small| small.components);
    let holes = sum(results, |small| small.holes);
    let counts = components_and_holes(components, holes);

    // "Kept" is a promise, which a baseline does not make even when it happens to be right.
    if status(results) != Status::Unguaranteed {
        format!("{counts} kept")
    } else if results.iter().all(|small| small.same_tree) {
        format!("{counts}, topology unchanged")
    } else {
        format!("{counts}, topology CHANGED")
    }
}

/// The IoU of all slices taken as one image.
fn pooled_iou(results: &[Shrunk]) -> f64 {
    let intersection: u64 = results.iter().map(|small| small.intersection).sum();
    let union: u64 = results.iter().map(|small| small.union).sum();
    if union == 0 {
        return 1.0;
    }
    intersection as f64 / union as f64
}

/// The means over the slices, under the centerline objective.
fn skeleton_fit(written: &Written<'_>) -> Option<String> {
    let fits: Vec<_> = (0..written.results.len())
        .filter_map(|slice| written.skeleton_fit(slice))
        .collect();
    if fits.is_empty() {
        return None;
    }

    let slices = fits.len() as f64;
    let cl_dice = fits.iter().map(|fit| fit.cl_dice).sum::<f64>() / slices;
    let recall = fits.iter().map(|fit| fit.recall).sum::<f64>() / slices;
    let percent = 100.0 * recall;
    Some(format!(
        "clDice {cl_dice:.4}, {percent:.1}% of the skeleton covered"
    ))
}

/// The status and, for a lone image that is not proven best, how good the best could be.
fn status_and_bound(results: &[Shrunk]) -> String {
    let status = status(results);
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

/// What else there is to say about `results`, which are some or all of the slices of `written`.
pub fn notes(written: &Written<'_>, results: &[Shrunk]) -> Vec<String> {
    let mut notes = written.source.reading.notes.clone();

    let slices = written.results.len();
    if slices > 1 {
        notes.push(slices_note(slices));
    }
    if written.source.reading.rule == Rule::Labels {
        notes.push("--labels keeps the ids apart".to_owned());
    }
    notes.extend(written.losses.iter().cloned());
    if written.interrupted && status(results) != Status::Optimal {
        notes.push(INTERRUPTED.to_owned());
    }

    notes.extend(widened_note(results));
    notes.extend(removed_note(results));
    notes.extend(lost_note(results));
    let gap_note = gap_note(results.iter().map(|small| small.max_gap), written.within);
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
    let mut note = format!("lost {}: {}", by_kind(&lost), shown.join(", "));
    if lost.len() > LOST_SHOWN {
        note += " and more, which --json lists";
    }
    Some(note)
}

fn by_kind(regions: &[&Region]) -> String {
    let components = regions
        .iter()
        .filter(|region| region.kind == RegionKind::Component)
        .count();
    components_and_holes(components, regions.len() - components)
}

/// Says where the widest of `gaps` is, if that is more than `within` asked for.
pub fn gap_note(gaps: impl Iterator<Item = Option<Gap>>, within: Option<usize>) -> Option<String> {
    let within = within?;
    let widest = gaps
        .flatten()
        .max_by_key(|gap| gap.cells)
        .filter(|gap| gap.cells > within)?;
    let cells = count(widest.cells, "cell");
    Some(format!(
        "--within {within} gave way, to {cells} near {}",
        widest.place?
    ))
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

//! The line that tells a person about one output file.

use std::time::Duration;

use super::outcome::Written;
use crate::base::region::{Region, RegionKind};
use crate::options::choices::Objective;
use crate::result::shrunk::{Shrunk, Status};

/// The loss of IoU from which specks are worth a word.
const COSTLY: f64 = 0.02;
const LOST_SHOWN: usize = 5;

pub fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ ..0.01 => format!("{:.2} ms", seconds * 1e3),
        seconds @ ..1.0 => format!("{:.0} ms", seconds * 1e3),
        seconds => format!("{seconds:.1} s"),
    }
}

/// The weakest status among the slices of a file.
pub fn status(results: &[Shrunk]) -> Status {
    let weakest_first = [Status::Unguaranteed, Status::Lossy, Status::Feasible];
    let found = weakest_first
        .into_iter()
        .find(|&status| results.iter().any(|small| small.status == status));
    found.unwrap_or(Status::Optimal)
}

fn sum(results: &[Shrunk], field: impl Fn(&Shrunk) -> usize) -> usize {
    results.iter().map(field).sum()
}

pub fn line(written: &Written<'_>) -> String {
    let results = written.results;
    let original = &written.source.slices[0];
    let counts = format!(
        "{} and {}",
        count(sum(results, |small| small.components), "component"),
        count(sum(results, |small| small.holes), "hole")
    );
    let topology = match status(results) {
        Status::Unguaranteed if results.iter().all(|small| small.same_tree) => {
            format!("{counts}, topology unchanged")
        }
        Status::Unguaranteed => format!("{counts}, topology CHANGED"),
        _ => format!("{counts} kept"),
    };
    let (both, either) = results.iter().fold((0, 0), |sums, small| {
        (sums.0 + small.intersection, sums.1 + small.union)
    });
    let iou = if either == 0 {
        1.0
    } else {
        both as f64 / either as f64
    };
    let proof = match results {
        [small] if small.status == Status::Feasible && small.objective == Objective::Iou => {
            format!(" (at most {:.4})", small.bound)
        }
        [small] if small.status == Status::Feasible => {
            format!(" (score {:.0} of at most {:.0})", small.value, small.bound)
        }
        _ => String::new(),
    };
    let thin: Vec<_> = (0..results.len())
        .filter_map(|slice| written.centerline(slice))
        .collect();
    let mean =
        |part: fn(&(f64, f64)) -> f64| thin.iter().map(part).sum::<f64>() / thin.len() as f64;
    let thin = match thin[..] {
        [] => String::new(),
        _ => {
            format!(
                ", clDice {:.4}, {:.1}% of the skeleton covered",
                mean(|both| both.0),
                100.0 * mean(|both| both.1)
            )
        }
    };
    let head = format!(
        "{} {}x{} -> {} {}x{}: {topology}, IoU {iou:.4}{thin}, {}{proof}, {}",
        written.input.display(),
        original.width(),
        original.height(),
        written.output.display(),
        results[0].mask.width(),
        results[0].mask.height(),
        status(results),
        duration(results.iter().map(|small| small.elapsed).sum()),
    );
    let reading = format!("foreground: {}", written.source.reading);
    [vec![head, reading], notes(written, results)]
        .concat()
        .join("; ")
}

/// What else there is to say about `results`, which are some or all of the slices of `written`.
pub fn notes(written: &Written<'_>, results: &[Shrunk]) -> Vec<String> {
    let mut notes = written.source.reading.notes.clone();
    if written.results.len() > 1 {
        notes.push(format!(
            "{} slices, each on its own: topology across slices is not kept",
            written.results.len()
        ));
    }
    if written.drops_coordinates {
        notes.push(format!(
            "the world coordinates are dropped; only a {} output keeps them",
            written.source.format
        ));
    }
    if written.interrupted && status(results) != Status::Optimal {
        notes.push("interrupted, so this is the best result found until then".to_owned());
    }
    if let widened @ 1.. = sum(results, |small| small.reach.widened_cells()) {
        let reach = results
            .iter()
            .map(|small| small.reach.max())
            .max()
            .unwrap_or(0);
        notes.push(format!(
            "{} widened, to a reach of up to {}",
            count(widened, "cell"),
            count(reach, "pixel")
        ));
    }
    let removed: Vec<_> = results.iter().flat_map(|small| &small.removed).collect();
    if !removed.is_empty() {
        notes.push(format!("--min-area removed {}", by_kind(&removed)));
    }
    let lost: Vec<_> = results.iter().flat_map(|small| &small.lost).collect();
    if !lost.is_empty() {
        let shown: Vec<_> = lost
            .iter()
            .take(LOST_SHOWN)
            .map(ToString::to_string)
            .collect();
        let more = if lost.len() > LOST_SHOWN {
            " and more, which --json lists"
        } else {
            ""
        };
        notes.push(format!(
            "lost {}: {}{more}",
            by_kind(&lost),
            shown.join(", ")
        ));
    }
    notes.extend(speck_advice(results));
    notes
}

fn by_kind(regions: &[&Region]) -> String {
    let components = regions
        .iter()
        .filter(|region| region.kind == RegionKind::Component)
        .count();
    format!(
        "{} and {}",
        count(components, "component"),
        count(regions.len() - components, "hole")
    )
}

/// Other objectives give up IoU on purpose, so there the gap says nothing about specks.
fn speck_advice(results: &[Shrunk]) -> Option<String> {
    let cost = |small: &Shrunk| small.unconstrained_iou - small.iou();
    let specked = results
        .iter()
        .filter(|small| small.specks > 0 && small.objective == Objective::Iou);
    let worst = specked
        .max_by(|a, b| cost(a).total_cmp(&cost(b)))
        .filter(|&small| cost(small) >= COSTLY)?;
    let (across, down) = worst.grid.factors();
    Some(format!(
        "keeping the topology cost {:.2} of IoU; --min-area {} would drop {} under half a cell",
        cost(worst),
        across.saturating_mul(down).div_ceil(2),
        count(sum(results, |small| small.specks), "speck")
    ))
}

//! The JSON lines: one for each output image, and one for each failure.

use std::path::Path;
use std::time::Duration;

use serde_json::{Value, json};

use super::outcome::{Failed, Written};
use super::summary;
use crate::cli::failure::Failure;
use crate::cli::json_line::{JsonLine, List};
use crate::options::scale::Scale;

/// A number where both sides have the same factor, `"AxB"` where not, and null under `--size`.
fn factor(scale: Option<Scale>) -> Value {
    match scale {
        Some(Scale::Factors([across, down, _])) if across == down => across.into(),
        Some(scale @ Scale::Factors(..)) => scale.to_string().into(),
        _ => Value::Null,
    }
}

/// The line for one slice of an output.
pub fn written(written: &Written<'_>, slice: usize) -> JsonLine {
    let small = &written.results[slice];
    let original = &written.source.slices[slice];
    let notes = summary::notes(written, std::slice::from_ref(small));
    let work = small.statistics;
    let skeleton = written.skeleton_fit(slice);

    let fields = json!({ "input": written.input.to_string_lossy(),
        "output": written.output.to_string_lossy(),
        "status": small.status.name(),
        "factor": factor(Some(written.scale)),
        "slice": (written.results.len() > 1).then_some(slice),
        "input_width": original.width(),
        "input_height": original.height(),
        "width": small.mask.width(),
        "height": small.mask.height(),
        "components": small.components,
        "holes": small.holes,
        "foreground": small.mask.count(),
        "same_tree": small.same_tree,
        "intersection": small.intersection,
        "union": small.union,
        "iou": small.iou(),
        "dice": small.dice(),
        "unconstrained_iou": small.unconstrained_iou,
        "cl_dice": skeleton.map(|fit| fit.cl_dice),
        "skeleton_recall": skeleton.map(|fit| fit.recall),
        "objective": small.objective.name(),
        "value": small.value,
        "bound": small.bound,
        "max_reach": small.reach.max(),
        "widened_cells": small.reach.widened_cells(),
        "max_gap": small.max_gap.map(|gap| gap.cells),
        "removed": [],
        "lost": [],
        "seconds": small.elapsed.as_secs_f64(),
        "statistics": {
            "rounds": work.rounds,
            "clusters": work.clusters,
            "variables": work.variables,
            "clauses": work.clauses,
            "sat_calls": work.sat_calls,
            "conflicts": work.conflicts,
            "cores": work.cores,
            "nodes": work.nodes,
        },
        "reading": written.source.reading.to_string(),
        "message": (!notes.is_empty()).then(|| notes.join("; ")), });
    JsonLine::new(fields)
        .with_list("removed", List::Regions(small.removed.clone()))
        .with_list("lost", List::Regions(small.lost.clone()))
}

/// The line for an output that was not written.
pub fn failed(failed: Failed<'_>) -> JsonLine {
    // Every failure has the same fields, so this fills in those of a refusal.
    let mut line = refusal(Some(failed.input), &failed.failure, failed.elapsed);
    line["factor"] = factor(failed.scale);
    line["slice"] = failed.slice.into();
    JsonLine::new(line).with_list("regions", List::Regions(failed.regions))
}

/// The line for a failure that may concern no one input.
pub fn refusal(input: Option<&Path>, failure: &Failure, elapsed: Duration) -> Value {
    json!({
        "input": input.map(Path::to_string_lossy),
        "output": null,
        "status": failure.exit.status(),
        "factor": null,
        "slice": null,
        "regions": [],
        "seconds": elapsed.as_secs_f64(),
        "message": failure.message,
    })
}

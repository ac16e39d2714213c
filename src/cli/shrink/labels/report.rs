//! The lines about label images and volumes, for a person and as JSON.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Value, json};

use crate::base::error::{Error, Shortfall};
use crate::base::place::{LabelRegion, Side};
use crate::cli::failure::Failure;
use crate::cli::flags::scale::ScaleRequest;
use crate::cli::json_line::{JsonLine, place_json};
use crate::cli::label_words::{LabelWords, UNCERTAIN};
use crate::cli::shrink::lines::Lines;
use crate::cli::shrink::{json, summary};
use crate::cli::wording::{count, duration};
use crate::image::grid::size_text;
use crate::image::labels::image::LabelImage;
use crate::options::labels::LabelOptions;
use crate::options::scale::Scale;
use crate::result::labels::ShrunkLabels;
use crate::result::shrunk::Status;
use crate::verify::labels::difference::{LabelComparison, LabelTopology};

/// The changes that a person is shown. JSON has them all.
const CHANGES_SHOWN: usize = 3;
/// The loss of IoU from which the guarantee's price is worth a word.
const COSTLY: f64 = 0.02;

/// An output file.
pub struct WrittenLabels<'a> {
    pub input: &'a Path,
    pub words: LabelWords<'a>,
    pub scale: ScaleRequest,
    pub output: PathBuf,
    /// A result for each image.
    pub results: &'a [ShrunkLabels],
    pub interrupted: bool,
    /// The value of `--within`, if it applies.
    pub within: Option<usize>,
    /// What it lacks of the input's coordinates and missing data.
    pub losses: Vec<String>,
}

impl WrittenLabels<'_> {
    pub fn report(&self, lines: &mut Lines) {
        let status = summary::weakest(self.results.iter().map(|small| small.status));
        lines.written(
            status,
            || self.line(status),
            || {
                (0..self.results.len())
                    .map(|index| self.json(index))
                    .collect()
            },
        );
    }

    fn line(&self, status: Status) -> String {
        let size = |image: &LabelImage| size_text(image.sides(), image.is_volume());
        let sum = |field: fn(&ShrunkLabels) -> u64| self.results.iter().map(field).sum::<u64>();
        let mut labels: Vec<_> = self
            .results
            .iter()
            .flat_map(|small| small.image.labels())
            .collect();
        labels.sort_unstable();
        labels.dedup();
        let counts = self.words.topology(LabelTopology {
            labels: labels.len() as u64,
            components: sum(|small| small.comparison.after.components),
            tunnels: sum(|small| small.comparison.after.tunnels),
            holes: sum(|small| small.comparison.after.holes),
            contacts: sum(|small| small.comparison.after.contacts),
        });
        let comparisons = || self.results.iter().map(|small| &small.comparison);
        // "Kept" is a promise, which a baseline does not make even when it happens to be right.
        let verdict = match status {
            Status::Optimal | Status::Feasible => " kept",
            _ if !comparisons().all(LabelComparison::is_same) => ", topology CHANGED",
            _ if comparisons().all(|found| found.is_certain) => ", topology unchanged",
            _ => ", no change found",
        };
        let union = sum(|small| small.overlap.union);
        let iou = if union == 0 {
            1.0
        } else {
            sum(|small| small.overlap.intersection) as f64 / union as f64
        };
        let bound = match (self.results, status) {
            ([small], Status::Feasible) => format!(" (at most {:.4})", small.bound),
            _ => String::new(),
        };
        let source = self.words.source;
        let mut parts = vec![
            format!(
                "{} {} -> {} {}: {counts}{verdict}, IoU {iou:.4}, {status}{bound}, {}",
                self.input.display(),
                size(&source.images[0]),
                self.output.display(),
                size(&self.results[0].image),
                duration(self.results.iter().map(|small| small.elapsed).sum())
            ),
            format!(
                "{}: {}",
                if self.words.has_ids {
                    "labels"
                } else {
                    "foreground"
                },
                source.reading
            ),
        ];
        parts.extend(self.notes(self.results));
        parts.join("; ")
    }

    /// What else there is to say about `results`, which are some or all of its own.
    fn notes(&self, results: &[ShrunkLabels]) -> Vec<String> {
        let mut notes = self.words.source.notes.clone();
        match self.results.len() {
            1 => {}
            volumes if results[0].image.is_volume() => {
                notes.push(format!("{volumes} volumes, each on its own"))
            }
            slices => notes.push(summary::slices_note(slices)),
        }
        notes.extend(self.losses.iter().cloned());
        if self.interrupted && results.iter().any(|small| small.status != Status::Optimal) {
            notes.push(summary::INTERRUPTED.to_owned());
        }
        let removed: usize = results.iter().map(|small| small.removed.len()).sum();
        if removed > 0 {
            notes.push(format!(
                "--min-area joined {} to their neighbours",
                count(removed, "region")
            ));
        }
        notes.extend(self.changes_note(results));
        if results.iter().any(|small| !small.comparison.is_certain) {
            notes.push(UNCERTAIN.to_owned());
        }
        let gap_note = summary::gap_note(results.iter().map(|small| small.max_gap), self.within);
        notes.extend(gap_note);
        let cost = results
            .iter()
            .map(|small| small.bound - small.overlap.iou())
            .fold(0.0, f64::max);
        if cost >= COSTLY && removed == 0 && results[0].status != Status::Unguaranteed {
            notes.push(format!(
                "keeping the topology cost {cost:.2} of IoU; --min-area drops specks first"
            ));
        }
        notes
    }

    fn changes_note(&self, results: &[ShrunkLabels]) -> Option<String> {
        let differences: Vec<_> = results
            .iter()
            .flat_map(|small| &small.comparison.differences)
            .collect();
        let shown: Vec<_> = differences
            .iter()
            .take(CHANGES_SHOWN)
            .map(|difference| self.words.difference(difference))
            .collect();
        let labels: usize = results
            .iter()
            .map(|small| small.comparison.changed_labels().len())
            .sum();
        let more = if differences.len() > shown.len() {
            " and more, which --json lists"
        } else {
            ""
        };
        let counts = format!(
            "{} and {}",
            count(labels, "label"),
            count(differences.len() - labels, "pair")
        );
        (!shown.is_empty()).then(|| format!("{counts} changed: {}{more}", shown.join(", ")))
    }

    fn json(&self, index: usize) -> JsonLine {
        let small = &self.results[index];
        let words = self.words;
        let original = &words.source.images[index];
        let depth = |image: &LabelImage| image.is_volume().then(|| image.depth());
        let after = small.comparison.after;
        let notes = self.notes(std::slice::from_ref(small));
        let removed = |region: &LabelRegion| {
            json!({
                "label": words.side_json(region.side),
                "x": region.place.x,
                "y": region.place.y,
                "z": region.place.z,
                "area": region.area,
            })
        };
        let line = JsonLine::new(json!({
            "input": self.input.to_string_lossy(),
            "output": self.output.to_string_lossy(),
            "status": small.status.name(),
            "factor": factor(self.scale),
            "slice": (self.results.len() > 1).then_some(index),
            "input_width": original.width(),
            "input_height": original.height(),
            "input_depth": depth(original),
            "width": small.image.width(),
            "height": small.image.height(),
            "depth": depth(&small.image),
            "labels": after.labels,
            "components": after.components,
            "tunnels": original.is_volume().then_some(after.tunnels),
            "holes": after.holes,
            "contacts": after.contacts,
            "foreground": small.image.labelled(),
            "same_tree": small.comparison.is_same(),
            "certain": small.comparison.is_certain,
            "intersection": small.overlap.intersection,
            "union": small.overlap.union,
            "iou": small.overlap.iou(),
            "mean_iou": small.overlap.mean_iou,
            "dice": small.overlap.dice(),
            "unconstrained_iou": small.bound,
            "objective": "iou",
            "value": small.overlap.iou(),
            "bound": small.bound,
            "max_gap": small.max_gap.map(|gap| gap.cells),
            "removed": Vec::from_iter(small.removed.iter().map(removed)),
            "changed_labels": [],
            "changed_pairs": [],
            "seconds": small.elapsed.as_secs_f64(),
            "reading": words.source.reading,
            "message": (!notes.is_empty()).then(|| notes.join("; ")),
        }));
        words.with_changes(line, &small.comparison)
    }
}

/// A number where one factor was given for all axes, `"AxBxC"` where not, and else null.
fn factor(scale: ScaleRequest) -> Value {
    let text = scale.to_string();
    match scale {
        ScaleRequest::Factors(_) => text.parse::<u64>().map_or(text.into(), Value::from),
        _ => Value::Null,
    }
}

/// Reports a scale that failed for another reason than its search.
pub fn failure(
    lines: &mut Lines,
    input: &Path,
    scale: ScaleRequest,
    failure: Failure,
    elapsed: Duration,
) {
    let mut fields = json::refusal(Some(input), &failure, elapsed);
    fields["factor"] = factor(scale);
    lines.failed(&failure, JsonLine::new(fields));
}

/// An image whose search gave no result.
pub struct UnsolvedTask<'a> {
    pub input: &'a Path,
    pub words: LabelWords<'a>,
    pub scale: ScaleRequest,
    pub slice: Option<usize>,
    pub elapsed: Duration,
}

impl UnsolvedTask<'_> {
    pub fn report(&self, lines: &mut Lines, options: &LabelOptions, error: &Error) {
        let words = self.words;
        let mut failure = Failure::of(error);
        let mut places = Vec::new();
        if let Error::Stuck(stuck) = error {
            failure.message = stuck.describe(|side| words.side(side), |place| place.to_string());
            let side = |side: Side| words.side_json(side);
            places.extend(stuck.pairs.iter().map(
                |pair| json!({ "labels": pair.sides.map(side), "place": place_json(pair.place) }),
            ));
        }
        let slice = self
            .slice
            .map_or(String::new(), |slice| format!(", image {slice}"));
        let advice = self.advice(options, error).unwrap_or_default();
        failure.message = format!(
            "{} at {} {}{slice}: {}{advice}",
            self.input.display(),
            self.scale.flag(),
            self.scale,
            failure.message
        );

        let mut fields = json::refusal(Some(self.input), &failure, self.elapsed);
        fields["factor"] = factor(self.scale);
        fields["slice"] = self.slice.into();
        fields["stuck"] = places.into();
        lines.failed(&failure, JsonLine::new(fields));
    }

    /// The flags that would help, starting with the one that gives up the least.
    fn advice(&self, options: &LabelOptions, error: &Error) -> Option<String> {
        let longer = match error {
            Error::Unknown(Shortfall::TimeLimit) => "a longer --time-limit, ",
            Error::Infeasible(_) | Error::Stuck(_) => "",
            _ => return None,
        };
        let least = options.shared.min_area.saturating_mul(2).max(2);
        let (finer, area) = match options.shared.scale {
            Scale::Factors(factors) => {
                let axes = 2 + usize::from(self.words.source.images[0].is_volume());
                let cell = factors[..axes]
                    .iter()
                    .map(|&factor| factor as u64)
                    .fold(1, u64::saturating_mul);
                ("a smaller factor", least.max(cell))
            }
            Scale::Size(_) => ("a larger size", least),
        };
        Some(format!(
            "; try {longer}{finer}, --min-area {area} or --allow-loss"
        ))
    }
}

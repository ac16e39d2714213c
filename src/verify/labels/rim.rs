//! Checking a box of a larger image, given that its outermost pixels must not change.
//!
//! The whole image keeps the guarantee if the box does, and its pieces and the parts of each
//! label's complement still join the same pixels of the rim, and have the same islands and tunnels
//! between them. For then all that is outside the box meets it as before.

#[cfg(test)]
mod tests;

use toposhrink_encodings::RegionId;

use super::claim::check_claim;
use super::complement::{Complement, Span};
use super::invariants::Invariants;
use super::regions::BACKGROUND;
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::Label;
use crate::image::labels::runs::RunImage;
use crate::options::choices::{Border, Connectivity};

/// Checks that `after` can take the place of `before` in any image. The `claim` is as for
/// [`check_claim`]. The label `outside` stands for what lies beyond a kept border.
pub fn check_in_rim(
    before: &LabelImage,
    after: &LabelImage,
    claim: &RunImage<RegionId>,
    outside: Option<Label>,
    connectivity: Connectivity,
) -> Result<(), String> {
    if before.sides() != after.sides() {
        return Err("the size has changed".to_owned());
    }
    let [old, new] = [before, after].map(|image| Invariants::of_box(image, connectivity));
    let origins = check_claim(&old, &new, claim)?;
    let rim = rim_of(&old, |region| region);
    if rim != rim_of(&new, |region| origins[region.index()]) {
        return Err("the rim has changed, or its pixels are joined in another way".to_owned());
    }

    let dividers = dividers(&old, &rim, outside, connectivity);
    if dividers.is_empty() {
        return Ok(());
    }
    let by_label = [
        spans_by_label(&old, outside, |region| region),
        spans_by_label(&new, outside, |region| origins[region.index()]),
    ];
    let mut complement = Complement::new(&before.runs, !old.connects_at_corners);
    for labels in dividers {
        let spans = by_label.each_ref().map(|spans| union(spans, &labels));
        let rows = complement.rows_round(spans.iter().flatten());
        let [was, is] = spans.map(|spans| complement.division(&spans, &rows));
        if was != is {
            let Label(label) = labels[0];
            return Err(format!(
                "label number {label} divides the rim in another way"
            ));
        }
    }
    Ok(())
}

/// The `origin` of the region of each pixel of the rim, round an inside that is all background.
fn rim_of(
    invariants: &Invariants<'_>,
    origin: impl Fn(RegionId) -> RegionId,
) -> RunImage<RegionId> {
    let image = &invariants.image.runs;
    let width = image.sides[0];
    let region = |run: usize| origin(invariants.region_of_run[run]);
    let mut rim = RunImage::new(image.sides, image.is_volume);
    for row in 0..image.rows() {
        let runs = image.indices(row);
        if image.is_on_edge(row) {
            for run in runs {
                rim.push(image.all()[run].end as usize, region(run));
            }
        } else {
            rim.push(1, region(runs.start));
            rim.push(width - 1, BACKGROUND);
            rim.push(width, region(runs.end - 1));
        }
    }
    rim
}

/// The labels, each alone or with the outside, whose sides the invariants do not tell apart. In
/// space a label has sides only if it has a loop on the rim. In a plane its pieces decide what the
/// sides are, and only an island could change from one to another.
fn dividers(
    invariants: &Invariants<'_>,
    rim: &RunImage<RegionId>,
    outside: Option<Label>,
    connectivity: Connectivity,
) -> Vec<Vec<Label>> {
    let label_of = |region: RegionId| {
        invariants
            .pieces
            .get(region.index())
            .map_or(Label::NONE, |piece| piece.label)
    };
    let mut dividers = Vec::new();
    if rim.is_volume {
        let shell = LabelImage::of_regions(rim.map(|_, region| RegionId(label_of(region).0)));
        let betti = Invariants::of(&shell, Border::Background, connectivity).betti();
        let labels = shell.labels().iter().map(|&id| Label(id as u32));
        for (label, [_, tunnels, cavities]) in labels.zip(&betti[1..]) {
            if tunnels + cavities > 0 && Some(label) != outside {
                dividers.push(vec![label]);
            }
        }
    } else {
        let mut is_on_rim = vec![false; invariants.pieces.len()];
        for run in rim.all() {
            is_on_rim[run.value.index()] = true;
        }
        for (label, regions) in (0..).map(Label).zip(invariants.regions_by_label()) {
            let on_rim = regions.iter().filter(|&&region| is_on_rim[region.index()]);
            if (1..regions.len()).contains(&on_rim.count()) {
                dividers.push(vec![label]);
            }
        }
    }
    if let Some(outside) = outside {
        for (pair, _) in invariants.touches() {
            // The outside has the highest number.
            let mut labels = pair.map(label_of);
            labels.sort_unstable();
            if labels[1] == outside && (Label(1)..outside).contains(&labels[0]) {
                dividers.push(labels.to_vec());
            }
        }
    }
    dividers.sort_unstable();
    dividers.dedup();
    dividers
}

/// The runs of each label, with the `origin` of each one's region. The outside has none.
fn spans_by_label(
    invariants: &Invariants<'_>,
    outside: Option<Label>,
    origin: impl Fn(RegionId) -> RegionId,
) -> Vec<Vec<Span>> {
    let image = invariants.image;
    let mut spans = vec![Vec::new(); image.labels().len() + 1];
    for row in 0..image.runs.rows() {
        for (run, (columns, value)) in image.runs.indices(row).zip(image.runs.spans(row)) {
            let label = image.label_of(value);
            if label == Label::NONE {
                continue;
            }
            let region = origin(invariants.region_of_run[run]);
            spans[label.index()].push(Span {
                row: row as u32,
                start: columns.start as u32,
                end: columns.end as u32,
                region: if Some(label) == outside {
                    BACKGROUND
                } else {
                    region
                },
            });
        }
    }
    spans
}

/// The spans of some `labels`, in reading order.
fn union(by_label: &[Vec<Span>], labels: &[Label]) -> Vec<Span> {
    let all = labels.iter().flat_map(|&label| &by_label[label.index()]);
    let mut spans: Vec<Span> = all.copied().collect();
    spans.sort_by_key(|span| (span.row, span.start));
    spans
}

//! `toposhrink check` on label images and volumes.

use super::alignment::align;
use super::args::CheckArgs;
use super::findings::gap_text;
use super::in_place;
use crate::cli::failure::{Exit, Failure};
use crate::cli::label_words::{LabelWords, UNCERTAIN};
use crate::cli::{json, print};
use crate::image::labels::grid::LabelGrid;
use crate::options::choices::Keep;
use crate::pipeline::memory::promise_for_comparing;
use crate::result::report::{Field, Report, SideIds, report};
use crate::verify::gap::{Gap, max_gap_of_labels};
use crate::verify::labels::compare::check_labels_on;
use crate::verify::labels::difference::LabelComparison;
use crate::verify::labels::overlap::LabelOverlap;

/// The differences that a person is shown. JSON has them all.
const SHOWN: usize = 50;

pub fn run(args: &CheckArgs) -> Result<Exit, Failure> {
    if args.plot.is_some() || args.diagrams {
        return Err(Failure::usage(
            "persistence diagrams are for flat binary masks",
        ));
    }
    let originals = args.labels.read(&args.read, &args.original)?;
    let mut smalls = args.labels.read(&args.read, &args.small)?;
    if let Some(values) = originals.origin.two_values() {
        // A foreground is the same label in both files, whatever values they have.
        for small in &mut smalls.images {
            small.ids[small.backgrounds as usize..].fill(values.label());
        }
    }
    let count = originals.images.len();
    if smalls.images.len() != count {
        let cause = format!(
            "the original has {count} images, but this has {}; slices make one under --volume",
            smalls.images.len()
        );
        return Err(Failure::error(cause).about(&args.small));
    }
    let alignment = align(args, &originals.writer(), smalls.images[0].sides())?;
    let grid = alignment.map(|(_, inner)| LabelGrid { inner });
    let words = LabelWords {
        source: &originals,
        has_ids: args.labels.labels,
    };

    let mut exit = Exit::Success;
    for (index, (original, small)) in originals.images.iter().zip(&smalls.images).enumerate() {
        let slice = (count > 1).then_some(index);
        if args.labels.keep != Keep::All {
            if !in_place::run(args, words, slice, [original, small], grid.as_ref())? {
                exit = Exit::Differs;
            }
            continue;
        }
        let border = args.topology.given_border();
        let connectivity = args.topology.connectivity;
        let _memory = promise_for_comparing(original, connectivity)
            .map_err(|error| Failure::from(error).about(&args.original))?;
        let gap_on = |grid| max_gap_of_labels(original, small, grid, border, connectivity);
        let findings = LabelFindings {
            words,
            slice,
            comparison: check_labels_on(original, small, grid.as_ref(), border, connectivity)?,
            gap: grid.as_ref().map(gap_on).transpose()?.flatten(),
            overlap: grid
                .as_ref()
                .map(|grid| LabelOverlap::of(original, small, &grid.inner)),
        };
        if !findings.comparison.is_same() {
            exit = Exit::Differs;
        }
        if args.json {
            print::stream(|out| json::write_line(&findings.report(args), out))?;
        } else {
            print::out(findings.to_text())?;
        }
    }
    Ok(exit)
}

struct LabelFindings<'a> {
    words: LabelWords<'a>,
    slice: Option<usize>,
    comparison: LabelComparison,
    overlap: Option<LabelOverlap>,
    gap: Option<Gap>,
}

impl LabelFindings<'_> {
    fn to_text(&self) -> String {
        let LabelComparison {
            before,
            after,
            differences,
            is_certain,
        } = &self.comparison;
        let slice = self
            .slice
            .map_or(String::new(), |slice| format!("image {slice}: "));
        let before = self.words.topology(*before);
        let mut lines = vec![if differences.is_empty() && *is_certain {
            format!("{slice}same topology: {before}")
        } else if differences.is_empty() {
            format!("{slice}no difference found: {before}")
        } else {
            format!(
                "{slice}the topology differs: {before}, and then {}",
                self.words.topology(*after)
            )
        }];
        lines.extend(
            differences
                .iter()
                .take(SHOWN)
                .map(|difference| format!("  {}", self.words.difference(difference))),
        );
        if differences.len() > SHOWN {
            lines.push(format!(
                "  and {} more, which --json lists",
                differences.len() - SHOWN
            ));
        }
        lines.extend((!is_certain).then(|| format!("  {UNCERTAIN}")));
        lines.extend(self.overlap.map(|overlap| {
            format!(
                "IoU {:.4}, Dice {:.4}, mean IoU of the labels {:.4}",
                overlap.iou(),
                overlap.dice(),
                overlap.mean_iou
            )
        }));
        lines.extend(
            self.overlap
                .map(|_| format!("max gap {}", gap_text(self.gap))),
        );
        lines.join("\n")
    }

    fn report(&self, args: &CheckArgs) -> Report {
        let differences = || self.comparison.differences.iter();
        let texts = differences().map(|difference| self.words.difference(difference));
        let more = report! {
            differences: Field::Texts(texts.collect()),
            places: Field::Places(differences().map(|difference| difference.place).collect()),
            intersection: self.overlap.map(|overlap| overlap.intersection),
            union: self.overlap.map(|overlap| overlap.union),
            iou: self.overlap.map(|overlap| overlap.iou()),
            dice: self.overlap.map(|overlap| overlap.dice()),
            mean_iou: self.overlap.map(|overlap| overlap.mean_iou),
        };
        let ids = SideIds::among(&self.words.source.images);
        let found = Report::of_label_comparison(&self.comparison, args.labels.volume, ids);
        let report = args.report(self.slice).and(found);
        report.and(more).and(Report::of_gap(self.gap))
    }
}

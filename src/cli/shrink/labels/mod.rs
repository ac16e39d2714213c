//! The job of label images and volumes.

mod summary;

use std::path::Path;

use super::args::ShrinkArgs;
use super::kind::{Explanation, Gist, Kind};
use crate::base::error::{Error, Shortfall};
use crate::base::place::StuckPair;
use crate::cli::failure::Failure;
use crate::cli::flags::scale::ScaleRequest;
use crate::cli::label_words::LabelWords;
use crate::cli::wording::slices_note;
use crate::formats::error::FileError;
use crate::formats::labels::source::LabelSource;
use crate::formats::preview::Preview;
use crate::formats::writer::Writer;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::options::choices::Keep;
use crate::options::labels::LabelOptions;
use crate::options::scale::Scale;
use crate::options::shared::Settings;
use crate::pipeline::labels::downsample_labels;
use crate::pipeline::small_regions::{numbered_as_given, without_small_regions};
use crate::result::labels::ShrunkLabels;
use crate::result::report::{Field, Report, SideIds, report};
use crate::result::shrunk::Status;
use crate::verify::in_place::measure::Before;

pub struct Labels<'a> {
    args: &'a ShrinkArgs,
    source: LabelSource,
    ids: SideIds,
}

impl Labels<'_> {
    fn words(&self) -> LabelWords<'_> {
        LabelWords {
            source: &self.source,
            has_ids: self.args.labels.labels,
        }
    }

    fn number_regions(&self, image: &LabelImage) -> LabelImage {
        image.regions(self.args.solve.topology.connectivity)
    }

    fn remedies(&self, error: &Error, request: ScaleRequest, settings: &Settings) -> Vec<String> {
        let mut remedies = match error {
            Error::Unknown(Shortfall::TimeLimit) => vec!["a longer --time-limit".to_owned()],
            Error::OverBudget { .. } => vec!["a larger --budget".to_owned()],
            Error::Infeasible(_) | Error::Stuck(_) => Vec::new(),
            _ => return Vec::new(),
        };
        let mut area = settings.min_area.saturating_mul(2).max(2);
        if let Scale::Factors(factors) = settings.scale {
            let axes = 2 + usize::from(self.args.labels.volume);
            let sides = factors[..axes].iter().map(|&factor| factor as u64);
            area = area.max(sides.fold(1, u64::saturating_mul));
        }
        remedies.push(request.finer().to_owned());
        remedies.push(format!("--min-area {area}"));
        remedies.push("--allow-loss".to_owned());
        remedies
    }
}

impl<'a> Kind<'a> for Labels<'a> {
    type Options = LabelOptions;
    type Small = ShrunkLabels;

    const IMAGE: &'static str = "image";

    fn read(args: &'a ShrinkArgs, path: &Path) -> Result<Self, Failure> {
        let source = args.labels.read(&args.read, path)?;
        let ids = SideIds::among(&source.images);
        Ok(Self { args, source, ids })
    }

    fn writer(&self) -> Writer<'_> {
        self.source.writer()
    }

    fn options(&self, scale: Scale) -> Result<LabelOptions, Failure> {
        let options = self
            .args
            .labels
            .options(&self.args.solve, scale, &self.source);
        Ok(options.method(self.args.label_method()?))
    }

    fn settings(options: &mut LabelOptions) -> &mut Settings {
        &mut options.shared
    }

    fn solve(&self, image: usize, options: &LabelOptions) -> Result<ShrunkLabels, Error> {
        downsample_labels(&self.source.images[image], options)
    }

    fn explain(&self, error: Error, request: ScaleRequest, options: &LabelOptions) -> Explanation {
        let (cause, pairs) = match &error {
            Error::Stuck(stuck) => {
                let cause =
                    stuck.describe(|side| self.words().side(side), |place| place.to_string());
                (cause, &stuck.pairs[..])
            }
            _ => (error.to_string(), &[][..]),
        };
        let fields = |pair: &StuckPair| {
            let labels = Field::Pair(pair.sides.map(|side| self.ids.of(side)));
            report! { labels: labels, place: pair.place }
        };
        let remedies = self.remedies(&error, request, &options.shared);
        Explanation {
            cause,
            afterword: (!remedies.is_empty())
                .then(|| format!("{}, and always has a result", summary::IN_PLACE)),
            remedies,
            details: report! {
                regions: Field::Regions(Vec::new()),
                stuck: Field::Reports(pairs.iter().map(fields).collect()),
            },
        }
    }

    fn images(
        &self,
        results: &[ShrunkLabels],
        _: &Grid,
        _: &Path,
    ) -> Result<Vec<LabelImage>, FileError> {
        Ok(results.iter().map(|small| small.image.clone()).collect())
    }

    fn regions_of_input(&self, image: usize) -> LabelImage {
        self.number_regions(&self.source.images[image])
    }

    fn regions_of(&self, image: usize, options: &LabelOptions, small: &ShrunkLabels) -> LabelImage {
        // Ids are kept without labelling, so what each cell stands for is not known yet.
        if small.keep == Keep::Ids {
            let (original, settings) = (&self.source.images[image], &options.shared);
            let (kept, _) = without_small_regions(original, settings);
            let before = Before::of(&kept, Keep::Objects, settings.connectivity);
            if let Some(origins) = before.measure(&small.image, &small.grid.inner).origins {
                return numbered_as_given(
                    &LabelImage::of_regions(origins),
                    [original, &kept],
                    settings,
                );
            }
        }
        let afresh = || self.number_regions(&small.image);
        small.regions.clone().unwrap_or_else(afresh)
    }

    /// Shows the image with the most regions.
    fn draw(
        &self,
        preview: &mut Preview,
        options: &LabelOptions,
        results: &[ShrunkLabels],
    ) -> Result<(), Error> {
        let images = self.source.images.iter().zip(results);
        let busiest = images.max_by_key(|(image, small)| {
            (
                small.comparison.before.components,
                image.labels().len() * usize::from(small.keep == Keep::Ids),
            )
        });
        busiest.map_or(Ok(()), |(image, small)| {
            preview.add_labels(image, options, &small.image)
        })
    }

    fn gist(small: &ShrunkLabels) -> Gist {
        Gist {
            status: small.status,
            intersection: small.overlap.intersection,
            union: small.overlap.union,
            max_gap: small.max_gap,
            elapsed: small.elapsed,
        }
    }

    fn report(&self, image: usize, small: &ShrunkLabels) -> Report {
        let original = &self.source.images[image];
        let depth = report! { input_depth: original.is_volume().then(|| original.depth()) };
        Report::of_labels(small, self.ids).and_after("status", depth)
    }

    fn reading(&self) -> (&'static str, String) {
        let taken_for = if self.args.labels.labels {
            "labels"
        } else {
            "foreground"
        };
        (taken_for, self.source.reading.clone())
    }

    fn verdict(&self, results: &[ShrunkLabels], status: Status) -> [String; 2] {
        let is_in_place = self.args.labels.keep != Keep::All;
        let quality = match (results, status) {
            ([small], _) if is_in_place => format!(" of a possible {:.4}, {status}", small.bound),
            ([small], Status::Feasible) => format!(", {status} (at most {:.4})", small.bound),
            _ => format!(", {status}"),
        };
        if is_in_place {
            return [summary::kept(self.words(), results), quality];
        }
        [summary::topology(self.words(), results, status), quality]
    }

    fn warning(&self, results: &[ShrunkLabels]) -> Option<String> {
        summary::warning(results)
    }

    fn notes_on_input(&self) -> Vec<String> {
        let mut notes = self.source.notes.clone();
        match self.source.images.len() {
            volumes @ 2.. if self.args.labels.volume => {
                notes.push(format!("{volumes} volumes, each on its own"));
            }
            slices => notes.extend(slices_note(slices)),
        }
        notes
    }

    fn notes_on(&self, results: &[ShrunkLabels], gap_note: Option<String>) -> Vec<String> {
        summary::notes(self.words(), results, gap_note)
    }
}

//! The job of flat binary masks, which the exact engine shrinks.

mod advice;
mod summary;

use std::path::Path;

use super::args::ShrinkArgs;
use super::kind::{Explanation, Gist, Kind};
use crate::base::error::Error;
use crate::cli::failure::Failure;
use crate::cli::flags::scale::ScaleRequest;
use crate::cli::proof;
use crate::cli::wording::slices_note;
use crate::formats::error::FileError;
use crate::formats::foreground::reading::Rule;
use crate::formats::preview::Preview;
use crate::formats::source::Source;
use crate::formats::writer::Writer;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::mask::Mask;
use crate::options::scale::Scale;
use crate::options::settings::Options;
use crate::options::shared::Settings;
use crate::result::report::{Field, Report, report};
use crate::result::shrunk::{Shrunk, Status};
use crate::topology::regions::RegionMap;

pub struct Masks<'a> {
    args: &'a ShrinkArgs,
    source: Source,
}

impl Masks<'_> {
    fn number_regions(&self, mask: &Mask) -> LabelImage {
        let topology = self.args.solve.topology;
        RegionMap::of(mask, topology.border(&self.source), topology.connectivity).to_labels()
    }
}

impl<'a> Kind<'a> for Masks<'a> {
    type Options = Options;
    type Small = Shrunk;

    const IMAGE: &'static str = "slice";

    fn read(args: &'a ShrinkArgs, path: &Path) -> Result<Self, Failure> {
        let source = args.read.read(path)?;
        Ok(Self { args, source })
    }

    fn writer(&self) -> Writer<'_> {
        self.source.writer()
    }

    fn options(&self, scale: Scale) -> Result<Options, Failure> {
        let options = self.args.solve.options(scale.flat(), &self.source);
        let mut options = options.method(self.args.mask_method()?);
        options.shared.budget = self.args.labels.budget;
        options.validate()?;
        Ok(options)
    }

    fn settings(options: &mut Options) -> &mut Settings {
        &mut options.shared
    }

    fn solve(&self, image: usize, options: &Options) -> Result<Shrunk, Error> {
        let proof_folder = self.args.solve.lab.proof.as_deref();
        proof::solve(&self.source.slices[image], options, proof_folder)
    }

    fn explain(&self, error: Error, request: ScaleRequest, options: &Options) -> Explanation {
        let cause = error.to_string();
        let remedies = advice::remedies(self.args, request, options.shared.scale, &error);
        let regions = match error {
            Error::Infeasible(why) => why.regions,
            _ => Vec::new(),
        };
        Explanation {
            cause,
            remedies,
            afterword: self.source.origin.axes_hint(),
            details: report! { regions: Field::Regions(regions) },
        }
    }

    fn images(
        &self,
        results: &[Shrunk],
        grid: &Grid,
        name: &Path,
    ) -> Result<Vec<LabelImage>, FileError> {
        let masks: Vec<_> = results.iter().map(|small| &small.mask).collect();
        self.source.as_labels(&masks, grid, name)
    }

    fn regions_of_input(&self, image: usize) -> LabelImage {
        self.number_regions(&self.source.slices[image])
    }

    /// The solver numbers cells as the input's regions are. A baseline's are numbered afresh.
    fn regions_of(&self, _: usize, _: &Options, small: &Shrunk) -> LabelImage {
        let afresh = || self.number_regions(&small.mask);
        small
            .regions
            .as_ref()
            .map_or_else(afresh, RegionMap::to_labels)
    }

    /// Shows the slice with the most regions, and among those the largest.
    fn draw(
        &self,
        preview: &mut Preview,
        options: &Options,
        results: &[Shrunk],
    ) -> Result<(), Error> {
        let slices = self.source.slices.iter().zip(results);
        let busiest = slices.max_by_key(|(_, small)| (small.components + small.holes, small.union));
        busiest.map_or(Ok(()), |(mask, small)| preview.add(mask, options, small))
    }

    fn gist(small: &Shrunk) -> Gist {
        Gist {
            status: small.status,
            intersection: small.intersection,
            union: small.union,
            max_gap: small.max_gap,
            elapsed: small.elapsed,
        }
    }

    fn report(&self, image: usize, small: &Shrunk) -> Report {
        let scores = summary::skeleton_scores(&self.source.slices[image], small);
        let skeleton = report! {
            cl_dice: scores.map(|(cl_dice, _)| cl_dice),
            skeleton_recall: scores.map(|(_, recall)| recall),
        };
        Report::of_mask(small).and_after("unconstrained_iou", skeleton)
    }

    fn reading(&self) -> (&'static str, String) {
        ("foreground", self.source.reading.to_string())
    }

    fn verdict(&self, results: &[Shrunk], status: Status) -> [String; 2] {
        let mut quality = Vec::from_iter(summary::skeleton_fit(&self.source.slices, results));
        quality.push(summary::status_and_bound(results, status));
        [
            summary::topology(results, status),
            format!(", {}", quality.join(", ")),
        ]
    }

    fn notes_on_input(&self) -> Vec<String> {
        let reading = &self.source.reading;
        let mut notes = reading.notes.clone();
        notes.extend(slices_note(self.source.slices.len()));
        if reading.rule == Rule::Labels {
            notes.push("--labels keeps the ids apart".to_owned());
        }
        notes
    }

    fn notes_on(&self, results: &[Shrunk], gap_note: Option<String>) -> Vec<String> {
        summary::notes(results, gap_note)
    }
}

//! Running a job on label images or volumes: solve and write each scale from the original.

use std::path::Path;
use std::time::Instant;

use super::report::{self, WrittenLabels};
use crate::base::parallel;
use crate::cli::failure::Failure;
use crate::cli::flags::scale::ScaleRequest;
use crate::cli::label_words::LabelWords;
use crate::cli::shrink::context::Batch;
use crate::cli::shrink::job::{Job, OutputName};
use crate::cli::shrink::lines::Lines;
use crate::formats::labels::source::LabelSource;
use crate::formats::preview::Preview;
use crate::image::grid::size_text;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::options::labels::LabelOptions;
use crate::pipeline::labels::downsample_labels;
use crate::result::labels::ShrunkLabels;

/// A job whose input has been read.
struct LabelJob<'a> {
    batch: Batch<'a>,
    job: &'a Job,
    source: &'a LabelSource,
    preview: Option<Preview>,
    lines: &'a mut Lines,
}

pub fn read_and_shrink(batch: Batch<'_>, job: &Job, lines: &mut Lines) -> Result<(), Failure> {
    let args = batch.args;
    let source = args.labels.read(&args.read, &job.input.path)?;
    let mut running = LabelJob {
        batch,
        job,
        source: &source,
        preview: None,
        lines,
    };
    if let Some(folder) = &args.regions {
        let maps: Vec<_> = source
            .images
            .iter()
            .map(|image| image.regions(args.solve.topology.connectivity))
            .collect();
        running.write_regions(folder, &maps, None)?;
    }
    // A scale that fails does not hold up the others.
    for &scale in &batch.plan.scales {
        let started = Instant::now();
        if let Err(failure) = running.shrink_to(scale) {
            report::failure(
                running.lines,
                &job.input.path,
                scale,
                failure,
                started.elapsed(),
            );
        }
    }
    if let Some(preview) = running.preview
        && let Some(path) = &args.preview
    {
        preview.write(path)?;
    }
    Ok(())
}

impl<'a> LabelJob<'a> {
    fn words(&self) -> LabelWords<'a> {
        LabelWords {
            source: self.source,
            has_ids: self.batch.args.labels.labels,
        }
    }

    fn size_of(&self, grid: &LabelGrid) -> String {
        size_text(grid.size(), self.batch.args.labels.volume)
    }

    fn shrink_to(&mut self, scale: ScaleRequest) -> Result<(), Failure> {
        let args = self.batch.args;
        let input = self.job.input.path.as_path();
        let first = &self.source.images[0];
        let options = scale
            .for_labels(first.sides(), self.source.spacing())
            .map_err(|failure| failure.about(input))?;
        let options = args.solve.for_labels(options).method(args.label_method()?);
        let grid =
            LabelGrid::new(first, &options).map_err(|error| Failure::from(error).about(input))?;

        // Whatever stands in the output's way is found before the search, which may be long.
        let name = self.job.path(self.source.format, &self.size_of(&grid));
        if !self
            .batch
            .reserve(self.job, &name, || self.source.check_output(&name, &grid))?
        {
            self.lines.skipped();
            return Ok(());
        }
        let Some(results) = self.solve(scale, &options) else {
            return Ok(());
        };
        let interrupted = self.batch.interrupt.was_pressed();

        // The output comes last, so that `--skip-existing` never passes over a scale that lacks its
        // regions.
        let mut region_losses = Vec::new();
        if let Some(folder) = &args.regions {
            let afresh =
                |small: &ShrunkLabels| small.image.regions(args.solve.topology.connectivity);
            let maps: Vec<_> = results
                .iter()
                .map(|small| small.regions.clone().unwrap_or_else(|| afresh(small)))
                .collect();
            region_losses = self.write_regions(folder, &maps, Some(&grid))?;
        }
        let images: Vec<_> = results.iter().map(|small| small.image.clone()).collect();
        let (output, losses) = if let OutputName::Stream(path) = &self.job.output {
            let (bytes, notes) = self.source.encode(&name, &images, &grid)?;
            Batch::send(path, &bytes)?;
            (path.clone(), notes)
        } else {
            let notes = self.source.write(&name, &images, &grid)?;
            (name, notes)
        };
        let losses = Batch::merge_losses(losses, &region_losses);
        WrittenLabels {
            input,
            words: self.words(),
            scale,
            output,
            results: &results,
            interrupted,
            within: options.shared.within,
            losses,
        }
        .report(self.lines);

        self.add_to_preview(&options, &results)
    }

    /// Shows the image with the most regions.
    fn add_to_preview(
        &mut self,
        options: &LabelOptions,
        results: &[ShrunkLabels],
    ) -> Result<(), Failure> {
        let busiest = self
            .source
            .images
            .iter()
            .zip(results)
            .max_by_key(|(_, small)| small.comparison.before.components);
        if let Some((image, small)) = busiest.filter(|_| self.batch.args.preview.is_some()) {
            self.preview
                .get_or_insert_with(|| Preview::placed(self.source.anatomy()))
                .add_labels(image, options, &small.image)?;
        }
        Ok(())
    }

    /// A result for every image, or else nothing, with each that failed reported.
    fn solve(&mut self, scale: ScaleRequest, options: &LabelOptions) -> Option<Vec<ShrunkLabels>> {
        let count = self.source.images.len();
        let mut options = options.clone();
        self.batch.watch(&mut options.shared, count);
        let mut images: Vec<_> = self
            .source
            .images
            .iter()
            .map(|image| (image, None))
            .collect();
        parallel::share(&mut images, self.batch.threads, |(image, result)| {
            let started = Instant::now();
            *result = Some((downsample_labels(image, &options), started.elapsed()));
        });

        let mut results = Vec::new();
        for (index, (result, elapsed)) in images
            .into_iter()
            .filter_map(|(_, result)| result)
            .enumerate()
        {
            match result {
                Ok(small) => results.push(small),
                Err(error) => {
                    let task = report::UnsolvedTask {
                        input: &self.job.input.path,
                        words: self.words(),
                        scale,
                        slice: (count > 1).then_some(index),
                        elapsed,
                    };
                    task.report(self.lines, &options, &error);
                }
            }
        }
        (results.len() == count).then_some(results)
    }

    fn write_regions(
        &self,
        folder: &Path,
        maps: &[LabelImage],
        grid: Option<&LabelGrid>,
    ) -> Result<Vec<String>, Failure> {
        let size = grid.map(|grid| self.size_of(grid));
        self.batch
            .write_regions(self.job, folder, size, self.source.format, |path| {
                self.source.write_regions(path, maps, grid)
            })
    }
}

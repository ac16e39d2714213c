//! Running a job: read its input once, then solve and write each scale from the original.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::context::Batch;
use super::job::{Job, OutputName};
use super::lines::Lines;
use super::outcome::{Failed, Written};
use super::{json, labels, summary};
use crate::base::parallel;
use crate::cli::failure::{Exit, Failure};
use crate::cli::json_line::JsonLine;
use crate::cli::proof;
use crate::formats::preview::Preview;
use crate::formats::source::Source;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::scale::Scale;
use crate::options::settings::Options;
use crate::result::shrunk::Shrunk;
use crate::topology::regions::RegionMap;

/// Does one job, and returns what there is to print about it.
pub fn run(batch: Batch<'_>, job: &Job) -> Lines {
    let path = job.input.path.as_path();
    let mut lines = batch.reporter.lines();
    let _span = tracing::info_span!("file", path = %path.display()).entered();
    if batch.interrupt.was_pressed() {
        let failure = Failure {
            exit: Exit::Unknown,
            message: "interrupted before it was started".to_owned(),
        }
        .about(path);
        let fields = json::refusal(Some(path), &failure, Duration::ZERO);
        lines.not_started(&failure, JsonLine::new(fields));
        return lines;
    }

    // An output whose name is known already can be skipped without reading the input.
    if let Some(output) = job.fixed_path()
        && batch.may_skip(&output)
    {
        lines.skipped();
        return lines;
    }

    let read_and_shrink = if batch.args.labels.apply() {
        labels::run::read_and_shrink
    } else {
        read_and_shrink_masks
    };
    let started = Instant::now();
    if let Err(failure) = read_and_shrink(batch, job, &mut lines) {
        report(
            &mut lines,
            Failed::new(path, None, failure, started.elapsed()),
        );
    }
    lines
}

fn read_and_shrink_masks(batch: Batch<'_>, job: &Job, lines: &mut Lines) -> Result<(), Failure> {
    let running = RunningJob {
        batch,
        job,
        source: batch.args.read.read(&job.input.path)?,
        preview: None,
        lines,
    };
    running.shrink_to_each_scale()
}

fn report(lines: &mut Lines, failed: Failed<'_>) {
    lines.failed(&failed.failure.clone(), json::failed(failed));
}

/// A job whose input has been read.
struct RunningJob<'a> {
    batch: Batch<'a>,
    job: &'a Job,
    source: Source,
    /// The picture for `--preview`, once a scale has succeeded.
    preview: Option<Preview>,
    lines: &'a mut Lines,
}

impl RunningJob<'_> {
    fn shrink_to_each_scale(mut self) -> Result<(), Failure> {
        let Batch { args, plan, .. } = self.batch;
        if let Some(folder) = &args.regions {
            let slices = &self.source.slices;
            let maps: Vec<_> = slices.iter().map(|mask| self.label(mask)).collect();
            self.write_regions(folder, &maps, None)?;
        }

        // A scale that fails does not hold up the others.
        for request in &plan.scales {
            let first = &self.source.slices[0];
            let scale = request
                .for_masks([first.width(), first.height()], self.source.spacing())
                .map_err(|failure| failure.about(&self.job.input.path))?;
            let started = Instant::now();
            if let Err(failure) = self.shrink_to(scale) {
                let failed = Failed::new(
                    &self.job.input.path,
                    Some(scale),
                    failure,
                    started.elapsed(),
                );
                report(self.lines, failed);
            }
        }

        if let Some(preview) = self.preview
            && let Some(path) = &args.preview
        {
            preview.write(path)?;
        }
        Ok(())
    }

    fn shrink_to(&mut self, scale: Scale) -> Result<(), Failure> {
        let args = self.batch.args;
        let input = self.job.input.path.as_path();
        let options = args
            .solve
            .options(scale, &self.source)
            .method(args.mask_method()?);
        let grid = Grid::new(&self.source.slices[0], &options)
            .map_err(|error| Failure::from(error).about(input))?;

        // Whatever stands in the output's way is found before the search, which may be long.
        let name = self.job.path(self.source.format, &size_of(&grid));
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
        let mut losses = Vec::new();
        if let Some(folder) = &args.regions {
            let maps: Vec<_> = results.iter().map(|small| self.regions_of(small)).collect();
            losses = self.write_regions(folder, &maps, Some(&grid))?;
        }
        let (output, notes) = self.write(&name, &results, &grid)?;
        let written = Written {
            input,
            source: &self.source,
            scale,
            output,
            results: &results,
            interrupted,
            within: options.shared.within,
            losses: Batch::merge_losses(notes, &losses),
        };
        let as_json = || {
            (0..results.len())
                .map(|slice| json::written(&written, slice))
                .collect()
        };
        self.lines.written(
            summary::status(&results),
            || summary::line(&written),
            as_json,
        );
        if args.preview.is_some() {
            self.add_to_preview(&options, &results)?;
        }
        Ok(())
    }

    /// A result for every slice, or else nothing, with each slice that failed reported.
    fn solve(&mut self, scale: Scale, options: &Options) -> Option<Vec<Shrunk>> {
        let batch = self.batch;
        let count = self.source.slices.len();
        let mut options = options.clone();
        batch.watch(&mut options.shared, count);
        let proof_folder = batch.args.solve.lab.proof.as_deref();

        // Each slice is a problem of its own, so they are solved side by side.
        let mut slices: Vec<_> = self.source.slices.iter().map(|mask| (mask, None)).collect();
        parallel::share(&mut slices, batch.threads, |(mask, result)| {
            let started = Instant::now();
            *result = Some((
                proof::solve(mask, &options, proof_folder),
                started.elapsed(),
            ));
        });

        let input = &self.job.input.path;
        let solved = slices.into_iter().filter_map(|(_, result)| result);
        let mut results = Vec::new();
        for (slice, (result, elapsed)) in solved.enumerate() {
            match result {
                Ok(small) => results.push(small),
                Err(error) => {
                    let slice = (count > 1).then_some(slice);
                    let mut failed =
                        Failed::unsolved(batch.args, input, scale, slice, error, elapsed);
                    if let Some(hint) = self.source.axes_hint() {
                        failed.failure.message += &format!("; {hint}");
                    }
                    report(self.lines, failed);
                }
            }
        }
        (results.len() == count).then_some(results)
    }

    /// Writes the output, and says where it went and what of the input it lacks.
    fn write(
        &self,
        name: &Path,
        results: &[Shrunk],
        grid: &Grid,
    ) -> Result<(PathBuf, Vec<String>), Failure> {
        let masks: Vec<_> = results.iter().map(|small| small.mask.clone()).collect();
        let OutputName::Stream(path) = &self.job.output else {
            return Ok((
                name.to_owned(),
                self.source.write_with_notes(name, &masks, grid)?,
            ));
        };

        // A stream has no extension of its own, so `name` gives the format.
        let output = self.source.encode_for_stream(name, &masks, grid)?;
        Batch::send(path, &output.bytes)?;
        Ok((path.clone(), output.notes))
    }

    /// Shows the slice with the most regions, and among those the largest.
    fn add_to_preview(&mut self, options: &Options, results: &[Shrunk]) -> Result<(), Failure> {
        let slices = self.source.slices.iter().zip(results);
        let busiest = slices.max_by_key(|(_, small)| (small.components + small.holes, small.union));
        if let Some((mask, small)) = busiest {
            let blank = || Preview::placed(self.source.anatomy());
            let preview = self.preview.get_or_insert_with(blank);
            preview.add(mask, options, small)?;
        }
        Ok(())
    }

    fn label(&self, mask: &Mask) -> RegionMap {
        let topology = self.batch.args.solve.topology;
        RegionMap::of(mask, topology.border(&self.source), topology.connectivity)
    }

    /// The solver numbers cells as the input's regions are. A baseline's are numbered afresh.
    fn regions_of(&self, small: &Shrunk) -> RegionMap {
        match &small.regions {
            Some(regions) => regions.clone(),
            None => self.label(&small.mask),
        }
    }

    /// Writes the regions on `grid`, or else the input's, and says what coordinates they lack.
    fn write_regions(
        &self,
        folder: &Path,
        maps: &[RegionMap],
        grid: Option<&Grid>,
    ) -> Result<Vec<String>, Failure> {
        self.batch.write_regions(
            self.job,
            folder,
            grid.map(size_of),
            self.source.format,
            |path| self.source.write_regions(path, maps, grid),
        )
    }
}

fn size_of(grid: &Grid) -> String {
    format!("{}x{}", grid.width(), grid.height())
}

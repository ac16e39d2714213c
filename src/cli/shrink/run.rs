//! Running a job: read its input once, then solve and write each scale from the original.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::batch::Batch;
use super::job::{Job, OutputName};
use super::kind::Kind;
use super::lines::Lines;
use super::report::{Failed, Written};
use crate::base::parallel;
use crate::cli::claims::MissingFolder;
use crate::cli::failure::{Exit, Failure};
use crate::cli::filename::{is_standard_output, named};
use crate::cli::flags::scale::ScaleRequest;
use crate::cli::print;
use crate::formats::file::atomic::write_file;
use crate::formats::preview::Preview;
use crate::image::grid::{Grid, size_text};
use crate::image::labels::image::LabelImage;

/// Does one job, and returns what there is to print about it.
pub fn run<'a, K: Kind<'a>>(batch: Batch<'a>, job: &Job) -> Lines {
    let path = job.input.path.as_path();
    let mut lines = batch.reporter.lines();
    let _span = tracing::info_span!("file", path = %path.display()).entered();
    if batch.interrupt.was_pressed() {
        let failure = Failure {
            exit: Exit::Unknown,
            message: "interrupted before it was started".to_owned(),
        };
        lines.not_started(&Failed::new(
            Some(path),
            failure.about(path),
            Duration::ZERO,
        ));
        return lines;
    }

    // An output whose name is known already can be skipped without reading the input.
    if job.fixed_path().is_some_and(|path| batch.may_skip(&path)) {
        lines.skipped();
        return lines;
    }

    let started = Instant::now();
    let outcome = K::read(batch.args, path).and_then(|input| {
        let running = RunningJob {
            batch,
            job,
            input: &input,
            preview: None,
            lines: &mut lines,
        };
        running.shrink_to_each_scale()
    });
    if let Err(failure) = outcome {
        lines.failed(&Failed::new(Some(path), failure, started.elapsed()));
    }
    lines
}

/// A job whose input has been read.
struct RunningJob<'a, 'j, K> {
    batch: Batch<'a>,
    job: &'j Job,
    input: &'j K,
    /// The picture for `--preview`, once a scale has succeeded.
    preview: Option<Preview>,
    lines: &'j mut Lines,
}

impl<'a, K: Kind<'a>> RunningJob<'a, '_, K> {
    fn shrink_to_each_scale(mut self) -> Result<(), Failure> {
        let Batch { args, plan, .. } = self.batch;
        if let Some(folder) = &args.regions {
            let images = 0..self.input.writer().count;
            let maps: Vec<_> = images.map(|at| self.input.regions_of_input(at)).collect();
            self.write_regions(folder, &maps, None)?;
        }

        // A scale that fails does not hold up the others.
        for &request in &plan.scales {
            let started = Instant::now();
            if let Err(failure) = self.shrink_to(request) {
                self.lines.failed(&Failed {
                    request: Some(request),
                    ..Failed::new(Some(&self.job.input.path), failure, started.elapsed())
                });
            }
        }

        if let (Some(preview), Some(path)) = (self.preview, &args.preview) {
            preview.write(path)?;
        }
        Ok(())
    }

    fn shrink_to(&mut self, request: ScaleRequest) -> Result<(), Failure> {
        let path = self.job.input.path.as_path();
        let writer = self.input.writer();
        let scale = request.resolve(writer.sides, writer.origin.spacing());
        let scale = scale.map_err(|failure| failure.about(path))?;
        let mut options = self
            .input
            .options(scale)
            .map_err(|failure| failure.about(path))?;
        let settings = K::settings(&mut options);
        let within = settings.within;
        let grid = Grid::over(writer.sides, settings.scale, settings.anchor)
            .map_err(|error| Failure::from(error).about(path))?;

        // Whatever stands in the output's way is found before the search, which may be long.
        let name = self.job.path(writer.origin.format, &self.size_of(&grid));
        let check = || writer.check_output(&name, &grid);
        if !self.batch.reserve(self.job, &name, check)? {
            self.lines.skipped();
            return Ok(());
        }

        self.batch.watch(settings, writer.count);
        let Some(results) = self.solve(request, &options) else {
            return Ok(());
        };
        let interrupted = self.batch.interrupt.was_pressed();
        let (output, losses) = self.write(name, &options, &results, &grid)?;
        self.lines.written(&Written {
            input: self.input,
            paths: [path, &output],
            request,
            grid: &grid,
            results: &results,
            interrupted,
            within,
            losses,
        });
        if self.batch.args.preview.is_some() {
            let blank = || Preview::placed(writer.origin.anatomy());
            let preview = self.preview.get_or_insert_with(blank);
            // Its baseline is no search, so it shows no progress and heeds no Ctrl-C.
            self.input
                .draw(preview, &self.input.options(scale)?, &results)?;
        }
        Ok(())
    }

    /// A result for every image, or else nothing, with each that failed reported.
    fn solve(&mut self, request: ScaleRequest, options: &K::Options) -> Option<Vec<K::Small>> {
        let input = self.input;
        let count = input.writer().count;
        let mut outcomes: Vec<_> = (0..count).map(|image| (image, None)).collect();
        parallel::share(&mut outcomes, self.batch.threads, |(image, outcome)| {
            let started = Instant::now();
            *outcome = Some((input.solve(*image, options), started.elapsed()));
        });

        let mut results = Vec::new();
        for (image, outcome) in outcomes {
            match outcome? {
                (Ok(small), _) => results.push(small),
                (Err(error), elapsed) => {
                    let failed = Failed {
                        request: Some(request),
                        image: (count > 1).then_some(image),
                        ..Failed::new(Some(&self.job.input.path), Failure::of(&error), elapsed)
                    };
                    let explanation = input.explain(error, request, options);
                    self.lines.failed(&failed.explained(K::IMAGE, explanation));
                }
            }
        }
        (results.len() == count).then_some(results)
    }

    /// Writes the output and its regions, and says where it went and what of the input they lack.
    fn write(
        &self,
        name: PathBuf,
        options: &K::Options,
        results: &[K::Small],
        grid: &Grid,
    ) -> Result<(PathBuf, Vec<String>), Failure> {
        // The output comes last, so that `--skip-existing` never passes over a scale that lacks its
        // regions.
        let mut of_regions = Vec::new();
        if let Some(folder) = &self.batch.args.regions {
            let regions_of = |(image, small)| self.input.regions_of(image, options, small);
            let maps: Vec<_> = results.iter().enumerate().map(regions_of).collect();
            of_regions = self.write_regions(folder, &maps, Some(grid))?;
        }

        let images = self.input.images(results, grid, &name)?;
        let writer = self.input.writer();
        let (output, mut losses) = if let OutputName::Stream(path) = &self.job.output {
            // A stream has no extension of its own, so `name` gives the format.
            let output = writer.encode_for_stream(&name, &images, grid)?;
            if is_standard_output(path) {
                print::bytes(&output.bytes)?;
            } else {
                write_file(path, &output.bytes)?;
            }
            (path.clone(), output.notes)
        } else {
            let losses = writer.write(&name, &images, grid)?;
            (name, losses)
        };
        of_regions.retain(|loss| !losses.contains(loss));
        losses.extend(
            of_regions
                .iter()
                .map(|loss| format!("in the regions, {loss}")),
        );
        Ok((output, losses))
    }

    /// Writes the regions on `grid`, or else the input's, and says what coordinates they lack.
    fn write_regions(
        &self,
        folder: &Path,
        maps: &[LabelImage],
        grid: Option<&Grid>,
    ) -> Result<Vec<String>, Failure> {
        let writer = self.input.writer();
        let stem = folder.join(self.job.input.name());
        let tag = grid.map_or("input".to_owned(), |grid| self.size_of(grid));
        let write = |extension: &str| -> Result<_, Failure> {
            let path = named(&stem, format_args!("{tag}.regions.{extension}"));
            self.batch.plan.claims.claim(&path, MissingFolder::Make)?;
            Ok(writer.write_regions(&path, maps, grid)?)
        };
        let losses = write("tif")?;
        // A TIFF cannot say where a volume lies.
        let format = writer.origin.format;
        if format.has_world() {
            write(format.extension())
        } else {
            Ok(losses)
        }
    }

    fn size_of(&self, grid: &Grid) -> String {
        size_text(grid.size(), self.batch.args.labels.volume)
    }
}

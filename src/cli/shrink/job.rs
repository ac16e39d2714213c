//! One input: read it once, then solve and write each scale from the original.

use std::path::{Path, PathBuf};

use super::ShrinkArgs;
use super::outcome::{Failed, Written};
use super::plan::{Job, Plan, Target, with_companion};
use super::reporter::{Lines, Reporter};
use crate::base::parallel;
use crate::cli::failure::{Exit, Failure};
use crate::cli::input::{is_stream, named};
use crate::cli::interrupt::Interrupt;
use crate::cli::print;
use crate::cli::scale::Scale;
use crate::formats;
use crate::formats::format::Format;
use crate::formats::preview::Preview;
use crate::formats::source::Source;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::result::shrunk::Shrunk;
use crate::topology::regions::RegionMap;

/// What all jobs share.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub args: &'a ShrinkArgs,
    pub plan: &'a Plan,
    pub reporter: &'a Reporter,
    pub interrupt: &'a Interrupt,
    /// The threads that one job may use.
    pub threads: usize,
}

impl Batch<'_> {
    pub fn run(&self, job: &Job) -> Lines {
        let path = job.input.path.as_path();
        let mut lines = self.reporter.lines();
        let _span = tracing::info_span!("file", path = %path.display()).entered();
        if self.interrupt.has_struck() {
            let failure = Failure {
                exit: Exit::Unknown,
                message: "interrupted before it was started".to_owned(),
            };
            lines.not_started(&Failed::new(path, None, failure.about(path)));
        } else if job
            .fixed_path()
            .is_some_and(|output| self.may_skip(&output))
        {
            lines.skipped();
        } else {
            let read = self.args.read.read(path);
            let done = read.and_then(|source| {
                Work {
                    batch: self,
                    job,
                    source,
                    preview: None,
                    lines: &mut lines,
                }
                .run()
            });
            if let Err(failure) = done {
                lines.failed(&Failed::new(path, None, failure));
            }
        }
        lines
    }

    fn may_skip(&self, output: &Path) -> bool {
        self.args.skip_existing && output.is_file() && !self.plan.claims.is_input(output)
    }
}

struct Work<'a> {
    batch: &'a Batch<'a>,
    job: &'a Job,
    source: Source,
    preview: Option<Preview>,
    lines: &'a mut Lines,
}

impl Work<'_> {
    fn run(mut self) -> Result<(), Failure> {
        let Batch { args, plan, .. } = *self.batch;
        if args.regions.is_some() {
            let maps: Vec<_> = self
                .source
                .slices
                .iter()
                .map(|mask| self.label(mask))
                .collect();
            self.write_regions("input", &maps)?;
        }
        for &scale in &plan.scales {
            if let Err(failure) = self.level(scale) {
                self.lines
                    .failed(&Failed::new(&self.job.input.path, Some(scale), failure));
            }
        }
        self.preview
            .zip(args.preview.as_ref())
            .map_or(Ok(()), |(preview, path)| Ok(preview.write(path)?))
    }

    fn level(&mut self, scale: Scale) -> Result<(), Failure> {
        let Batch { args, plan, .. } = *self.batch;
        let input = self.job.input.path.as_path();
        let options = args.solve.options(scale, &self.source).method(args.method);
        let grid = Grid::new(&self.source.slices[0], &options)
            .map_err(|error| Failure::from(error).about(input))?;
        let name = self.job.path(&self.source, &grid);
        let is_file = !matches!(self.job.target, Target::Stream(_));
        if is_file && self.batch.may_skip(&name) {
            self.lines.skipped();
            return Ok(());
        }
        self.source.check_output(&name, &grid)?;
        for path in with_companion(name.clone()).iter().filter(|_| is_file) {
            plan.claims.claim(path, plan.makes_folders)?;
        }

        let Some(results) = self.solve(scale, &options) else {
            return Ok(());
        };
        let interrupted = self.batch.interrupt.has_struck();
        // The output comes last, so that `--skip-existing` never passes over a level that lacks its
        // regions.
        if args.regions.is_some() {
            let map = |small: &Shrunk| {
                small
                    .regions
                    .clone()
                    .unwrap_or_else(|| self.label(&small.mask))
            };
            self.write_regions(
                &format!("{}x{}", grid.width(), grid.height()),
                &results.iter().map(map).collect::<Vec<_>>(),
            )?;
        }
        let output = self.write(&name, &results, &grid)?;
        let is_own_format =
            Format::of_name(&name).is_some_and(|(format, _)| format == self.source.format);
        let source = &self.source;
        let drops_coordinates = self.source.has_coordinates() && !is_own_format;
        self.lines.written(&Written {
            input,
            source,
            scale,
            output,
            results: &results,
            interrupted,
            drops_coordinates,
        });

        let busiest = source
            .slices
            .iter()
            .zip(&results)
            .max_by_key(|(_, small)| (small.components + small.holes, small.union));
        if let Some((mask, small)) = busiest.filter(|_| args.preview.is_some()) {
            self.preview
                .get_or_insert_default()
                .add(mask, &options, small)?;
        }
        Ok(())
    }

    /// A result for every slice, or else nothing, with each slice that failed reported.
    fn solve(&mut self, scale: Scale, options: &Options) -> Option<Vec<Shrunk>> {
        let Batch {
            args,
            reporter,
            interrupt,
            threads,
            ..
        } = *self.batch;
        let count = self.source.slices.len();
        let options = reporter
            .watch(options.clone())
            .cancel(interrupt.arm())
            .threads((threads / count).max(1));
        let mut slices: Vec<_> = self.source.slices.iter().map(|mask| (mask, None)).collect();
        parallel::share(&mut slices, threads, |(mask, result)| {
            *result = Some(args.solve.lab.solve(mask, &options));
        });
        let mut results = Vec::new();
        for (slice, result) in slices
            .into_iter()
            .filter_map(|(_, result)| result)
            .enumerate()
        {
            match result {
                Ok(small) => results.push(small),
                Err(error) => {
                    let slice = (count > 1).then_some(slice);
                    self.lines.failed(&Failed::unsolved(
                        args,
                        &self.job.input.path,
                        scale,
                        slice,
                        error,
                    ));
                }
            }
        }
        (results.len() == count).then_some(results)
    }

    /// Writes the output and says where it went.
    fn write(&self, name: &Path, results: &[Shrunk], grid: &Grid) -> Result<PathBuf, Failure> {
        let masks: Vec<_> = results.iter().map(|small| small.mask.clone()).collect();
        let Target::Stream(path) = &self.job.target else {
            self.source.write(name, &masks, grid)?;
            return Ok(name.to_owned());
        };
        let bytes = self.source.encode(name, &masks, grid)?;
        if is_stream(path) {
            print::bytes(&bytes)?
        } else {
            formats::write_file(path, &bytes)?
        }
        Ok(path.clone())
    }

    fn label(&self, mask: &Mask) -> RegionMap {
        let topology = self.batch.args.solve.topology;
        RegionMap::of(mask, topology.border(&self.source), topology.connectivity)
    }

    fn write_regions(&self, tag: &str, maps: &[RegionMap]) -> Result<(), Failure> {
        let Some(folder) = &self.batch.args.regions else {
            return Ok(());
        };
        let path = named(
            &folder.join(self.job.input.name()),
            format_args!("{tag}.regions.tif"),
        );
        self.batch.plan.claims.claim(&path, true)?;
        Ok(formats::write_regions(path, maps)?)
    }
}

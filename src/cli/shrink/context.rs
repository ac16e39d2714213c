//! What all jobs share, and the steps that are the same for masks and for labels.

use std::path::Path;

use super::args::ShrinkArgs;
use super::job::{Job, OutputName, with_companion};
use super::plan::BatchPlan;
use super::reporter::Reporter;
use crate::cli::claims::MissingFolder;
use crate::cli::failure::Failure;
use crate::cli::filename::{is_standard_output, named};
use crate::cli::interrupt::Interrupt;
use crate::cli::print;
use crate::formats::error::FileError;
use crate::formats::file::atomic::write_file;
use crate::formats::format::Format;
use crate::options::shared::Settings;

#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub args: &'a ShrinkArgs,
    pub plan: &'a BatchPlan,
    pub reporter: &'a Reporter,
    pub interrupt: &'a Interrupt,
    /// The threads that one job may use.
    pub threads: usize,
}

impl Batch<'_> {
    pub fn may_skip(&self, output: &Path) -> bool {
        self.args.skip_existing && output.is_file() && !self.plan.claims.is_input(output)
    }

    /// Takes `name` for an output of `job`, once it has passed `check`. False if it is to be
    /// skipped.
    pub fn reserve(
        &self,
        job: &Job,
        name: &Path,
        check: impl FnOnce() -> Result<(), FileError>,
    ) -> Result<bool, Failure> {
        if matches!(job.output, OutputName::Stream(_)) {
            check()?;
            return Ok(true);
        }
        if self.may_skip(name) {
            return Ok(false);
        }
        check()?;
        for path in with_companion(name.to_owned()) {
            self.plan.claims.claim(&path, self.plan.missing_folder)?;
        }
        Ok(true)
    }

    /// Gives progress, Ctrl-C and a share of the threads to the `settings` for each of so many
    /// `images` that are solved side by side.
    pub fn watch(&self, settings: &mut Settings, images: usize) {
        self.reporter.watch(settings);
        settings.cancel = Some(self.interrupt.arm());
        settings.threads = (self.threads / images).max(1);
    }

    /// Writes an output to standard output, a device or a pipe.
    pub fn send(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
        if is_standard_output(path) {
            print::bytes(bytes)
        } else {
            Ok(write_file(path, bytes)?)
        }
    }

    /// Has `write` write the regions of an output of `size`, or else of the input, and says what
    /// coordinates they lack.
    pub fn write_regions(
        &self,
        job: &Job,
        folder: &Path,
        size: Option<String>,
        format: Format,
        write: impl Fn(&Path) -> Result<Vec<String>, FileError>,
    ) -> Result<Vec<String>, Failure> {
        let stem = folder.join(job.input.name());
        let tag = size.as_deref().unwrap_or("input");
        let write = |extension: &str| -> Result<_, Failure> {
            let path = named(&stem, format_args!("{tag}.regions.{extension}"));
            self.plan.claims.claim(&path, MissingFolder::Make)?;
            Ok(write(&path)?)
        };
        let losses = write("tif")?;
        // A TIFF cannot say where a volume lies.
        if format.has_world() {
            write(format.extension())
        } else {
            Ok(losses)
        }
    }

    /// What an output lacks, and then what only its regions do.
    pub fn merge_losses(mut losses: Vec<String>, of_regions: &[String]) -> Vec<String> {
        let others: Vec<_> = of_regions
            .iter()
            .filter(|loss| !losses.contains(loss))
            .map(|loss| format!("in the regions, {loss}"))
            .collect();
        losses.extend(others);
        losses
    }
}

//! What all jobs share.

use std::path::Path;

use super::args::ShrinkArgs;
use super::job::{Job, OutputName, with_companion};
use super::plan::BatchPlan;
use super::reporter::Reporter;
use crate::cli::failure::Failure;
use crate::cli::interrupt::Interrupt;
use crate::formats::error::FileError;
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
}

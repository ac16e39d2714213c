//! The subcommands and options for research on encodings.

use super::failure::{Exit, Failure};
use crate::{Error, Mask, Options, Shrunk};

#[derive(Debug, clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command) -> Result<Exit, Failure> {
    match command {}
}

/// The options that swap parts of the solver.
#[derive(Clone, Debug, clap::Args)]
pub struct LabArgs {}

impl LabArgs {
    pub fn apply(&self, options: Options) -> Options {
        options
    }

    /// Every solve of the main command goes through here.
    pub fn solve(&self, mask: &Mask, options: &Options) -> Result<Shrunk, Error> {
        crate::downsample(mask, options)
    }
}

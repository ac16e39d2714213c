//! The subcommands for research on encodings.

mod export;
mod import;
mod original;
mod study;

use self::export::ExportArgs;
use self::import::ImportArgs;
use self::study::args::StudyArgs;
use super::failure::{Exit, Failure};

#[derive(Debug, clap::Subcommand)]
pub enum LabCommand {
    /// Write the problem as WCNF, OPB or LP for an outside solver, with a map of its variables
    Export(Box<ExportArgs>),
    /// Turn an outside solver's answer to an exported model into a verified mask
    Import(Box<ImportArgs>),
    /// Tabulate the encodings, searches and solvers on a set of masks
    Study(Box<StudyArgs>),
}

pub fn run(command: LabCommand, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    match command {
        LabCommand::Export(args) => export::run(&args, given),
        LabCommand::Import(args) => import::run(&args),
        LabCommand::Study(args) => study::run(&args, given),
    }
}

//! The subcommands that measure and use results.

mod check;
mod compare;
mod memory;
mod path;

use self::check::args::CheckArgs;
use self::compare::args::CompareArgs;
use self::path::args::PathArgs;
use super::failure::{Exit, Failure};
use super::flags::idle;

#[derive(Debug, clap::Subcommand)]
pub enum AnalysisCommand {
    /// Say whether two masks have the same topology, and measure how close they are
    ///
    /// Exits with 0 if the topology is the same, and with 5 if it differs.
    Check(Box<CheckArgs>),
    /// Tabulate the solver and the baselines on a set of masks
    Compare(Box<CompareArgs>),
    /// Find shortest paths on the small mask, and compare them with exact ones
    Path(Box<PathArgs>),
}

pub fn run(command: AnalysisCommand, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    idle::warn_of_values(given);
    match command {
        AnalysisCommand::Check(args) => check::run(*args, given),
        AnalysisCommand::Compare(args) => compare::run(*args, given),
        AnalysisCommand::Path(args) => path::run(&args, given),
    }
}

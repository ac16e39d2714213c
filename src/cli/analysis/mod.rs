//! The subcommands that measure and use results.

mod check;
mod compare;
mod path;
mod plot;
pub(super) mod table;

use std::path::PathBuf;

use super::failure::{Exit, Failure};

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Say whether two masks have the same topology, and measure how close they are
    ///
    /// Exits with 0 if the topology is the same, and with 5 if it differs.
    Check(Box<check::CheckArgs>),
    /// Tabulate the solver and the baselines on a set of masks
    Compare(Box<compare::CompareArgs>),
    /// Find shortest paths on the small mask, and compare them with exact ones
    Path(Box<path::PathArgs>),
}

pub fn run(command: Command) -> Result<Exit, Failure> {
    match command {
        Command::Check(args) => check::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Path(args) => path::run(&args),
    }
}

/// Turns `--proof`, which comes with the solver's other flags, into an error.
fn without_proofs(proof: clap::Arg) -> clap::Arg {
    proof
        .hide(true)
        .value_parser(|_: &str| Err::<PathBuf, _>("only the main command writes proofs"))
}

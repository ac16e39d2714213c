//! The subcommands that measure and use results.

mod check;
mod compare;
mod path;
mod plot;
pub(super) mod table;

use std::path::{Path, PathBuf};

use super::failure::{Exit, Failure};
use crate::formats::{Format, ros_image_of};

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

/// Refuses a picture that would replace one of the command's inputs, or the image of a ROS map.
fn spare_inputs<'a>(picture: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
    let Ok(target) = picture.canonicalize() else { return Ok(()) };
    let image_of =
        |path: &Path| matches!(Format::of_name(path), Some((Format::Ros, _))).then(|| ros_image_of(path))??;
    let mut files = inputs.into_iter().flat_map(|path| image_of(path).into_iter().chain([path.to_owned()]));
    if files.any(|file| file.canonicalize().is_ok_and(|file| file == target)) {
        return Err(Failure::error("it is an input, and inputs are never overwritten").about(picture));
    }
    Ok(())
}

/// Turns `--proof`, which comes with the solver's other flags, into an error.
fn without_proofs(proof: clap::Arg) -> clap::Arg {
    proof.hide(true).value_parser(|_: &str| Err::<PathBuf, _>("only the main command writes proofs"))
}

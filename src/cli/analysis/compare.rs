//! `toposhrink compare`: the paper's Table 1, for any masks, label images or volumes.
//!
//! Tasks run one after another, so that no method's time depends on what else is running.

pub(super) mod args;
mod contender;
mod labels;
mod masks;
mod scoreboard;

use self::args::CompareArgs;
use crate::cli::failure::{Exit, Failure};

pub fn run(mut args: CompareArgs, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    args.labels.resolve(&args.scale.requests(), given)?;
    if args.labels.apply() {
        labels::run(&args, given)
    } else {
        masks::run(&args, given)
    }
}

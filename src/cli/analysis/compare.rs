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
use crate::cli::flags::given::is_given;

pub fn run(mut args: CompareArgs, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    if is_given(given, "keep") {
        return Err(Failure::usage(
            "each promise is a row of the table: give --labels, and choose them with --methods",
        ));
    }
    args.labels.resolve(&args.scale.requests(), given)?;
    if args.labels.apply() {
        labels::run(&args, given)
    } else {
        masks::run(&args, given)
    }
}

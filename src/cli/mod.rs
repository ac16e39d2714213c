//! The command line: the only place that prints.
//!
//! Flags are parsed into the groups of `flags`, which the subcommands share, and only then turned
//! into the library's types. The subcommands are `shrink`, `analysis`, `lab`, `sample` and
//! `manual`. None of them uses another: what they have in common is in the other modules.

mod analysis;
mod claims;
mod failure;
mod filename;
mod flags;
mod input;
mod interrupt;
mod json;
mod lab;
mod label_words;
mod manual;
mod passed_over;
mod print;
mod proof;
mod sample;
mod shrink;
mod table;
mod wording;

use std::ffi::OsString;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use self::analysis::AnalysisCommand;
use self::failure::{Exit, Failure};
use self::lab::LabCommand;
use self::sample::SampleArgs;
use self::shrink::args::ShrinkArgs;

const AFTER_HELP: &str = "\
Examples:
  toposhrink mask.png -f 4 -o small.png
  toposhrink masks/ -f 2,4,8 -o small/ --json
  toposhrink cells.tif --labels -f 4 -o small.tif
  toposhrink organs.nii.gz --labels --volume -f 2 -o small.nii.gz
  toposhrink scan.tif --invert --size 256x256 --preview preview.png

Exit codes: 0 done, 1 unreadable input or unwritable output, 2 usage, 3 infeasible, 4 unknown";

/// Make a mask, a label image or a volume smaller without changing its topology.
#[derive(Debug, Parser)]
#[command(
    name = "toposhrink",
    bin_name = "toposhrink",
    version,
    max_term_width = 100,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true,
    disable_help_subcommand = true,
    after_help = AFTER_HELP
)]
struct Cli {
    #[command(subcommand)]
    command: Option<CliCommand>,
    #[command(flatten)]
    shrink: ShrinkArgs,
    /// Time each stage on standard error; twice for more detail
    #[arg(short, long, global = true, action = clap::ArgAction::Count, help_heading = None)]
    verbose: u8,
}

#[derive(Debug, Subcommand)]
enum CliCommand {
    /// Write a sample mask that plain resizing breaks
    Sample(SampleArgs),
    #[command(flatten)]
    Analysis(AnalysisCommand),
    #[command(flatten)]
    Lab(LabCommand),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
}

/// Runs the `toposhrink` command on `args`, the first of which is the program's name, and returns
/// its exit code.
pub fn run(args: impl IntoIterator<Item = OsString>) -> u8 {
    let parsed = Cli::command()
        .try_get_matches_from(args)
        .and_then(|given| Ok((Cli::from_arg_matches(&given)?, given)));
    let exit = match parsed {
        Ok((cli, given)) => {
            dispatch(cli, &given).unwrap_or_else(|failure| print::failure(&failure))
        }
        Err(message) => print_help_or_usage(&message),
    };
    exit as u8
}

fn print_help_or_usage(message: &clap::Error) -> Exit {
    // Help and usage errors alike have nowhere else to go if their stream is closed.
    let _ = message.print();
    if message.use_stderr() {
        Exit::Usage
    } else {
        Exit::Success
    }
}

/// `given` says which flags were on the command line.
fn dispatch(cli: Cli, given: &ArgMatches) -> Result<Exit, Failure> {
    let given = given.subcommand().map_or(given, |(_, own)| own);
    print::trace(cli.verbose);
    match cli.command {
        None => shrink::run(cli.shrink, given),
        Some(CliCommand::Analysis(command)) => analysis::run(command, given),
        Some(CliCommand::Lab(command)) => lab::run(command, given),
        Some(CliCommand::Sample(args)) => sample::run(&args),
        Some(CliCommand::Completions { shell }) => manual::completions(Cli::command(), shell),
        Some(CliCommand::Man) => manual::page(Cli::command()),
    }
}

//! The command line: the only place that prints.
//!
//! Flags are parsed into the groups of `scale`, `solve` and `input`, which every subcommand
//! shares, and only then turned into the library's types.

mod analysis;
mod failure;
mod input;
mod interrupt;
mod lab;
mod manual;
mod print;
mod sample;
mod scale;
mod shrink;
mod solve;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

use self::failure::{Exit, Failure};

const AFTER_HELP: &str = "\
Examples:
  toposhrink mask.png -f 4 -o small.png
  toposhrink masks/ -f 2,4,8 -o small/ --json
  toposhrink scan.tif --invert --size 256x256 --preview preview.png

Exit codes: 0 done, 1 unreadable input or unwritable output, 2 usage, 3 infeasible, 4 unknown";

/// Make a binary image smaller without changing its topology.
#[derive(Debug, Parser)]
#[command(
    name = "toposhrink",
    bin_name = "toposhrink",
    version,
    max_term_width = 100
)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true
)]
#[command(disable_help_subcommand = true, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    shrink: shrink::ShrinkArgs,
    /// Time each stage on standard error; twice for more detail
    #[arg(short, long, global = true, action = clap::ArgAction::Count, help_heading = None)]
    verbose: u8,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Write a sample mask that plain resizing breaks
    Sample(sample::SampleArgs),
    #[command(flatten)]
    Analysis(analysis::Command),
    #[command(flatten)]
    Lab(lab::Command),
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
    let outcome = match Cli::try_parse_from(args) {
        Ok(cli) => dispatch(cli),
        Err(message) => {
            // Help and usage errors alike have nowhere else to go if their stream is closed.
            let _ = message.print();
            Ok(if message.use_stderr() {
                Exit::Usage
            } else {
                Exit::Success
            })
        }
    };
    outcome.unwrap_or_else(|failure| failure.report()) as u8
}

fn dispatch(cli: Cli) -> Result<Exit, Failure> {
    print::trace(cli.verbose);
    match cli.command {
        None => shrink::run(&cli.shrink),
        Some(Command::Analysis(command)) => analysis::run(command),
        Some(Command::Lab(command)) => lab::run(command),
        Some(Command::Sample(args)) => sample::run(&args),
        Some(Command::Completions { shell }) => manual::completions(Cli::command(), shell),
        Some(Command::Man) => manual::page(Cli::command()),
    }
}

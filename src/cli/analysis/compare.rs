//! `toposhrink compare`: the paper's Table 1, for any masks.
//!
//! Tasks run one after another, so that no method's time depends on what else is running.

mod contender;
mod tally;

use std::path::{Path, PathBuf};

use indicatif::ProgressBar;

use self::contender::Contender;
use self::tally::{Answer, Tally};
use super::table::{self, Style};
use crate::base::error::Error;
use crate::cli::failure::{Exit, Failure};
use crate::cli::input::{self, ReadArgs};
use crate::cli::print;
use crate::cli::scale::ScaleArgs;
use crate::cli::solve::SolveArgs;
use crate::metrics::reference::Reference;
use crate::options::choices::Objective;
use crate::pipeline::downsample;

#[derive(Debug, clap::Args)]
#[command(mut_arg("objective", |arg| arg.hide(true)), mut_arg("proof", super::without_proofs))]
pub struct CompareArgs {
    /// Masks, or folders of them
    #[arg(required = true, value_name = "MASKS")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    scale: ScaleArgs,
    /// The rows: baselines, and the solver under each objective [default: all]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = Contender::parser())]
    methods: Vec<Contender>,
    /// How to print the table
    #[arg(long, value_enum, default_value_t)]
    format: Style,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    solve: SolveArgs,
}

pub fn run(args: &CompareArgs) -> Result<Exit, Failure> {
    if args.solve.objective != Objective::default() {
        return Err(Failure::usage(
            "each objective is a row of the table: choose them with --methods",
        ));
    }
    let contenders = if args.methods.is_empty() {
        Contender::all()
    } else {
        args.methods.clone()
    };
    let mut tallies: Vec<Tally> = args
        .scale
        .scales()
        .into_iter()
        .map(|scale| Tally::new(scale, &contenders))
        .collect();
    let inputs = input::collect(&args.inputs)?;
    let progress = ProgressBar::new(inputs.len() as u64);
    let mut exit = Exit::Success;
    for input in progress.wrap_iter(inputs.iter()) {
        match enter(args, &input.path, &contenders, &mut tallies) {
            Ok(()) => {}
            Err(failure) if failure.exit == Exit::Usage => return Err(failure),
            Err(failure) => exit = progress.suspend(|| failure.report()),
        }
    }
    progress.finish_and_clear();
    if tallies.iter().all(Tally::is_empty) {
        return Err(Failure::error("there is no mask to compare on"));
    }
    let rows: Vec<_> = [tally::header(args.format)]
        .into_iter()
        .chain(tallies.iter().flat_map(|tally| tally.rows(args.format)))
        .collect();
    print::bytes(&table::render(&rows, 2, args.format)?)?;
    for note in tallies.iter().flat_map(Tally::notes) {
        print::err(format_args!("note: {note}"));
    }
    Ok(exit)
}

/// Runs every contender at every scale on each slice of one file.
fn enter(
    args: &CompareArgs,
    path: &Path,
    contenders: &[Contender],
    tallies: &mut [Tally],
) -> Result<(), Failure> {
    let source = args.read.read(path)?;
    let topology = args.solve.topology;
    for mask in &source.slices {
        let reference = Reference::new(mask, topology.border(&source), topology.connectivity);
        for tally in &mut *tallies {
            let shared = args.solve.options(tally.scale, &source);
            let attempt = |contender: &Contender| {
                let options = contender.options(shared.clone());
                options.validate()?;
                match downsample(mask, &options) {
                    Ok(small) => Ok(Ok(Answer {
                        metrics: reference.measure(&small.mask, &small.grid)?,
                        time: small.elapsed,
                    })),
                    Err(error @ (Error::Internal(_) | Error::SizeAboveInput { .. })) => {
                        Err(Failure::from(error).about(path))
                    }
                    Err(error) => Ok(Err(error)),
                }
            };
            tally.add(
                contenders
                    .iter()
                    .map(attempt)
                    .collect::<Result<_, Failure>>()?,
            );
        }
    }
    Ok(())
}

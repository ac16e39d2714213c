//! `toposhrink compare`: the paper's Table 1, for any masks.
//!
//! Tasks run one after another, so that no method's time depends on what else is running.

pub(super) mod args;
mod column;
mod contender;
mod labels;
mod scoreboard;

use std::path::Path;

use indicatif::ProgressBar;

use self::args::CompareArgs;
use self::column::Measurement;
use self::contender::Contender;
use self::scoreboard::{LABELS, Scoreboard};
use super::memory::promise_for_measuring;
use crate::base::error::Error;
use crate::cli::failure::{Exit, Failure};
use crate::cli::flags::idle;
use crate::cli::table::{self, TableStyle};
use crate::cli::{input, print};
use crate::metrics::persistence::Diagram;
use crate::metrics::reference::Reference;
use crate::options::choices::Objective;
use crate::pipeline::masks::downsample;

pub fn run(mut args: CompareArgs, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    args.labels.resolve(&args.scale.requests(), given)?;
    if args.labels.apply() {
        labels::run(&args, given)
    } else {
        compare_on_masks(&args, given)
    }
}

fn compare_on_masks(args: &CompareArgs, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    if args.solve.objective != Objective::default() {
        return Err(Failure::usage(
            "each objective is a row of the table: choose them with --methods",
        ));
    }
    let contenders = if args.methods.is_empty() {
        Contender::all()
    } else {
        args.methods
            .iter()
            .map(|name| Contender::named(name))
            .collect::<Result<_, _>>()?
    };
    let methods: Vec<_> = contenders.iter().map(|row| row.method()).collect();
    let objectives: Vec<_> = contenders
        .iter()
        .filter_map(|row| row.objective())
        .collect();
    idle::warn_for_masks(given, &args.solve, &methods, &objectives);
    let scales = args.scale.scales()?;
    let mut boards: Vec<_> = scales
        .into_iter()
        .map(|scale| Scoreboard::new(scale, &contenders))
        .collect();

    let inputs = input::collect(&args.inputs)?;
    let progress = ProgressBar::new(inputs.len() as u64);
    let mut exit = Exit::Success;
    for input in progress.wrap_iter(inputs.iter()) {
        match score_file(args, &input.path, &contenders, &mut boards) {
            Ok(()) => {}
            // Flags that are wrong for one file are wrong for all.
            Err(failure) if failure.exit == Exit::Usage => return Err(failure),
            Err(failure) => exit = progress.suspend(|| print::failure(&failure)),
        }
    }
    progress.finish_and_clear();

    if boards.iter().all(Scoreboard::is_empty) {
        return Err(Failure::error("there is no mask to compare on"));
    }
    print_table(&boards, args.format)?;
    Ok(exit)
}

/// Runs every contender at every scale on each slice of one file.
fn score_file(
    args: &CompareArgs,
    path: &Path,
    contenders: &[Contender],
    boards: &mut [Scoreboard],
) -> Result<(), Failure> {
    let source = args.read.read(path)?;
    let topology = args.solve.topology;
    for mask in &source.slices {
        let _memory = promise_for_measuring(mask, Diagram::MAX_PIXELS, path)?;
        // What the metrics need of the original is computed once for all contenders.
        let reference = Reference::new(mask, topology.border(&source), topology.connectivity);
        for board in &mut *boards {
            let shared = args.solve.options(board.scale, &source);
            let mut attempts = Vec::new();
            for contender in contenders {
                let options = contender.options(shared.clone());
                options.validate()?;
                let attempt = match downsample(mask, &options) {
                    Ok(small) => Ok(Measurement {
                        metrics: reference.measure(&small.mask, &small.grid)?,
                        time: small.elapsed,
                    }),
                    // These say nothing about the method, so they are not counted against it.
                    Err(
                        error @ (Error::Internal(_)
                        | Error::SizeAboveInput { .. }
                        | Error::OutOfMemory { .. }),
                    ) => {
                        return Err(Failure::from(error).about(path));
                    }
                    Err(error) => Err(error),
                };
                attempts.push(attempt);
            }
            board.add(attempts);
        }
    }
    Ok(())
}

fn print_table(boards: &[Scoreboard], style: TableStyle) -> Result<(), Failure> {
    let mut rows = vec![scoreboard::header(style)];
    for board in boards {
        rows.extend(board.rows(style));
    }
    print::bytes(&table::render(&rows, LABELS.len(), style)?)?;

    for note in boards.iter().flat_map(Scoreboard::notes) {
        print::err(format_args!("note: {note}"));
    }
    Ok(())
}

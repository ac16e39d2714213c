//! The table for masks: the baselines, and the solver under each objective.

use std::path::Path;

use super::args::CompareArgs;
use super::contender::Contender;
use super::scoreboard::{Column, Scoreboard, Scores, tabulate};
use crate::base::error::Error;
use crate::cli::analysis::memory::promise_for_measuring;
use crate::cli::failure::{Exit, Failure};
use crate::cli::flags::idle;
use crate::metrics::persistence::Diagram;
use crate::metrics::reference::Reference;
use crate::options::choices::Objective;
use crate::pipeline::masks::downsample;
use crate::result::shrunk::Shrunk;

const COLUMNS: [Column; 10] = [
    ("iou", "IoU", 4),
    ("dice", "Dice", 4),
    ("precision", "precision", 4),
    ("recall", "recall", 4),
    ("cl_dice", "clDice", 4),
    ("skeleton_recall", "skeleton", 4),
    ("betti_error", "Betti error", 3),
    ("same_tree", "same tree", 3),
    ("ph_distance", "PH distance", 4),
    ("milliseconds", "ms", 2),
];

fn score(reference: &Reference<'_>, small: &Shrunk) -> Result<Scores, Error> {
    let metrics = reference.measure(&small.mask, &small.grid)?;
    Ok(vec![
        Some(metrics.iou),
        Some(metrics.dice),
        Some(metrics.precision),
        Some(metrics.recall),
        Some(metrics.cl_dice),
        Some(metrics.skeleton_recall),
        Some(metrics.betti_error as f64),
        Some(metrics.same_tree.into()),
        metrics.ph_distance,
        Some(small.elapsed.as_secs_f64() * 1e3),
    ])
}

pub fn run(args: &CompareArgs, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    if args.solve.objective != Objective::default() {
        return Err(Failure::usage(
            "each objective is a row of the table: choose them with --methods",
        ));
    }
    let named = args.methods.iter().map(|name| Contender::named(name));
    let mut contenders: Vec<_> = named.collect::<Result<_, _>>()?;
    if contenders.is_empty() {
        contenders = Contender::all();
    }
    let methods = Vec::from_iter(contenders.iter().map(|row| row.method()));
    let objectives = Vec::from_iter(contenders.iter().filter_map(|row| row.objective()));
    idle::warn_for_masks(given, &args.solve, &methods, &objectives);
    let names = Vec::from_iter(contenders.iter().map(|row| row.name()));
    let scales = args.scale.scales()?;

    let score_file = |path: &Path, boards: &mut [Scoreboard<'_>]| {
        let source = args.read.read(path)?;
        let topology = args.solve.topology;
        for mask in &source.slices {
            let _memory = promise_for_measuring(mask, Diagram::MAX_PIXELS, path)?;
            // What the metrics need of the original is computed once for all contenders.
            let reference = Reference::new(mask, topology.border(&source), topology.connectivity);
            for (&scale, board) in scales.iter().zip(&mut *boards) {
                let mut common = args.solve.options(scale, &source);
                common.shared.budget = args.labels.budget;
                let rows = Vec::from_iter(contenders.iter().map(|row| row.options(common.clone())));
                for options in &rows {
                    options.validate()?;
                }
                board.add(path, |row| {
                    score(&reference, &downsample(mask, &rows[row])?)
                })?;
            }
        }
        Ok(())
    };
    tabulate(args, "mask", (&scales, &names, &COLUMNS), score_file)
}

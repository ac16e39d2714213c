//! The main command.

use std::path::PathBuf;

use super::failure::{Exit, Failure};
use super::input::{self, Input, ReadArgs};
use super::print;
use super::scale::{Scale, ScaleArgs};
use super::solve::{SolveArgs, one_of};
use crate::{Method, formats};

#[derive(Debug, clap::Args)]
pub struct ShrinkArgs {
    /// Masks, or folders of them
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    scale: ScaleArgs,
    /// Where to write
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// Print one line of JSON per output image or failure
    #[arg(long)]
    json: bool,
    /// A baseline to run instead of the solver
    #[arg(long, default_value_t, value_parser = one_of(Method::ALL, Method::name))]
    method: Method,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    solve: SolveArgs,
}

pub fn run(args: &ShrinkArgs) -> Result<Exit, Failure> {
    args.solve.validate()?;
    let mut first = None;
    for input in input::collect(&args.inputs)? {
        for scale in args.scale.scales() {
            let Err(failure) = shrink(args, &input, scale) else { continue };
            if args.json {
                let (input, status) = (input.path.to_string_lossy(), failure.exit.status());
                print::out(serde_json::json!({ "input": input, "status": status, "message": failure.message }))?;
            }
            first.get_or_insert(failure.report());
        }
    }
    Ok(first.unwrap_or(Exit::Success))
}

fn shrink(args: &ShrinkArgs, input: &Input, scale: Scale) -> Result<(), Failure> {
    let source = args.read.read(&input.path)?;
    let options = args.solve.options(scale, &source).method(args.method).threads(args.solve.threads());
    let small = args.solve.lab.solve(&source.slices[0], &options).map_err(|e| Failure::from(e).about(&input.path))?;
    let (width, height, work) = (small.mask.width(), small.mask.height(), small.statistics);
    let beside = || input.path.with_file_name(&input.relative).with_extension(format!("{width}x{height}.png"));
    let output = args.output.clone().unwrap_or_else(beside);
    formats::write_mask(&output, &small.mask)?;
    if !args.json {
        return print::out(format_args!("{}: IoU {:.4}, {}", output.display(), small.iou(), small.status));
    }
    print::out(serde_json::json!({
        "input": input.path.to_string_lossy(), "output": output.to_string_lossy(), "status": small.status.name(),
        "width": width, "height": height, "components": small.components, "holes": small.holes,
        "foreground": small.mask.count(), "intersection": small.intersection, "union": small.union,
        "iou": small.iou(), "dice": small.dice(), "objective": small.objective.name(), "value": small.value,
        "bound": small.bound, "max_reach": small.reach.max(), "widened_cells": small.reach.widened_cells(),
        "seconds": small.elapsed.as_secs_f64(), "same_tree": small.same_tree, "lost": small.lost.len(),
        "unconstrained_iou": small.unconstrained_iou,
        "statistics": {
            "rounds": work.rounds, "clusters": work.clusters, "variables": work.variables, "clauses": work.clauses,
            "sat_calls": work.sat_calls, "conflicts": work.conflicts, "cores": work.cores, "nodes": work.nodes,
        },
    }))
}

//! `toposhrink import`.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde_json::json;

use crate::base::error::Error;
use crate::cli::failure::{Exit, Failure};
use crate::cli::input::{ReadArgs, is_stream};
use crate::cli::print;
use crate::cli::shrink::claims::Claims;
use crate::formats;
use crate::lab::assignment::Assignment;
use crate::lab::map::VariableMap;
use crate::result::shrunk::Shrunk;

#[derive(Debug, clap::Args)]
pub struct ImportArgs {
    /// The mask that was exported
    input: PathBuf,
    /// The variable map that export wrote
    map: PathBuf,
    /// The solver's output or solution file
    answer: PathBuf,
    /// Where to write the small mask
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadArgs,
}

fn parse<T: FromStr<Err = Error>>(path: &Path) -> Result<T, Failure> {
    formats::read_text(path)?
        .parse()
        .map_err(|error| Failure::error(error).about(path))
}

pub fn run(args: &ImportArgs) -> Result<Exit, Failure> {
    let input = args.input.to_string_lossy();
    let output = args.output.to_string_lossy();
    let (small, map) = match import(args) {
        Ok(imported) => imported,
        Err(failure) if args.json => {
            let status = failure.exit.status();
            print::out(
                json!({ "input": input, "output": null, "status": status, "message": failure.message }),
            )?;
            return Err(failure);
        }
        Err(failure) => return Err(failure),
    };
    let width = small.mask.width();
    let height = small.mask.height();
    let intersection = small.intersection;
    let union = small.union;
    // Dinkelbach's method ends when an optimal answer gives back the ratio that it was sought at.
    let moved = map.ratio().is_some_and(|(p, q)| {
        u128::from(p) * u128::from(union) != u128::from(q) * u128::from(intersection)
    });
    let next = moved
        .then(|| format!("for the best IoU, export again with --ratio {intersection}/{union}"));
    if args.json {
        print::out(json!({
            "input": input, "output": output, "status": small.status.name(), "width": width, "height": height,
            "components": small.components, "holes": small.holes, "foreground": small.mask.count(),
            "intersection": intersection, "union": union, "iou": small.iou(), "dice": small.dice(),
            "objective": small.objective.name(), "value": small.value, "bound": small.bound,
            "max_reach": small.reach.max(), "widened_cells": small.reach.widened_cells(),
            "seconds": small.elapsed.as_secs_f64(), "message": next,
        }))?;
    } else {
        let objective = small.objective;
        let value = small.value;
        let advice = next.map_or(String::new(), |next| format!("; {next}"));
        print::out(format_args!(
            "{output}: {width}x{height}, verified, {objective} {value}{advice}"
        ))?;
    }
    Ok(Exit::Success)
}

fn import(args: &ImportArgs) -> Result<(Shrunk, VariableMap), Failure> {
    if is_stream(&args.output) {
        return Err(Failure::usage(
            "import writes to a file, not to standard output",
        ));
    }
    Claims::new([&args.input, &args.map, &args.answer]).claim(&args.output, false)?;
    let map: VariableMap = parse(&args.map)?;
    let answer: Assignment = parse(&args.answer)?;
    let source = super::read_one(&args.read, &args.input)?;
    let small = map.import(&source.slices[0], &answer).map_err(|error| {
        let map = args.map.display();
        let answer = args.answer.display();
        Failure::error(format_args!(
            "{} with {map} and {answer}: {error}",
            args.input.display()
        ))
    })?;
    source.write(&args.output, std::slice::from_ref(&small.mask), &small.grid)?;
    Ok((small, map))
}

//! `toposhrink import`: an outside solver's answer to an exported model, as a verified mask.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::original::read_original;
use crate::cli::claims::{Claims, MissingFolder};
use crate::cli::failure::{Exit, Failure};
use crate::cli::filename::is_standard_output;
use crate::cli::flags::read::ReadArgs;
use crate::cli::{input, print};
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

pub fn run(args: &ImportArgs) -> Result<Exit, Failure> {
    let started = Instant::now();
    let imported = match import(args) {
        Ok(imported) => imported,
        Err(failure) => {
            if args.json {
                print::out(refusal(args, &failure, started.elapsed()))?;
            }
            return Err(failure);
        }
    };

    if args.json {
        print::out(imported.to_json(args))?;
    } else {
        print::out(imported.to_text(args))?;
    }
    Ok(Exit::Success)
}

/// Verifies the answer and writes its mask.
fn import(args: &ImportArgs) -> Result<Imported, Failure> {
    if is_standard_output(&args.output) {
        return Err(Failure::usage(
            "import writes to a file, not to standard output",
        ));
    }
    let claims = Claims::new([&args.input, &args.map, &args.answer]);
    claims.claim(&args.output, MissingFolder::Refuse)?;

    let map: VariableMap = input::parse(&args.map)?;
    let answer: Assignment = input::parse(&args.answer)?;
    let source = read_original(&args.read, &args.input)?;

    // Any of the three files may be the wrong one, so a failure names them all.
    let small = map.import(&source.slices[0], &answer).map_err(|error| {
        let input = args.input.display();
        let map = args.map.display();
        let answer = args.answer.display();
        Failure::error(format_args!("{input} with {map} and {answer}: {error}"))
    })?;
    let mut notes =
        source.write_with_notes(&args.output, std::slice::from_ref(&small.mask), &small.grid)?;
    notes.extend(next_step(&map, &small));
    let advice = (!notes.is_empty()).then(|| notes.join("; "));
    Ok(Imported { small, advice })
}

/// How to go on, if the model was for a trial ratio that is not yet the best IoU.
fn next_step(map: &VariableMap, small: &Shrunk) -> Option<String> {
    let (p, q) = map.ratio()?;
    let intersection = small.intersection;
    let union = small.union;

    // Dinkelbach's method ends when an optimal answer gives back the ratio that it was sought at.
    if u128::from(p) * u128::from(union) == u128::from(q) * u128::from(intersection) {
        return None;
    }
    Some(format!(
        "for the best IoU, export again with --ratio {intersection}/{union}"
    ))
}

struct Imported {
    small: Shrunk,
    advice: Option<String>,
}

impl Imported {
    fn to_json(&self, args: &ImportArgs) -> Value {
        let small = &self.small;
        json!({
            "input": args.input.to_string_lossy(),
            "output": args.output.to_string_lossy(),
            "status": small.status.name(),
            "width": small.mask.width(),
            "height": small.mask.height(),
            "components": small.components,
            "holes": small.holes,
            "foreground": small.mask.count(),
            "intersection": small.intersection,
            "union": small.union,
            "iou": small.iou(),
            "dice": small.dice(),
            "objective": small.objective.name(),
            "value": small.value,
            "bound": small.bound,
            "max_reach": small.reach.max(),
            "widened_cells": small.reach.widened_cells(),
            "seconds": small.elapsed.as_secs_f64(),
            "message": self.advice,
        })
    }

    fn to_text(&self, args: &ImportArgs) -> String {
        let small = &self.small;
        let line = format!(
            "{}: {}x{}, verified, {} {}",
            args.output.display(),
            small.mask.width(),
            small.mask.height(),
            small.objective,
            small.value
        );
        match &self.advice {
            Some(advice) => format!("{line}; {advice}"),
            None => line,
        }
    }
}

/// The JSON line for an import that failed.
fn refusal(args: &ImportArgs, failure: &Failure, elapsed: Duration) -> Value {
    json!({
        "input": args.input.to_string_lossy(),
        "output": null,
        "status": failure.exit.status(),
        "seconds": elapsed.as_secs_f64(),
        "message": failure.message,
    })
}

//! `toposhrink check`: two masks' topology, and every metric between them.

mod alignment;
pub(super) mod args;
mod findings;
mod in_place;
mod labels;
mod plot;

use std::path::Path;
use std::time::Instant;

use serde_json::{Value, json};

use self::alignment::align;
use self::args::CheckArgs;
use self::findings::{Findings, ScaledMetrics};
use super::memory::promise_for_measuring;
use crate::base::error::Error;
use crate::cli::claims::{Claims, MissingFolder};
use crate::cli::failure::{Exit, Failure};
use crate::cli::flags::given::warn_of;
use crate::cli::flags::idle;
use crate::cli::print;
use crate::formats::file::atomic::write_file;
use crate::formats::source::Source;
use crate::image::mask::Mask;
use crate::metrics::persistence::Diagram;
use crate::metrics::reference::Reference;
use crate::options::choices::Keep;
use crate::verify::compare::check;
use crate::verify::gap::max_gap;

pub fn run(mut args: CheckArgs, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    args.labels.resolve(args.factor.as_slice(), given)?;
    if args.labels.keep == Keep::All {
        warn_of(
            given,
            &["budget"],
            "it is checked under --keep objects and --keep ids",
        );
    } else {
        idle::warn_of_border(given);
    }
    if args.labels.apply() {
        labels::run(&args)
    } else {
        check_masks(&args)
    }
}

fn check_masks(args: &CheckArgs) -> Result<Exit, Failure> {
    if let Some(path) = &args.plot {
        claim_plot(args, path)?;
    }
    let originals = args.read.read(&args.original)?;
    let smalls = args.read.read(&args.small)?;
    let slices = count_slices(args, &originals, &smalls)?;
    let alignment = align(args, &originals.writer(), smalls.slices[0].sides())?;
    let border = args.topology.border(&originals);
    let connectivity = args.topology.connectivity;

    let mut exit = Exit::Success;
    for (slice, (original, small)) in originals.slices.iter().zip(&smalls.slices).enumerate() {
        let _memory = [
            promise_for_measuring(original, Diagram::MAX_PIXELS, &args.original)?,
            promise_for_measuring(small, Diagram::MAX_PIXELS, &args.small)?,
        ];
        let topology = check(original, small, border, connectivity);
        if !topology.same_tree {
            exit = Exit::Differs;
        }
        let measured = match &alignment {
            Some((scale, grid)) => Some(ScaledMetrics {
                scale: *scale,
                metrics: Reference::new(original, border, connectivity).measure(small, grid)?,
                gap: max_gap(original, small, grid, border, connectivity)?,
            }),
            None => None,
        };
        let findings = Findings {
            slice: (slices > 1).then_some(slice),
            topology,
            measured,
        };

        // The plot is written along with the diagrams, so they are computed for text too.
        let mut report = findings.to_json(args);
        if args.plot.is_some() || args.diagrams {
            report["diagrams"] = diagrams(args, original, small)?;
        }
        if args.json {
            print::out(report)?;
        } else {
            print::out(findings.to_text())?;
        }
    }
    Ok(exit)
}

fn claim_plot(args: &CheckArgs, path: &Path) -> Result<(), Failure> {
    let extension = path.extension().unwrap_or_default();
    if !extension.eq_ignore_ascii_case("svg") {
        let cause = "the plot is drawn as SVG, so its name must end in .svg";
        return Err(Failure::usage(cause).about(path));
    }
    Claims::new([&args.original, &args.small]).claim(path, MissingFolder::Refuse)
}

/// The number of slices, on which both files and the flags must agree.
fn count_slices(args: &CheckArgs, original: &Source, small: &Source) -> Result<usize, Failure> {
    let slices = original.slices.len();
    let small_slices = small.slices.len();
    if small_slices != slices {
        let cause = format!("the original has {slices} slices, but this has {small_slices}");
        return Err(Failure::error(cause).about(&args.small));
    }
    if args.plot.is_some() && slices > 1 {
        let cause = format!("--plot takes one image, not {slices} slices");
        return Err(Failure::error(cause).about(&args.original));
    }
    Ok(slices)
}

/// Computes both diagrams, plots them if that was asked for, and returns them as JSON.
fn diagrams(args: &CheckArgs, original: &Mask, small: &Mask) -> Result<Value, Failure> {
    let before = TimedDiagram::of(original, original)?;
    let after = TimedDiagram::of(small, original)?;
    if let Some(path) = &args.plot {
        let svg = plot::diagrams(&before.diagram, &after.diagram);
        write_file(path, svg.as_bytes())?;
    }
    Ok(json!({ "original": before.to_json(), "small": after.to_json() }))
}

/// A persistence diagram, and how long it took to compute.
struct TimedDiagram {
    diagram: Diagram,
    seconds: f64,
}

impl TimedDiagram {
    fn of(mask: &Mask, original: &Mask) -> Result<Self, Error> {
        let started = Instant::now();
        let diagram = Diagram::of_shrunk(mask, original)?;
        let seconds = started.elapsed().as_secs_f64();
        Ok(Self { diagram, seconds })
    }

    fn to_json(&self) -> Value {
        json!({
            "components": self.diagram.components,
            "loops": self.diagram.loops,
            "seconds": self.seconds,
        })
    }
}

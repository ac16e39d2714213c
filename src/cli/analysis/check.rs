//! `toposhrink check`: two masks' topology, and every metric between them.

use std::path::PathBuf;
use std::time::Instant;

use serde_json::{Value, json};

use super::plot;
use crate::base::error::Error;
use crate::cli::failure::{Exit, Failure};
use crate::cli::input::ReadArgs;
use crate::cli::print;
use crate::cli::scale::Scale;
use crate::cli::shrink::claims::Claims;
use crate::cli::solve::TopologyArgs;
use crate::formats;
use crate::formats::source::Source;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::metrics::persistence::Diagram;
use crate::metrics::reference::{Metrics, Reference};
use crate::verify::compare::{Comparison, check};

/// The differences that a person is shown. JSON has them all.
const SHOWN: usize = 20;

#[derive(Debug, clap::Args)]
pub struct CheckArgs {
    /// The original mask
    #[arg(value_name = "ORIGINAL")]
    original: PathBuf,
    /// The mask to compare with it, of any size; the metrics need it to be no larger
    #[arg(value_name = "SMALL")]
    small: PathBuf,
    /// The factors that made SMALL [default: the smallest that give its size, or else --stretch]
    #[arg(short, long, value_name = "N|AxB", value_parser = Scale::parse_factor)]
    factor: Option<Scale>,
    /// Spread SMALL evenly over ORIGINAL, as --size does
    #[arg(long, conflicts_with = "factor")]
    stretch: bool,
    /// Plot both persistence diagrams
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print one line of JSON per slice
    #[arg(long)]
    json: bool,
    /// Add both persistence diagrams to the JSON
    #[arg(long, requires = "json")]
    diagrams: bool,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    topology: TopologyArgs,
}

pub fn run(args: &CheckArgs) -> Result<Exit, Failure> {
    if let Some(path) = &args.plot {
        if !path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("svg"))
        {
            return Err(
                Failure::usage("the plot is drawn as SVG, so its name must end in .svg")
                    .about(path),
            );
        }
        Claims::new([&args.original, &args.small]).claim(path, false)?;
    }
    let original = args.read.read(&args.original)?;
    let small = args.read.read(&args.small)?;
    let slices = original.slices.len();
    if small.slices.len() != slices {
        let cause = format!(
            "the original has {slices} slices, but this has {}",
            small.slices.len()
        );
        return Err(Failure::error(cause).about(&args.small));
    }
    if args.plot.is_some() && slices > 1 {
        return Err(
            Failure::error(format_args!("--plot takes one image, not {slices} slices"))
                .about(&args.original),
        );
    }
    let layout = layout(args, &original, &small.slices[0])?;
    let border = args.topology.border(&original);
    let connectivity = args.topology.connectivity;
    let mut same = true;
    for (slice, (a, b)) in original.slices.iter().zip(&small.slices).enumerate() {
        let measure =
            |(_, grid): &(Scale, Grid)| Reference::new(a, border, connectivity).measure(b, grid);
        let findings = Findings {
            slice: (slices > 1).then_some(slice),
            topology: check(a, b, border, connectivity),
            scale: layout.as_ref().map(|&(scale, _)| scale),
            metrics: layout.as_ref().map(measure).transpose()?,
        };
        let mut report = findings.to_json(args);
        if args.plot.is_some() || args.diagrams {
            report["diagrams"] = diagrams(args, a, b)?;
        }
        print::out(if args.json {
            report.to_string()
        } else {
            findings.to_text()
        })?;
        same &= findings.topology.same_tree;
    }
    Ok(if same { Exit::Success } else { Exit::Differs })
}

/// How the cells of `small` lie over the original, unless it is the larger on some side.
fn layout(
    args: &CheckArgs,
    original: &Source,
    small: &Mask,
) -> Result<Option<(Scale, Grid)>, Failure> {
    let mask = &original.slices[0];
    let size = (small.width(), small.height());
    let grid_at = |scale: Scale| Grid::new(mask, &scale.options().anchor(original.anchor()));
    let fits = |grid: &Grid| (grid.width(), grid.height()) == size;
    if let Some(scale) = args.factor {
        let grid = grid_at(scale)?;
        if !fits(&grid) {
            let cause = format!(
                "it is {}x{}, but -f {scale} gives {}x{}",
                size.0,
                size.1,
                grid.width(),
                grid.height()
            );
            return Err(Failure::error(cause).about(&args.small));
        }
        return Ok(Some((scale, grid)));
    }
    let across = mask.width().div_ceil(size.0);
    let down = mask.height().div_ceil(size.1);
    let equal = across.max(down);
    let guesses = [
        Scale::Factors(equal, equal),
        Scale::Factors(across, down),
        Scale::Size(size.0, size.1),
    ];
    let mut guesses = guesses
        .into_iter()
        .filter(|scale| !args.stretch || matches!(scale, Scale::Size(..)));
    Ok(guesses.find_map(|scale| Some((scale, grid_at(scale).ok().filter(fits)?))))
}

/// Computes both diagrams, plots them if that was asked for, and returns them as JSON.
fn diagrams(args: &CheckArgs, original: &Mask, small: &Mask) -> Result<Value, Failure> {
    let timed = |mask: &Mask| {
        let start = Instant::now();
        let diagram = Diagram::of_shrunk(mask, original)?;
        let seconds = start.elapsed().as_secs_f64();
        Ok::<_, Error>((
            json!({ "components": diagram.components, "loops": diagram.loops, "seconds": seconds }),
            diagram,
        ))
    };
    let (first_json, first) = timed(original)?;
    let (second_json, second) = timed(small)?;
    if let Some(path) = &args.plot {
        formats::write_file(path, plot::diagrams(&first, &second).as_bytes())?;
    }
    Ok(json!({ "original": first_json, "small": second_json }))
}

/// What was found about one pair of slices.
struct Findings {
    slice: Option<usize>,
    topology: Comparison,
    scale: Option<Scale>,
    metrics: Option<Metrics>,
}

impl Findings {
    fn to_json(&self, args: &CheckArgs) -> Value {
        let Comparison {
            same_tree,
            components,
            holes,
            differences,
            ..
        } = &self.topology;
        json!({
            "original": args.original.to_string_lossy(),
            "small": args.small.to_string_lossy(),
            "slice": self.slice,
            "same_tree": same_tree,
            "components": components,
            "holes": holes,
            "differences": differences.iter().map(ToString::to_string).collect::<Vec<_>>(),
            "factor": self.scale.filter(|scale| matches!(scale, Scale::Factors(..))).map(|scale| scale.to_string()),
            "metrics": self.metrics,
        })
    }

    fn to_text(&self) -> String {
        let Comparison {
            same_tree,
            components,
            holes,
            differences,
            ..
        } = &self.topology;
        let mut lines = vec![format!(
            "{}{} topology: components {} -> {}, holes {} -> {}",
            self.slice
                .map(|slice| format!("slice {slice}: "))
                .unwrap_or_default(),
            if *same_tree { "same" } else { "different" },
            components.0,
            components.1,
            holes.0,
            holes.1
        )];
        lines.extend(
            differences
                .iter()
                .take(SHOWN)
                .map(|difference| format!("  {difference}")),
        );
        if differences.len() > SHOWN {
            lines.push(format!(
                "  and {} more, which --json lists",
                differences.len() - SHOWN
            ));
        }
        let Some((scale, metrics)) = self.scale.zip(self.metrics) else {
            lines.push("no metrics: the second mask is wider or higher than the first".to_owned());
            return lines.join("\n");
        };
        let decimal = |value: f64| format!("{value:.4}");
        let rows = [
            (
                if matches!(scale, Scale::Size(..)) {
                    "stretched from"
                } else {
                    "factor"
                },
                scale.to_string(),
            ),
            ("IoU", decimal(metrics.iou)),
            ("Dice", decimal(metrics.dice)),
            ("precision", decimal(metrics.precision)),
            ("recall", decimal(metrics.recall)),
            ("Betti error", metrics.betti_error.to_string()),
            ("clDice", decimal(metrics.cl_dice)),
            ("skeleton recall", decimal(metrics.skeleton_recall)),
            (
                "PH distance",
                metrics.ph_distance.map_or(
                    "not computed: the original is too large".to_owned(),
                    decimal,
                ),
            ),
        ];
        lines.extend(rows.map(|(name, value)| format!("{name:<16} {value}")));
        lines.join("\n")
    }
}

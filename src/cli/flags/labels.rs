//! The flags that ask for label images and volumes.

use std::path::Path;

use clap::ArgMatches;
use clap::builder::PossibleValuesParser;

use super::given::{flag, is_given};
use super::parse::one_of;
use super::read::{ReadArgs, open};
use super::scale::{ScaleRequest, once_each};
use super::solve::SolveArgs;
use crate::cli::failure::Failure;
use crate::formats::labels::source::LabelSource;
use crate::formats::options::Value;
use crate::options::choices::Keep;
use crate::options::labels::{LabelMethod, LabelOptions};
use crate::options::scale::Scale;
use crate::options::shared::DEFAULT_BUDGET;

/// The flags that only the engine for flat binary masks has, and why.
const OF_THE_SOLVER: [(&[&str], &str); 4] = [
    (
        &["objective", "foreground_weight", "skeleton_bonus"],
        "their objective is always the pooled IoU",
    ),
    (
        &["reach", "max_reach"],
        "regions move as far as they must, with no reach",
    ),
    (
        &["exact"],
        "their engines make no proofs, beyond counting and matching",
    ),
    (
        &[
            "encoding", "search", "solver", "amo", "bounding", "without", "proof",
        ],
        "their engine uses no SAT solver",
    ),
];

/// The flags that decide a foreground.
const OF_A_FOREGROUND: [&str; 4] = ["foreground", "threshold", "invert", "values"];

/// What the input is, if not flat binary masks.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Labels and volumes")]
pub struct LabelArgs {
    /// Keep the ids: every label keeps its shape, and touches exactly what it touched
    #[arg(long)]
    pub labels: bool,
    /// The ids or colours that have no guarantee, or none to make every id a label [default: 0]
    #[arg(
        long,
        value_name = "VALUE,...|none",
        value_parser = parse_background,
        allow_hyphen_values = true
    )]
    background: Option<Background>,
    /// Take whole numbers for ids even where they look like a photograph
    #[arg(long)]
    trust_labels: bool,
    /// Take x, y and z together, and keep tunnels and cavities
    #[arg(long)]
    pub volume: bool,
    /// What to promise: every shape and contact, which may not fit; or that nothing moves, and as many ids,
    /// or ids and whole objects, survive as can. ids implies --labels
    #[arg(long, default_value_t, value_parser = one_of(Keep::ALL, Keep::name), help_heading = "Topology")]
    pub keep: Keep,
    /// How far the IoU may lie below the best of that size; --keep all is held to it only if it is given
    /// [default: 0.1]
    #[arg(long, value_name = "IOU", value_parser = parse_budget, allow_negative_numbers = true, help_heading = "Topology")]
    pub budget: Option<f64>,
}

#[derive(Clone, Debug)]
struct Background(Vec<Value>);

fn parse_background(text: &str) -> Result<Background, String> {
    if text.trim().eq_ignore_ascii_case("none") {
        return Ok(Background(Vec::new()));
    }
    let parse = |word: &str| match word.parse() {
        Ok(value @ (Value::Integer(_) | Value::Colour(_))) => Ok(value),
        Ok(value @ Value::Real(real)) if real.fract() == 0.0 || real.is_nan() => Ok(value),
        _ => Err(format!("{word:?} is not a whole number or #RRGGBB")),
    };
    text.split(',')
        .map(parse)
        .collect::<Result<_, _>>()
        .map(Background)
}

fn parse_budget(text: &str) -> Result<f64, &'static str> {
    let budget = text
        .parse()
        .ok()
        .filter(|budget| (0.0..=1.0).contains(budget));
    budget.ok_or("expected a number from 0 to 1, such as 0.1")
}

/// Takes the `names` of the methods for masks, and then those for labels and volumes.
pub fn with_label_methods(names: impl Iterator<Item = &'static str>) -> PossibleValuesParser {
    let for_labels = LabelMethod::ALL.iter().map(|method| method.name());
    PossibleValuesParser::new(once_each(names.chain(for_labels)))
}

impl LabelArgs {
    /// Whether an engine for labels and volumes is asked for.
    pub fn apply(&self) -> bool {
        self.labels || self.volume || self.keep != Keep::All
    }

    pub fn budget(&self) -> f64 {
        self.budget.unwrap_or(DEFAULT_BUDGET)
    }

    /// For the images of `source`, with those flags of `solve` that apply.
    pub fn options(&self, solve: &SolveArgs, scale: Scale, source: &LabelSource) -> LabelOptions {
        let mut options = solve
            .for_labels(scale)
            .keep(self.keep)
            .anchor(source.anchor());
        options.shared.budget = self.budget;
        options
    }

    /// Takes note of what `scales` imply, and refuses the flags among `given` that then cannot
    /// apply.
    pub fn resolve(&mut self, scales: &[ScaleRequest], given: &ArgMatches) -> Result<(), Failure> {
        self.volume |= scales.iter().any(|scale| scale.has_three_axes());
        self.labels |= self.keep == Keep::Ids;
        let is_given = |id: &str| is_given(given, id);
        if let Some(id) = ["background", "trust_labels"]
            .into_iter()
            .find(|id| !self.labels && is_given(id))
        {
            return Err(Failure::usage(format_args!("{} is for --labels", flag(id))));
        }
        let refuse = |id: &str, what: &str, why: &str| {
            Err(Failure::usage(format_args!(
                "{} does not apply to {what}: {why}",
                flag(id)
            )))
        };
        for (ids, why) in OF_THE_SOLVER.iter().filter(|_| self.apply()) {
            if let Some(id) = ids.iter().find(|id| is_given(id)) {
                let what = if self.labels || self.volume {
                    "labels and volumes"
                } else {
                    "objects in place"
                };
                return refuse(id, what, why);
            }
        }
        if let Some(id) = OF_A_FOREGROUND
            .iter()
            .find(|id| self.labels && is_given(id))
        {
            return refuse(
                id,
                "labels",
                "every id is kept as it is, and --background names those with no guarantee",
            );
        }
        let connectivity = given.get_raw("connectivity").into_iter().flatten().next();
        if !self.volume && connectivity.is_some_and(|text| text == "26" || text == "6") {
            return Err(Failure::usage(
                "a connectivity of 26 or 6 is for --volume; a flat image has 8 or 4",
            ));
        }
        Ok(())
    }

    /// Reads a file, or standard input for `-`.
    pub fn read(&self, args: &ReadArgs, path: &Path) -> Result<LabelSource, Failure> {
        let mut options = args.options().volume(self.volume);
        if !self.labels {
            let masks = open(path, |input| input.masks(&options))?;
            let labelled = if self.volume {
                LabelSource::volumes_of(masks)
            } else {
                LabelSource::slices_of(masks)
            };
            return labelled.map_err(|error| Failure::from(error).about(path));
        }
        if let Some(Background(values)) = &self.background {
            options = options.background(values.iter().copied());
        }
        open(path, |input| {
            input.labels(&options.trust_labels(self.trust_labels))
        })
    }
}

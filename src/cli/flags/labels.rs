//! The flags that ask for label images and volumes.

use std::path::Path;

use clap::ArgMatches;
use clap::builder::PossibleValuesParser;

use super::given::{flag, is_given};
use super::read::{ReadArgs, open};
use super::scale::{ScaleRequest, once_each};
use crate::cli::failure::Failure;
use crate::formats::labels::source::LabelSource;
use crate::formats::options::Value;
use crate::options::labels::LabelMethod;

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
    (&["exact"], "their engine makes no proofs, beyond counting"),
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
        requires = "labels",
        value_parser = parse_background,
        allow_hyphen_values = true
    )]
    background: Option<Background>,
    /// Take whole numbers for ids even where they look like a photograph
    #[arg(long, requires = "labels")]
    trust_labels: bool,
    /// Take x, y and z together, and keep tunnels and cavities
    #[arg(long)]
    pub volume: bool,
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

/// Takes the `names` of the methods for masks, and then those for labels and volumes.
pub fn with_label_methods(names: impl Iterator<Item = &'static str>) -> PossibleValuesParser {
    let for_labels = LabelMethod::ALL.iter().map(|method| method.name());
    PossibleValuesParser::new(once_each(names.chain(for_labels)))
}

impl LabelArgs {
    /// Whether the engine for labels and volumes is asked for.
    pub fn apply(&self) -> bool {
        self.labels || self.volume
    }

    /// Takes note of what `scales` imply, and refuses the flags among `given` that then cannot
    /// apply.
    pub fn resolve(&mut self, scales: &[ScaleRequest], given: &ArgMatches) -> Result<(), Failure> {
        self.volume |= scales.iter().any(|scale| scale.has_three_axes());
        let is_given = |id: &str| is_given(given, id);
        let refuse = |id: &str, what: &str, why: &str| {
            Err(Failure::usage(format_args!(
                "{} does not apply to {what}: {why}",
                flag(id)
            )))
        };
        for (ids, why) in OF_THE_SOLVER.iter().filter(|_| self.apply()) {
            if let Some(id) = ids.iter().find(|id| is_given(id)) {
                return refuse(id, "labels and volumes", why);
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
            return LabelSource::volumes_of(open(path, |input| input.masks(&options))?)
                .map_err(|error| Failure::from(error).about(path));
        }
        if let Some(Background(values)) = &self.background {
            options = options.background(values.iter().copied());
        }
        open(path, |input| {
            input.labels(&options.trust_labels(self.trust_labels))
        })
    }
}

//! The flags that become [`Options`].

use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::failure::Failure;
use super::lab::LabArgs;
use super::scale::{Scale, pair};
use crate::base::error::Error;
use crate::base::parallel;
use crate::formats::source::Source;
use crate::options::choices::{Border, Connectivity, Objective, Reach};
use crate::options::settings::Options;

/// A parser for one of the library's named enums, which lists the names in help and completions.
pub fn one_of<T>(
    all: &[T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> + use<T>
where
    T: Copy + FromStr<Err = Error> + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(|text| text.parse::<T>())
}

fn parse_reach(text: &str) -> Result<Reach, &'static str> {
    match text {
        "auto" => Ok(Reach::Auto),
        "paper" => Ok(Reach::Paper),
        _ => pair(text)
            .map(|(x, y)| Reach::Fixed(x, y))
            .ok_or("expected auto, paper, or pixels such as 2 or 2x1"),
    }
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds: &f64| seconds >= 0.0)
        .ok_or("expected seconds, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// What counts as a region.
#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Topology")]
pub struct TopologyArgs {
    /// What lies beyond the image: an endless background, or nothing [default: background; keep for
    /// maps]
    #[arg(long, value_parser = one_of(Border::ALL, Border::name))]
    border: Option<Border>,
    /// The foreground's connectivity; the background has the other
    #[arg(long, default_value_t, value_parser = one_of(Connectivity::ALL, Connectivity::name))]
    pub connectivity: Connectivity,
}

impl TopologyArgs {
    /// The border asked for, or else the one that suits the file.
    pub fn border(&self, source: &Source) -> Border {
        self.border.unwrap_or(source.border())
    }
}

/// What to keep, what to maximise, and how hard to try.
#[derive(Clone, Debug, clap::Args)]
pub struct SolveArgs {
    #[command(flatten)]
    pub topology: TopologyArgs,
    /// First remove components and fill holes of fewer pixels than this
    #[arg(long, value_name = "PIXELS", help_heading = "Topology")]
    pub min_area: Option<u64>,
    /// When not everything fits, give up small regions and list them, rather than fail
    #[arg(long, help_heading = "Topology")]
    pub allow_loss: bool,

    /// What to maximise
    #[arg(long, default_value_t, value_parser = one_of(Objective::ALL, Objective::name), help_heading = "Search")]
    pub objective: Objective,
    /// What foreground counts for under the paper objective, 0.001 to 1000 [default: 1]
    #[arg(long, value_name = "WEIGHT", help_heading = "Search")]
    foreground_weight: Option<f64>,
    /// What a covered skeleton pixel is worth under the centerline objective [default: 0.6 times
    /// the factor]
    #[arg(long, value_name = "PIXELS", help_heading = "Search")]
    skeleton_bonus: Option<f64>,
    /// How many pixels a region may move: paper is a quarter of a block, and auto widens that where
    /// needed [default: auto]
    #[arg(long, value_name = "auto|paper|N|XxY", value_parser = parse_reach, help_heading = "Search")]
    pub reach: Option<Reach>,
    /// The most that the automatic reach may grow to
    #[arg(long, value_name = "PIXELS", help_heading = "Search")]
    pub max_reach: Option<usize>,
    /// Search until the result is proven best or time is up
    #[arg(long, help_heading = "Search")]
    pub exact: bool,
    /// Return the best valid result after this long, per image [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Search")]
    time_limit: Option<Duration>,
    /// The most threads to use; it never changes a result [default: one per core]
    #[arg(long, value_name = "N", help_heading = "Search")]
    threads: Option<usize>,

    #[command(flatten)]
    pub lab: LabArgs,
}

impl SolveArgs {
    /// Refuses flags that do not go together, before any file is read.
    pub fn validate(&self) -> Result<(), Failure> {
        Ok(self.apply(Options::factor(1)).validate()?)
    }

    /// The options for shrinking the slices of `source`, with the anchor and border of its format.
    pub fn options(&self, scale: Scale, source: &Source) -> Options {
        self.apply(scale.options())
            .anchor(source.anchor())
            .border(self.topology.border(source))
    }

    /// The number of threads that may be busy at once.
    pub fn threads(&self) -> usize {
        parallel::threads(self.threads.unwrap_or(0))
    }

    fn apply(&self, options: Options) -> Options {
        fn given<T>(options: Options, value: Option<T>, set: fn(Options, T) -> Options) -> Options {
            value.into_iter().fold(options, set)
        }
        let mut options = options
            .connectivity(self.topology.connectivity)
            .allow_loss(self.allow_loss)
            .objective(self.objective)
            .exact(self.exact);
        options = given(options, self.min_area, Options::min_area);
        options = given(options, self.foreground_weight, Options::foreground_weight);
        options = given(options, self.skeleton_bonus, Options::skeleton_bonus);
        options = given(options, self.reach, Options::reach);
        options = given(options, self.max_reach, Options::max_reach);
        options = given(options, self.time_limit, Options::time_limit);
        options = given(options, self.threads, Options::threads);
        self.lab.apply(options)
    }
}

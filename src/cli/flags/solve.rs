//! The flags that become [`Options`].

use std::time::Duration;

use super::lab::LabArgs;
use super::parse::{one_of, pair};
use super::topology::TopologyArgs;
use crate::base::parallel;
use crate::cli::failure::Failure;
use crate::formats::source::Source;
use crate::options::choices::{Objective, Reach};
use crate::options::labels::LabelOptions;
use crate::options::scale::Scale;
use crate::options::settings::Options;
use crate::options::shared::Settings;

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

    /// Keep walls and branches in place: each region stays within this many cells of every block
    /// that it is in [default: off; 1 for maps at the automatic reach]
    #[arg(long, value_name = "CELLS|off", value_parser = parse_within, help_heading = "Topology")]
    within: Option<Within>,
    /// What to maximise
    #[arg(long, default_value_t, help_heading = "Search")]
    #[arg(value_parser = one_of(Objective::ALL, Objective::name))]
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
    #[arg(long, value_name = "auto|paper|N|XxY", help_heading = "Search")]
    #[arg(value_parser = parse_reach)]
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

/// The value of `--within`.
#[derive(Clone, Copy, Debug)]
enum Within {
    Cells(usize),
    Off,
}

impl SolveArgs {
    /// Refuses flags that do not go together, before any file is read.
    pub fn validate(&self) -> Result<(), Failure> {
        Ok(self.apply(Options::factor(1)).validate()?)
    }

    /// The options for shrinking the slices of `source`, with the defaults of its format.
    pub fn options(&self, scale: Scale, source: &Source) -> Options {
        let options = self.options_for_a_fixed_reach(scale, source);
        match source.within() {
            Some(cells) if self.within.is_none() && options.has_automatic_reach() => {
                options.within(cells)
            }
            _ => options,
        }
    }

    /// The same without a map's default for `--within`, which could then not give way.
    pub fn options_for_a_fixed_reach(&self, scale: Scale, source: &Source) -> Options {
        self.apply(Options::at(scale))
            .anchor(source.anchor())
            .border(self.topology.border(source))
    }

    /// The options of those of these flags that apply to labels and volumes.
    pub fn for_labels(&self, scale: Scale) -> LabelOptions {
        let mut options = LabelOptions::at(scale);
        self.apply_shared(&mut options.shared);
        options.border(self.topology.given_border())
    }

    /// Whether `--within` applies and cannot give way.
    pub fn has_hard_within(&self) -> bool {
        let options = self.apply(Options::factor(1));
        options.shared.within.is_some() && !options.has_automatic_reach()
    }

    /// The number of threads that may be busy at once.
    pub fn threads(&self) -> usize {
        parallel::threads(self.threads.unwrap_or(0))
    }

    /// Here and in [`apply`](Self::apply), a flag that is absent keeps the library's default.
    fn apply_shared(&self, settings: &mut Settings) {
        settings.connectivity = self.topology.connectivity;
        settings.allow_loss = self.allow_loss;
        settings.min_area = self.min_area.unwrap_or(settings.min_area);
        settings.time_limit = self.time_limit.unwrap_or(settings.time_limit);
        settings.threads = self.threads.unwrap_or(settings.threads);
        if let Some(Within::Cells(cells)) = self.within {
            settings.within = Some(cells);
        }
    }

    fn apply(&self, mut options: Options) -> Options {
        self.apply_shared(&mut options.shared);
        options.objective = self.objective;
        options.exact = self.exact;
        options.foreground_weight = self.foreground_weight.unwrap_or(options.foreground_weight);
        options.skeleton_bonus = self.skeleton_bonus.or(options.skeleton_bonus);
        options.reach = self.reach.unwrap_or(options.reach);
        options.max_reach = self.max_reach.or(options.max_reach);
        self.lab.apply(options)
    }
}

/// Leaves `arg` out of the help if it is one of `ids`, which a subcommand has no use for.
pub fn hide_among(ids: &[&str], arg: clap::Arg) -> clap::Arg {
    if ids.contains(&arg.get_id().as_str()) {
        arg.hide(true)
    } else {
        arg
    }
}

fn parse_reach(text: &str) -> Result<Reach, &'static str> {
    match text {
        "auto" => Ok(Reach::Auto),
        "paper" => Ok(Reach::Paper),
        _ => pair(text)
            .map(|(across, down)| Reach::Fixed(across, down))
            .ok_or("expected auto, paper, or pixels such as 2 or 2x1"),
    }
}

fn parse_within(text: &str) -> Result<Within, &'static str> {
    match text {
        "off" => Ok(Within::Off),
        _ => text
            .parse()
            .map(Within::Cells)
            .map_err(|_| "expected a number of cells, such as 1, or off"),
    }
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        // A time too long to represent is no limit at all.
        Ok(seconds) if seconds >= 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        _ => Err("expected seconds, 0 or more"),
    }
}

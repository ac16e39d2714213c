//! The flags of `toposhrink study`.

use std::path::PathBuf;

use toposhrink_encodings::Amo;

use super::configuration::Configuration;
use crate::cli::failure::Failure;
use crate::cli::flags::given::warn_of;
use crate::cli::flags::idle;
use crate::cli::flags::parse::{amo_parser, one_of};
use crate::cli::flags::read::ReadArgs;
use crate::cli::flags::scale::ScaleArgs;
use crate::cli::flags::solve::{SolveArgs, hide_among};
use crate::cli::table::TableStyle;
use crate::options::choices::Reach;
use crate::options::settings::Options;
use crate::options::variant::{Bounding, Encoding, Search, Solver};

/// Flags of the main command that a study fixes, or takes lists for.
const HIDDEN: [&str; 9] = [
    "encoding",
    "search",
    "solver",
    "amo",
    "bounding",
    "without",
    "exact",
    "allow_loss",
    "max_reach",
];

const BUILT_IN_SOLVERS: &[Solver] = if cfg!(feature = "cadical") {
    Solver::ALL
} else {
    &[Solver::Varisat]
};

#[derive(Debug, clap::Args)]
#[command(mut_args(|arg| hide_among(&HIDDEN, arg)))]
pub struct StudyArgs {
    /// Masks, or folders of them
    #[arg(required = true, value_name = "MASKS")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub scale: ScaleArgs,
    /// The encodings [default: all]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    #[arg(value_parser = one_of(Encoding::ALL, Encoding::name))]
    encodings: Vec<Encoding>,
    /// The searches [default: all]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    #[arg(value_parser = one_of(Search::ALL, Search::name))]
    searches: Vec<Search>,
    /// The solvers [default: all that are built in]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    #[arg(value_parser = one_of(Solver::ALL, Solver::name))]
    solvers: Vec<Solver>,
    /// The at-most-one encodings [default: auto]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = amo_parser())]
    amos: Vec<Amo>,
    /// The lazy encoding's ways with crowds of specks, in a column of their own [default: counting]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    #[arg(value_parser = one_of(Bounding::ALL, Bounding::name))]
    boundings: Vec<Bounding>,
    /// A row for each mask, instead of means over all of them
    #[arg(long)]
    pub each: bool,
    /// How to print the table
    #[arg(long, value_enum, default_value_t)]
    pub format: TableStyle,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub solve: SolveArgs,
}

impl StudyArgs {
    /// Refuses flags under which the results could not be compared.
    pub fn validate(&self) -> Result<(), Failure> {
        let solve = &self.solve;
        if solve.reach == Some(Reach::Auto) || solve.max_reach.is_some() {
            return Err(Failure::usage(
                "a study works at a fixed reach, so that all variants solve one problem",
            ));
        }
        if solve.allow_loss || !solve.lab.without.is_empty() {
            return Err(Failure::usage(
                "a study compares exact results, so it takes no --allow-loss or --without",
            ));
        }
        // A solver may have been left out of this build.
        for &solver in &self.solvers {
            Options::factor(1).solver(solver).validate()?;
        }
        solve.validate()
    }

    pub fn warn_of_idle_flags(&self, given: &clap::ArgMatches) {
        warn_of(given, &["exact"], "a study is always exact");
        idle::warn_of_weights(given, &[self.solve.objective]);
        idle::warn_of_values(given);
        let is_lazy = |configuration: &Configuration| configuration.encoding == Encoding::Lazy;
        if !self.configurations().iter().any(is_lazy) {
            warn_of(
                given,
                &["bounding", "boundings"],
                "it is for the lazy encoding",
            );
        }
    }

    /// Every combination of the parts chosen.
    pub fn configurations(&self) -> Vec<Configuration> {
        let lab = &self.solve.lab;
        let encodings = chosen(&self.encodings, lab.encoding, Encoding::ALL);
        let searches = chosen(&self.searches, lab.search, Search::ALL);
        let solvers = chosen(&self.solvers, lab.solver, BUILT_IN_SOLVERS);
        let amos = chosen(&self.amos, lab.amo, &[Amo::default()]);

        let boundings = chosen(&self.boundings, lab.bounding, &[]);

        let mut configurations = Vec::new();
        for &encoding in &encodings {
            for &search in &searches {
                for &solver in &solvers {
                    for &amo in &amos {
                        let plain = Configuration {
                            encoding,
                            search,
                            solver,
                            amo,
                            bounding: None,
                        };
                        configurations.extend(plain.with_each(&boundings));
                    }
                }
            }
        }
        configurations
    }
}

/// The values of a flag such as `--solvers` and of its singular, or `default` if neither is given.
fn chosen<T: Copy>(plural: &[T], singular: Option<T>, default: &[T]) -> Vec<T> {
    if plural.is_empty() && singular.is_none() {
        return default.to_vec();
    }
    plural.iter().copied().chain(singular).collect()
}

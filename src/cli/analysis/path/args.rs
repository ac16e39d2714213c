//! The flags of `toposhrink path`.

use std::path::PathBuf;

use crate::cli::flags::lab::without_proofs;
use crate::cli::flags::parse::{numbers, one_of};
use crate::cli::flags::read::ReadArgs;
use crate::cli::flags::scale::ScaleArgs;
use crate::cli::flags::solve::SolveArgs;
use crate::options::method::Method;
use crate::paths::route::{Point, Query};
use crate::paths::terrain::Walk;

const MAX_RANDOM_QUERIES: i64 = 10_000_000;

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("queries").required(true).args(["from", "random", "scen"]))]
#[command(mut_arg("proof", without_proofs))]
pub struct PathArgs {
    /// A mask or a map
    #[arg(value_name = "MASK")]
    pub input: PathBuf,
    #[command(flatten)]
    pub scale: ScaleArgs,
    /// The start, in pixels from the top left
    #[arg(long, value_name = "X,Y", value_parser = parse_point, requires = "to")]
    from: Option<Point>,
    /// The goal
    #[arg(long, value_name = "X,Y", value_parser = parse_point)]
    #[arg(conflicts_with_all = ["random", "scen"])]
    to: Option<Point>,
    /// Try this many random pairs of passable pixels
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=MAX_RANDOM_QUERIES))]
    pub random: Option<u32>,
    /// The seed of the random pairs
    #[arg(long, default_value_t, conflicts_with_all = ["from", "scen"])]
    pub seed: u64,
    /// Try the queries of a Moving AI scenario
    #[arg(long, value_name = "FILE")]
    pub scen: Option<PathBuf>,
    /// Also search the original round each route, for one that can really be walked
    #[arg(long)]
    pub refine: bool,
    /// The colour that routes run in [default: foreground; for maps the background, which is free
    /// space]
    #[arg(long, value_parser = one_of(Walk::ALL, Walk::name))]
    pub walk: Option<Walk>,
    /// A baseline to shrink with instead of the solver
    #[arg(long, default_value_t, value_parser = one_of(Method::ALL, Method::name))]
    pub method: Method,
    /// Draw the routes over the mask
    #[arg(long, value_name = "FILE")]
    pub draw: Option<PathBuf>,
    /// Print one line of JSON per scale
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub solve: SolveArgs,
}

impl PathArgs {
    /// The query of `--from` and `--to`.
    pub fn single_query(&self) -> Option<Query> {
        Some(Query::new(self.from?, self.to?))
    }
}

fn parse_point(text: &str) -> Result<Point, &'static str> {
    text.split_once(',')
        .and_then(|(x, y)| numbers(x, y))
        .ok_or("expected a column and a row, such as 120,45")
}

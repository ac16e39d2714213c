//! The flags of `toposhrink check`.

use std::path::PathBuf;

use crate::cli::flags::labels::LabelArgs;
use crate::cli::flags::read::ReadArgs;
use crate::cli::flags::scale::ScaleRequest;
use crate::cli::flags::topology::TopologyArgs;
use crate::result::report::{Report, report};

#[derive(Debug, clap::Args)]
pub struct CheckArgs {
    /// The original mask
    #[arg(value_name = "ORIGINAL")]
    pub original: PathBuf,
    /// The mask to compare with it, of any size; the metrics need it to be no larger
    #[arg(value_name = "SMALL")]
    pub small: PathBuf,
    /// The factors that made SMALL [default: the smallest that give its size, or else --stretch]
    #[arg(short, long, value_name = "N|AxB|AxBxC", value_parser = ScaleRequest::parse_factor)]
    pub factor: Option<ScaleRequest>,
    /// Spread SMALL evenly over ORIGINAL, as --size does
    #[arg(long, conflicts_with = "factor")]
    pub stretch: bool,
    /// Plot both persistence diagrams
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Print one line of JSON per slice
    #[arg(long)]
    pub json: bool,
    /// Add both persistence diagrams to the JSON
    #[arg(long, requires = "json")]
    pub diagrams: bool,
    #[command(flatten)]
    pub labels: LabelArgs,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub topology: TopologyArgs,
}

impl CheckArgs {
    /// The fields of JSON that say what was compared.
    pub fn report(&self, slice: Option<usize>) -> Report {
        report! { original: self.original.as_path(), small: self.small.as_path(), slice: slice }
    }
}

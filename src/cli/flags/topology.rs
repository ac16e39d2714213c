//! The flags that say what counts as a region.

use super::parse::one_of;
use crate::formats::source::Source;
use crate::options::choices::{Border, Connectivity};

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

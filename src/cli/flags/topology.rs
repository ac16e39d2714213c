//! The flags that say what counts as a region.

use clap::builder::{PossibleValuesParser, TypedValueParser};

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
    /// The foreground's connectivity, which in a volume is 26 or 6; the background has the other
    #[arg(long, default_value_t, value_parser = connectivity_parser())]
    pub connectivity: Connectivity,
}

impl TopologyArgs {
    /// The border for labels and volumes, which come from no map.
    pub fn given_border(&self) -> Border {
        self.border.unwrap_or_default()
    }

    /// The border asked for, or else the one that suits the file.
    pub fn border(&self, source: &Source) -> Border {
        self.border.unwrap_or(source.border())
    }
}

fn connectivity_parser() -> impl TypedValueParser<Value = Connectivity> {
    let by_name = |name: String| {
        if ["4", "6"].contains(&name.as_str()) {
            Connectivity::Four
        } else {
            Connectivity::Eight
        }
    };
    PossibleValuesParser::new(["4", "8", "6", "26"]).map(by_name)
}

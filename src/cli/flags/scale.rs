//! The flags that say how small: `-f` and `--size`.

use std::fmt;

use super::parse::{TIMES, pair};
use crate::options::settings::Options;

/// One output size, as it was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputScale {
    /// Across, then down.
    Factors(usize, usize),
    /// The width, then the height.
    Size(usize, usize),
}

impl OutputScale {
    /// Default options at this scale.
    pub fn options(self) -> Options {
        match self {
            Self::Factors(across, down) => Options::factors(across, down),
            Self::Size(width, height) => Options::size(width, height),
        }
    }

    /// Parses a value of `-f`.
    pub fn parse_factor(text: &str) -> Result<Self, &'static str> {
        match pair(text) {
            None => Err("expected a whole number such as 4, or two such as 4x2"),
            Some((0, _) | (_, 0)) => Err("a factor must be at least 1"),
            Some((across, down)) => Ok(Self::Factors(across, down)),
        }
    }

    /// Parses a value of `--size`, for which one number is not enough.
    fn parse_size(text: &str) -> Result<Self, &'static str> {
        const EXPECTED: &str = "expected a width and a height, such as 64x48";
        if !text.contains(TIMES) {
            return Err(EXPECTED);
        }
        match pair(text) {
            None => Err(EXPECTED),
            Some((0, _) | (_, 0)) => Err("a size must be at least 1x1"),
            Some((width, height)) => Ok(Self::Size(width, height)),
        }
    }
}

/// Writes the scale as its flag takes it.
impl fmt::Display for OutputScale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Factors(across, down) if across == down => f.pad(&across.to_string()),
            Self::Factors(x, y) | Self::Size(x, y) => f.pad(&format!("{x}x{y}")),
        }
    }
}

#[derive(Clone, Debug, clap::Args)]
#[group(required = true, multiple = false)]
pub struct ScaleArgs {
    /// Divide the sides by N, or the width by A and the height by B, rounding up; a list such as
    /// 2,4,8 gives each
    #[arg(short, long, value_name = "N|AxB", value_delimiter = ',')]
    #[arg(value_parser = OutputScale::parse_factor)]
    factor: Vec<OutputScale>,
    /// Shrink to exactly this size
    #[arg(long, value_name = "WxH", value_delimiter = ',', value_parser = OutputScale::parse_size)]
    size: Vec<OutputScale>,
}

impl ScaleArgs {
    /// The scales in the order given, each once. There is at least one.
    pub fn scales(&self) -> Vec<OutputScale> {
        let mut scales = Vec::new();
        for scale in self.factor.iter().chain(&self.size) {
            if !scales.contains(scale) {
                scales.push(*scale);
            }
        }
        scales
    }
}

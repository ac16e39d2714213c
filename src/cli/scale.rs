//! The flags that say how small: `-f` and `--size`.

use std::fmt;

use crate::options::settings::Options;

/// One output size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Factors(usize, usize),
    Size(usize, usize),
}

impl Scale {
    /// Default options at this scale.
    pub fn options(self) -> Options {
        match self {
            Self::Factors(across, down) => Options::factors(across, down),
            Self::Size(width, height) => Options::size(width, height),
        }
    }

    /// Parses a value of `-f`.
    pub fn parse_factor(text: &str) -> Result<Self, String> {
        match pair(text).ok_or("expected a whole number such as 4, or two such as 4x2")? {
            (0, _) | (_, 0) => Err("a factor must be at least 1".to_owned()),
            (across, down) => Ok(Self::Factors(across, down)),
        }
    }

    fn parse_size(text: &str) -> Result<Self, String> {
        match pair(text)
            .filter(|_| text.contains(TIMES))
            .ok_or("expected a width and a height, such as 64x48")?
        {
            (0, _) | (_, 0) => Err("a size must be at least 1x1".to_owned()),
            (width, height) => Ok(Self::Size(width, height)),
        }
    }
}

/// Writes the scale as its flag takes it.
impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Factors(across, down) if across == down => f.pad(&across.to_string()),
            Self::Factors(a, b) | Self::Size(a, b) => f.pad(&format!("{a}x{b}")),
        }
    }
}

const TIMES: [char; 3] = ['x', 'X', '×'];

/// Parses `AxB`, or `N` for `NxN`.
pub fn pair(text: &str) -> Option<(usize, usize)> {
    let (a, b) = text.split_once(TIMES).unwrap_or((text, text));
    a.trim().parse().ok().zip(b.trim().parse().ok())
}

#[derive(Clone, Debug, clap::Args)]
#[group(required = true, multiple = false)]
pub struct ScaleArgs {
    /// Divide the sides by N, or the width by A and the height by B, rounding up; a list such as
    /// 2,4,8 gives each
    #[arg(short, long, value_name = "N|AxB", value_delimiter = ',', value_parser = Scale::parse_factor)]
    factor: Vec<Scale>,
    /// Shrink to exactly this size
    #[arg(long, value_name = "WxH", value_delimiter = ',', value_parser = Scale::parse_size)]
    size: Vec<Scale>,
}

impl ScaleArgs {
    /// The scales in the order given, each once. There is at least one.
    pub fn scales(&self) -> Vec<Scale> {
        let mut scales = Vec::new();
        for scale in self.factor.iter().chain(&self.size) {
            if !scales.contains(scale) {
                scales.push(*scale);
            }
        }
        scales
    }
}

//! How small the output is to be.

use std::fmt;

/// Along x, y and z. A flat image has a depth of 1.
///
/// The engines see only the [`Grid`](crate::Grid) that this is turned into, whose blocks may have
/// any sides. So another way to ask for a grid needs a variant here and a case in `Grid::over`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scale {
    Factors([usize; 3]),
    Size([usize; 3]),
}

impl Scale {
    /// The same along x and y alone.
    pub fn flat(self) -> Self {
        match self {
            Self::Factors([x, y, _]) => Self::Factors([x, y, 1]),
            Self::Size([x, y, _]) => Self::Size([x, y, 1]),
        }
    }

    /// What is wrong with it, whatever the image. A mask's scale `is_flat`.
    pub fn fault(self, is_flat: bool) -> Option<&'static str> {
        match self {
            Self::Factors(factors) if factors.contains(&0) => Some("a factor must be at least 1"),
            Self::Size(size) if size.contains(&0) && is_flat => Some("a size must be at least 1x1"),
            Self::Size(size) if size.contains(&0) => Some("a size must be at least 1 on each side"),
            _ => None,
        }
    }
}

/// Writes the scale as its flag takes it, without a third number that is 1.
impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Factors([x, y, 1]) if x == y => f.pad(&x.to_string()),
            Self::Factors([x, y, 1]) | Self::Size([x, y, 1]) => f.pad(&format!("{x}x{y}")),
            Self::Factors([x, y, z]) | Self::Size([x, y, z]) => f.pad(&format!("{x}x{y}x{z}")),
        }
    }
}

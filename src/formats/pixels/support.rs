//! The kinds of pixel that a format can store.

use super::depth::Depth;
use super::layout::Channels;

/// What a format can store.
#[derive(Clone, Copy)]
pub struct Support {
    /// Narrowest first.
    pub depths: &'static [Depth],
    /// Fewest first.
    pub channels: &'static [Channels],
    pub palette: bool,
    /// Whether a palette entry, or one chosen colour, can be transparent.
    pub keyed: bool,
    /// Whether white is always 255, so that the values of a shallower image must be stretched.
    pub stretched: bool,
}

impl Support {
    /// A byte of grey, and nothing else.
    pub const GREY: Self = Self {
        depths: &[Depth::U8],
        channels: &[Channels::Grey],
        palette: false,
        keyed: false,
        stretched: false,
    };
}

//! What a caller can say about how to read a file.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::axes::Axes;
use crate::base::error::Error;

/// The magnitudes that are displayed in plain digits.
const WITHOUT_EXPONENT: Range<f64> = 1e-4..1e16;

/// A pixel value that is to count as foreground, or to be written.
///
/// It parses from a number, `#RRGGBB` or `opaque`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A grey level, a label id or a palette index.
    Integer(i128),
    /// A floating-point sample.
    Real(f64),
    /// Red, green and blue.
    Colour([u8; 3]),
    /// Any pixel that is more than half opaque.
    Opaque,
}

impl Value {
    pub(crate) fn is_nan(self) -> bool {
        matches!(self, Self::Real(real) if real.is_nan())
    }
}

impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        if text == "opaque" {
            Ok(Self::Opaque)
        } else if let Some(colour) = parse_colour(text) {
            Ok(Self::Colour(colour))
        } else if let Ok(integer) = text.parse() {
            Ok(Self::Integer(integer))
        } else if let Ok(real) = text.parse() {
            Ok(Self::Real(real))
        } else {
            Err(Error::InvalidOption(format!(
                "{text:?} is not a number, #RRGGBB or opaque"
            )))
        }
    }
}

/// The red, green and blue of `#RRGGBB`.
fn parse_colour(text: &str) -> Option<[u8; 3]> {
    let hex = text.strip_prefix('#')?;
    if hex.len() != 6 || !hex.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return None;
    }
    let [_, colour @ ..] = u32::from_str_radix(hex, 16).ok()?.to_be_bytes();
    Some(colour)
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => write!(f, "{value}"),
            Self::Real(value) if *value != 0.0 && !WITHOUT_EXPONENT.contains(&value.abs()) => {
                write!(f, "{value:e}")
            }
            Self::Real(value) => write!(f, "{value}"),
            Self::Colour([red, green, blue]) => write!(f, "#{red:02X}{green:02X}{blue:02X}"),
            Self::Opaque => f.write_str("opaque"),
        }
    }
}

/// Which pixels the caller wants as foreground.
#[derive(Clone, Debug)]
pub(super) enum Selection {
    Automatic,
    Values(Vec<Value>),
    Above(f64),
}

/// How pixels become a mask. By default the foreground is found by the procedure of
/// [`Rule`](super::Rule).
#[derive(Clone, Debug)]
#[must_use]
pub struct ReadOptions {
    pub(super) selection: Selection,
    pub(super) invert: bool,
    pub(super) max_pixels: u64,
    pub(super) keywords: bool,
    pub(super) trusts_labels: bool,
    pub(super) axes: Option<Axes>,
    /// Background, then foreground.
    pub(super) values: Option<[Value; 2]>,
    pub(super) background: Option<Vec<Value>>,
    pub(super) volume: bool,
    /// Whether a palette of greys gives its indices, and not those greys.
    pub(super) keeps_indices: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            selection: Selection::Automatic,
            invert: false,
            max_pixels: Self::DEFAULT_MAX_PIXELS,
            keywords: false,
            trusts_labels: false,
            axes: None,
            values: None,
            background: None,
            volume: false,
            keeps_indices: false,
        }
    }
}

impl ReadOptions {
    /// The pixel limit unless one is set.
    pub const DEFAULT_MAX_PIXELS: u64 = 2_000_000_000;

    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The foreground is the pixels that have one of `values`. This replaces any threshold.
    pub fn foreground(self, values: impl IntoIterator<Item = Value>) -> Self {
        Self {
            selection: Selection::Values(values.into_iter().collect()),
            ..self
        }
    }

    /// The foreground is the pixels above `level`, at the file's own depth. This replaces any
    /// values.
    pub fn threshold(self, level: f64) -> Self {
        Self {
            selection: Selection::Above(level),
            ..self
        }
    }

    /// Swap foreground and background, after they are decided. Default: `false`.
    pub fn invert(self, invert: bool) -> Self {
        Self { invert, ..self }
    }

    /// The most pixels that a file's header may claim, over all its slices.
    pub fn max_pixels(self, max_pixels: u64) -> Self {
        Self { max_pixels, ..self }
    }

    /// What each axis of the file is. By default its format and its shape say.
    /// [`binarize`](super::binarize), which is given rows and columns, takes no notice.
    pub fn axes(self, axes: Axes) -> Self {
        Self {
            axes: Some(axes),
            ..self
        }
    }

    /// The two numbers, or the two colours, in which [`Source::write`](super::Source::write) stores
    /// a result, in the narrowest type that holds them. By default they are the input's own.
    pub fn values(self, background: Value, foreground: Value) -> Self {
        Self {
            values: Some([background, foreground]),
            ..self
        }
    }

    /// For [`read_labels`](super::read_labels): the ids or colours that are background, besides
    /// missing data. With none, every id is a label. Default: 0.
    pub fn background(self, values: impl IntoIterator<Item = Value>) -> Self {
        Self {
            background: Some(values.into_iter().collect()),
            ..self
        }
    }

    /// For [`read_labels`](super::read_labels): take the slices along z as one volume. Default:
    /// `false`.
    pub fn volume(self, volume: bool) -> Self {
        Self { volume, ..self }
    }

    /// For [`read_labels`](super::read_labels) and [`labels_in`](super::labels_in): take whole
    /// numbers for ids even where they look like a photograph. Default: `false`.
    pub fn trust_labels(self, trusts_labels: bool) -> Self {
        Self {
            trusts_labels,
            ..self
        }
    }

    fn named_values(&self) -> &[Value] {
        match &self.selection {
            Selection::Values(values) => values,
            Selection::Automatic | Selection::Above(_) => &[],
        }
    }

    pub(super) fn names_nan(&self) -> bool {
        self.named_values().iter().any(|value| value.is_nan())
    }

    pub(super) fn names_fraction(&self) -> bool {
        self.named_values()
            .iter()
            .any(|value| matches!(value, Value::Real(real) if real.fract().abs() > 0.0))
    }

    /// Whether the foreground is named by what only a colour picture has.
    pub(super) fn names_colour(&self) -> bool {
        self.named_values()
            .iter()
            .any(|value| matches!(value, Value::Colour(_) | Value::Opaque))
    }

    /// Make the errors of [`binarize`](super::binarize) name these options, as in `threshold`,
    /// rather than the command's flags. Default: `false`.
    pub fn keywords(self, keywords: bool) -> Self {
        Self { keywords, ..self }
    }

    /// For the Python binding: the labels are a result of this library's, and so are no photograph
    /// however dense they are.
    #[doc(hidden)]
    pub fn own_result(self, is_own_result: bool) -> Self {
        let trusts_labels = self.trusts_labels || is_own_result;
        self.trust_labels(trusts_labels)
    }

    /// The option `name` as a message spells it.
    pub(super) fn spell(&self, name: &str) -> String {
        if self.keywords {
            format!("`{name}`")
        } else {
            format!("--{}", name.replace('_', "-"))
        }
    }
}

//! The account of how a foreground was decided.

use std::fmt;

/// The step that decided the foreground. Without options, the first that applies is taken, from
/// [`Rule::Alpha`] to [`Rule::Labels`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Only alpha varies: the more opaque pixels.
    Alpha,
    /// There is one value: nothing if it is zero, or else everything.
    OneValue,
    /// There are two values or colours: the brighter.
    Brighter,
    /// A lossy or anti-aliased mask, with nearly all pixels at two ends and the rest in thin
    /// fringes: the upper half.
    UpperHalf,
    /// Label ids, in flat patches on zero: all but zero.
    Labels,
    /// The values of [`ReadOptions::foreground`](crate::formats::ReadOptions::foreground).
    Values,
    /// The pixels above [`ReadOptions::threshold`](crate::formats::ReadOptions::threshold).
    Threshold,
    /// A map: whatever is not free.
    Obstacles,
}

/// How the foreground was decided. It displays as a phrase, such as
/// `255, the brighter of two values`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The step that decided.
    pub rule: Rule,
    /// Whether the outcome was then inverted.
    pub inverted: bool,
    /// What else a person should be told.
    pub notes: Vec<String>,
    phrase: String,
}

impl Reading {
    pub(super) fn new(rule: Rule, phrase: impl Into<String>) -> Self {
        Self {
            rule,
            inverted: false,
            notes: Vec::new(),
            phrase: phrase.into(),
        }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.inverted {
            write!(f, "the inverse of {}", self.phrase)
        } else {
            f.write_str(&self.phrase)
        }
    }
}

//! Literals that may be constants, so that encodings fold what is known as they write.

use std::ops::Not;

use rustsat::types::Lit;
use smallvec::SmallVec;

/// A truth value that is known already, or that a literal stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bit {
    /// Known.
    Fixed(bool),
    /// Up to the solver.
    Open(Lit),
}

impl Bit {
    /// Known to be true.
    pub const TRUE: Self = Self::Fixed(true);
    /// Known to be false.
    pub const FALSE: Self = Self::Fixed(false);

    /// The literal, unless the value is known.
    #[inline]
    #[must_use]
    pub fn literal(self) -> Option<Lit> {
        match self {
            Self::Fixed(_) => None,
            Self::Open(literal) => Some(literal),
        }
    }

    /// The value in a model that gives `value_of` each literal.
    #[inline]
    pub fn value(self, value_of: impl FnOnce(Lit) -> bool) -> bool {
        self.literal().map_or(self == Self::TRUE, value_of)
    }

    /// The literals of a clause, or `None` if a constant satisfies it.
    #[inline]
    pub(crate) fn fold(clause: impl IntoIterator<Item = Self>) -> Option<SmallVec<[Lit; 4]>> {
        clause
            .into_iter()
            .filter(|&bit| bit != Self::FALSE)
            .map(Self::literal)
            .collect()
    }
}

impl Not for Bit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        match self {
            Self::Fixed(value) => Self::Fixed(!value),
            Self::Open(literal) => Self::Open(!literal),
        }
    }
}

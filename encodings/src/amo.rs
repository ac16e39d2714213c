//! At most one of some literals.

use rustsat::OutOfMemory;
use rustsat::encodings::am1::{Encode, Ladder, Pairwise};
use rustsat::types::Lit;

use crate::Formula;

/// An encoding of "at most one".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Amo {
    /// Pairwise for up to six literals, and a ladder beyond.
    #[default]
    Auto,
}

impl Amo {
    /// Adds clauses that let at most one of `literals` be true.
    ///
    /// # Errors
    /// If the clauses do not fit in memory.
    pub fn encode(self, literals: &[Lit], formula: &mut Formula) -> Result<(), OutOfMemory> {
        let (literals, Formula { clauses, variables }) = (literals.to_vec(), formula);
        match self {
            Self::Auto if literals.len() <= 6 => Pairwise::from(literals).encode(clauses, variables),
            Self::Auto => Ladder::from(literals).encode(clauses, variables),
        }
    }
}

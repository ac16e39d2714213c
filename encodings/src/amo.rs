//! At most one of some literals, by rustsat's encodings.

use std::fmt;

use rustsat::OutOfMemory;
use rustsat::encodings::am1::{Bimander, Bitwise, Commander, Encode, Ladder, Pairwise, TwoProduct};
use rustsat::types::Lit;

use crate::formula::Formula;

/// The most literals for which [`Amo::Auto`] is pairwise.
const FEW: usize = 6;

/// An encoding of "at most one".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Amo {
    /// Pairwise for up to six literals, and a ladder beyond.
    #[default]
    Auto,
    /// A clause for each pair, and no new variable.
    Pairwise,
    /// A chain of new variables that switches at the true literal.
    Ladder,
    /// New variables that spell the true literal's index in binary.
    Bitwise,
    /// Groups of four, each with a commander, of which at most one is true.
    Commander,
    /// Groups of four, with the true literal's group spelt in binary.
    Bimander,
    /// A square of literals with at most one row and one column in use.
    TwoProduct,
}

impl Amo {
    /// Every value.
    pub const ALL: &'static [Self] = &[
        Self::Auto,
        Self::Pairwise,
        Self::Ladder,
        Self::Bitwise,
        Self::Commander,
        Self::Bimander,
        Self::TwoProduct,
    ];

    /// The name on the command line and in reports.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Pairwise => "pairwise",
            Self::Ladder => "ladder",
            Self::Bitwise => "bitwise",
            Self::Commander => "commander",
            Self::Bimander => "bimander",
            Self::TwoProduct => "two-product",
        }
    }

    /// Adds clauses that let at most one of `literals` be true.
    ///
    /// # Errors
    /// If the clauses do not fit in memory.
    #[doc(hidden)]
    pub fn encode(self, literals: &[Lit], formula: &mut Formula) -> Result<(), OutOfMemory> {
        let literals = literals.to_vec();
        let Formula { clauses, variables } = formula;
        match self {
            Self::Auto if literals.len() <= FEW => {
                Pairwise::from(literals).encode(clauses, variables)
            }
            Self::Pairwise => Pairwise::from(literals).encode(clauses, variables),
            Self::Auto | Self::Ladder => Ladder::from(literals).encode(clauses, variables),
            Self::Bitwise => Bitwise::from(literals).encode(clauses, variables),
            Self::Commander => <Commander>::from(literals).encode(clauses, variables),
            Self::Bimander => <Bimander>::from(literals).encode(clauses, variables),
            Self::TwoProduct => <TwoProduct>::from(literals).encode(clauses, variables),
        }
    }
}

impl fmt::Display for Amo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[cfg(test)]
mod tests {
    use rustsat::instances::ManageVars;

    use super::*;

    #[test]
    fn every_encoding_allows_exactly_the_assignments_with_at_most_one() {
        for (&amo, inputs) in Amo::ALL
            .iter()
            .flat_map(|amo| (0..=7).map(move |inputs| (amo, inputs)))
        {
            let mut formula = Formula::default();
            let literals: Vec<Lit> = (0..inputs).map(|_| formula.fresh()).collect();
            amo.encode(&literals, &mut formula).unwrap();
            let mut allowed = vec![false; 1 << inputs];
            for bits in 0..1_usize << formula.variables.n_used() {
                let holds = |literal: &Lit| (bits >> literal.vidx() & 1 == 1) == literal.is_pos();
                allowed[bits % (1 << inputs)] |= formula
                    .clauses
                    .iter()
                    .all(|clause| clause.iter().any(holds));
            }
            let expected: Vec<bool> = (0..1_usize << inputs)
                .map(|bits| bits.count_ones() <= 1)
                .collect();
            assert_eq!(allowed, expected, "{amo} on {inputs} literals");
        }
    }
}

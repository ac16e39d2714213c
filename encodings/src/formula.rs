//! Where encodings write their clauses.

use rustsat::instances::{BasicVarManager, Cnf, ManageVars};
use rustsat::types::{Clause, Lit};

use crate::bit::Bit;

/// Clauses on their way to a solver or a file, and the source of their variables.
#[derive(Debug, Default)]
pub struct Formula {
    /// The clauses not yet taken.
    pub clauses: Cnf,
    /// The variables given out so far.
    pub variables: BasicVarManager,
}

impl Formula {
    /// A new variable's positive literal.
    #[inline]
    pub fn fresh(&mut self) -> Lit {
        self.variables.new_lit()
    }

    /// Adds a clause.
    #[inline]
    pub fn add(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.clauses
            .add_clause(literals.into_iter().collect::<Clause>());
    }

    /// Adds a clause without its false constants, or nothing if it has a true one.
    #[inline]
    pub fn require(&mut self, bits: impl IntoIterator<Item = Bit>) {
        if let Some(literals) = Bit::fold(bits) {
            self.add(literals);
        }
    }

    /// A bit that is true exactly when all of `bits` are. It is new only if two of them are open.
    pub fn all(&mut self, bits: &[Bit]) -> Bit {
        let failures = Bit::fold(bits.iter().map(|&bit| !bit));
        match failures.as_deref() {
            None => Bit::FALSE,
            Some([]) => Bit::TRUE,
            Some(&[only]) => Bit::Open(!only),
            Some(failures) => {
                let all = self.fresh();
                for &failure in failures.iter() {
                    self.add([!all, !failure]);
                }
                self.add(failures.iter().copied().chain([all]));
                Bit::Open(all)
            }
        }
    }

    /// A bit that is true exactly when `a` and `b` differ.
    pub fn differ(&mut self, a: Bit, b: Bit) -> Bit {
        if let (Bit::Fixed(flip), other) | (other, Bit::Fixed(flip)) = (a, b) {
            return if flip { !other } else { other };
        }
        let sum = Bit::Open(self.fresh());
        self.require([a, b, !sum]);
        self.require([!a, !b, !sum]);
        self.require([a, !b, sum]);
        self.require([!a, b, sum]);
        sum
    }
}

//! Where encodings write their clauses.

use rustsat::instances::{BasicVarManager, Cnf, ManageVars};
use rustsat::types::{Clause, Lit};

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
        self.clauses.add_clause(literals.into_iter().collect::<Clause>());
    }
}

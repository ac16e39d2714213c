//! The options that swap parts of the engine.

use toposhrink_encodings::Amo;

use super::settings::Options;
use super::variant::{Bounding, Encoding, Family, Search, Solver};

/// The choices of the [`lab`](crate::lab).
impl Options {
    /// How the rules become clauses. Default: [`Encoding::Lazy`].
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.variant.encoding = encoding;
        self
    }

    /// The MaxSAT search. Default: [`Search::CoreGuided`].
    pub fn search(mut self, search: Search) -> Self {
        self.variant.search = search;
        self
    }

    /// The SAT solver. Default: [`Solver::Cadical`] if it is built in.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.variant.solver = solver;
        self
    }

    /// How a cell is kept to one region. Default: [`Amo::Auto`].
    pub fn amo(mut self, amo: Amo) -> Self {
        self.variant.amo = amo;
        self
    }

    /// How the lazy encoding reasons about crowds of specks. Default: [`Bounding::Counting`].
    pub fn bounding(mut self, bounding: Bounding) -> Self {
        self.variant.bounding = bounding;
        self
    }

    /// Switches off a family of constraints in a whole-image [`Encoding`], to see what it is for.
    /// The result is [`Unguaranteed`](crate::Status::Unguaranteed). Each call adds a family.
    pub fn without(mut self, family: Family) -> Self {
        let families = &mut self.variant.families;
        match family {
            Family::Coverage => families.coverage = false,
            Family::NonEmptiness => families.non_emptiness = false,
            Family::Incompatibility => families.incompatibility = false,
            Family::Boundary => families.boundary = false,
        }
        self
    }
}

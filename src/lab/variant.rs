//! The parts of the engine that can be swapped.

use toposhrink_encodings::Amo;

use crate::options::named;

/// How the best answer to a set of clauses is sought.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Search {
    /// OLL, which raises a lower bound on the cost one unsatisfiable core at a time.
    #[default]
    CoreGuided,
}
named!(Search, "the search", { CoreGuided => "core-guided" });

/// The SAT solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// CaDiCaL, the default. It needs the `cadical` feature.
    Cadical,
    /// varisat, in pure Rust, and the default without that feature. It has no budgets and cannot be
    /// interrupted, so it implies an exact search, and the time limit is checked only between calls.
    Varisat,
}
named!(Solver, "the solver", { Cadical => "cadical", Varisat => "varisat" });

impl Default for Solver {
    fn default() -> Self {
        if cfg!(feature = "cadical") { Self::Cadical } else { Self::Varisat }
    }
}

/// One choice of each part.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variant {
    pub search: Search,
    pub solver: Solver,
    pub amo: Amo,
}

//! The parts of the engine that can be swapped.

use toposhrink_encodings::Amo;
use toposhrink_encodings::whole::Families;

use crate::base::named::named;
use crate::base::parse::parsed_by_name;

/// How the rules become clauses.
///
/// All but [`Lazy`](Self::Lazy) write the whole image as one formula at a fixed reach, and take
/// [`Reach::Auto`](crate::Reach::Auto) to mean the paper's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// The main engine: separator cuts, written only where a labelling breaks them.
    #[default]
    Lazy,
    /// The paper's model: each boundary is one loop of corners, with order-encoded distances. It
    /// needs [`Border::Background`](crate::Border::Background).
    CornerOrder,
    /// The same, with distances in binary.
    CornerBinary,
    /// Each cell has a parent nearer its region's root, with order-encoded depths.
    Tree,
}
named!(Encoding, {
    Lazy => "lazy",
    CornerOrder => "corner-order",
    CornerBinary => "corner-binary",
    Tree => "tree",
});
parsed_by_name!(Encoding, "the encoding");

/// How the best answer to a set of clauses is sought.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Search {
    /// OLL, which raises a lower bound on the cost one unsatisfiable core at a time.
    #[default]
    CoreGuided,
    /// Ask for a cheaper model until there is none, under an incremental pseudo-Boolean bound.
    Linear,
}
named!(Search, {
    CoreGuided => "core-guided",
    Linear => "linear",
});
parsed_by_name!(Search, "the search");

/// How the lazy encoding reasons about specks that compete for cells. It has no bearing on the
/// others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bounding {
    /// Each region of a crowd has a first cell, which no other of its colour touches.
    #[default]
    Counting,
    /// Each region of a crowd has a square or a domino of its own, in one tiling of the grid.
    Packing,
    /// By unsatisfiable cores alone.
    Cores,
}

named!(Bounding, {
    Counting => "counting",
    Packing => "packing",
    Cores => "cores",
});
parsed_by_name!(Bounding, "the bounding");

/// The SAT solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// CaDiCaL, the default. It needs the `cadical` feature.
    Cadical,
    /// varisat, in pure Rust, and the default without that feature. It has no budgets, so it
    /// implies an exact search. It checks the time limit whenever it has learnt a few more clauses.
    Varisat,
}
named!(Solver, {
    Cadical => "cadical",
    Varisat => "varisat",
});
parsed_by_name!(Solver, "the solver");

impl Default for Solver {
    fn default() -> Self {
        if cfg!(feature = "cadical") {
            Self::Cadical
        } else {
            Self::Varisat
        }
    }
}

/// One of the paper's four families of constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Each cell takes exactly one region.
    Coverage,
    /// Each region has a cell.
    NonEmptiness,
    /// Neighbours hold regions that may touch.
    Incompatibility,
    /// Each boundary is one loop; that is, each region is connected.
    Boundary,
}
named!(Family, {
    Coverage => "coverage",
    NonEmptiness => "non-emptiness",
    Incompatibility => "incompatibility",
    Boundary => "boundary",
});
parsed_by_name!(Family, "the family");

/// One choice of each part.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variant {
    pub encoding: Encoding,
    pub search: Search,
    pub solver: Solver,
    pub amo: Amo,
    pub bounding: Bounding,
    pub families: Families,
}

impl Variant {
    pub fn is_ablated(&self) -> bool {
        self.families != Families::ALL
    }
}

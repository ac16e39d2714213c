//! The rules of a valid labelling, written down only where some labelling breaks them.
//!
//! Every [`Rule`] holds in every valid labelling of the candidates that it was made from, so any
//! set of rules is a relaxation of the problem. An [`Inspector`] finds at least one broken rule in
//! every labelling that is not valid, so solving, inspecting and adding ends at an optimum.

pub(crate) mod anchor;
pub(crate) mod gaps;
pub(crate) mod inspect;
pub(crate) mod pieces;
pub(crate) mod rule;
pub(crate) mod separate;

pub use inspect::Inspector;
pub use pieces::{Clash, Piece, Pieces};
pub use rule::{Choice, Cut, Implication, Rule, Side};

use crate::cell::Cell;
use crate::regions::RegionId;

/// The regions that each cell may take. The methods take `&mut self` so that answers can be worked
/// out on demand. An edge cell lists only regions that are
/// [allowed there](crate::RegionTree::allowed_on_edge).
pub trait Candidates {
    /// The candidates of `cell`, which lies inside the grid. There is at least one.
    fn of(&mut self, cell: Cell) -> &[RegionId];

    /// Every cell that has `region` as a candidate.
    fn cells_of(&mut self, region: RegionId) -> Vec<Cell>;

    /// What `cell` gains by taking its candidate `region` instead of its best other candidate. It
    /// guides the choice among valid rules, and has no bearing on their validity.
    fn hold(&mut self, cell: Cell, region: RegionId) -> i64;
}

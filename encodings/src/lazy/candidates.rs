//! What the rules need to know of the cells.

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

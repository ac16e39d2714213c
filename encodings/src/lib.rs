//! The labelling problem behind toposhrink, and the ways to write it as clauses.
//!
//! The crate knows no files, pixels or solver.

mod forest;
mod regions;
mod runs;

pub use forest::Forest;
pub use regions::{Node, RegionId, RegionTree};
pub use runs::{Run, Runs};

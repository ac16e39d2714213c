//! The labelling problem behind toposhrink, and the ways to write it as clauses.
//!
//! The crate knows no files, pixels or solver.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod amo;
mod bit;
mod cell;
mod forest;
mod formula;
pub mod lazy;
mod regions;
mod runs;
mod simple;
mod tiles;
pub mod whole;

pub use amo::Amo;
pub use bit::Bit;
pub use cell::{Cell, Rect};
pub use forest::Forest;
pub use formula::Formula;
pub use regions::{Node, RegionId, RegionTree};
pub use runs::{Run, Runs};
pub use simple::is_simple;
pub use tiles::Tiles;

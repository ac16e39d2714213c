//! The whole image as one formula.
//!
//! Every encoding starts from the same [`Cover`]: a bit for each candidate of each cell, and
//! clauses for the rules that look no further than a cell's neighbours. They differ in how they say
//! that each region is connected, which is the job of an [`Encoder`].

pub(crate) mod corner;
pub(crate) mod cover;
pub(crate) mod cuts;
pub(crate) mod table;
pub(crate) mod tree;

use rustsat::OutOfMemory;

pub use self::corner::{Corner, Distance, Rise};
pub use self::cover::{Cover, Families};
pub use self::cuts::Cuts;
pub use self::table::Table;
pub use self::tree::Tree;
use crate::formula::Formula;
use crate::runs::Runs;

/// A way to say that each region's cells are connected.
///
/// An encoder is made from a [`Cover`], in time and memory proportional to the cover's, so that a
/// formula can be refused by its [`size`](Self::size) before it is written. Given the cover's own
/// clauses, every valid labelling must extend to a model of all that the encoder ever writes, and
/// a model that [`refine`](Self::refine) lets pass must be a valid labelling.
pub trait Encoder {
    /// About how many clauses [`write`](Self::write) adds.
    fn size(&self) -> u64;

    /// Adds the clauses that are needed from the start.
    ///
    /// # Errors
    /// If they do not fit in memory.
    fn write(&mut self, cover: &Cover, formula: &mut Formula) -> Result<(), OutOfMemory>;

    /// Adds clauses that exclude `labels`, which a model gave, unless it is valid. Says whether it
    /// added any. An encoding that is complete from the start has none to add.
    fn refine(&mut self, _cover: &Cover, _labels: &Runs, _formula: &mut Formula) -> bool {
        false
    }

    /// What [`write`](Self::write) left to an integer program, instead of writing it as clauses.
    fn rises(&self) -> &[Rise] {
        &[]
    }
}

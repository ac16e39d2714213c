//! What every encoding of connectivity provides.

use rustsat::OutOfMemory;
use rustsat::types::Clause;

use super::cover::Cover;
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

/// Integer `to` is above integer `from` unless one of some literals is true.
#[derive(Clone, Debug)]
pub struct Rise {
    /// The number of the lower integer.
    pub from: usize,
    /// The number of the higher integer.
    pub to: usize,
    /// Both are at least zero and below this.
    pub bound: usize,
    /// What excuses it. No variable comes twice.
    pub unless: Clause,
}

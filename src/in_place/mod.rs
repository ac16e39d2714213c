//! The engine that shrinks in place: pooling in which as much as possible survives.
//!
//! Every cell holds something that has a pixel in its block, and the IoU stays within a budget of
//! the best that this allows. Both hold after every step, so there is always a result.
//!
//! `choices` lists what each cell can hold. `seat` gives as many ids as possible a cell, by a
//! `matching`. `mend` then makes objects whole on a `board`, which keeps count of their `pieces`: it
//! can `place` a lost one, `part` two that touch and `join` one that is split, in a `draft`
//! that says what each change will cost. `bound` says how many could be whole at most.

mod board;
mod bound;
mod choices;
mod draft;
pub(crate) mod engine;
mod groups;
mod join;
mod lattice;
mod matching;
mod mend;
mod objects;
mod part;
mod pieces;
mod place;
mod seat;
#[cfg(test)]
mod tests;

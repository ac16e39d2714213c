//! The verifier. Every result passes through it, in release builds too.
//!
//! It labels the input and the output afresh with its own code, and asks the engine only for its
//! claim: which input region each cell stands for, and at what reach.

pub(crate) mod claim;
pub(crate) mod compare;
pub(crate) mod components;
pub(crate) mod gap;
pub(crate) mod in_place;
pub(crate) mod labels;
mod matching;
mod peel;
mod sets;
pub(crate) mod shape;

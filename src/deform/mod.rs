//! The engine for label images and volumes: shrinking by deformation.
//!
//! A pass pairs up neighbouring slabs along one axis, makes the two pixels of each pair equal by
//! moves that keep the guarantee, and drops one slab of each pair, which changes no topology.
//! Passes follow each other until the size is reached, and then the small image is polished. The
//! image is valid all along, so nothing needs repair.
//!
//! `field` holds the pixels and `ledger` the contacts, and `moves` has the rules. `schedule` orders
//! the passes. A `pass` tries the flips of its `pairing`, then makes `room` until that is
//! done or comes to a `stall`, and may have to `force`.
//! `attempt` runs all the passes and then `polish`, and `boxed` runs one of these in a box of an
//! image that is shrunk in tiles. `realign` is a last resort for images that are too tight to move.

mod attempt;
pub(crate) mod boxed;
mod deficit;
pub(crate) mod engine;
pub(crate) mod field;
mod force;
mod homes;
mod ledger;
mod moves;
pub(crate) mod pairing;
mod pass;
mod patch;
mod polish;
mod realign;
mod regrow;
mod room;
pub(crate) mod schedule;
mod stall;
#[cfg(test)]
mod tests;
mod within;

//! The verifier for label images and volumes.
//!
//! The guarantee has three rules:
//!
//! 1. Each label's mask has the same tree of components and holes. In a volume each of those has
//!    the same Euler characteristic too.
//! 2. The same pairs of regions share a face, the background included.
//! 3. Labelled regions that did not touch, even at a corner, still do not.
//!
//! [`Invariants`](invariants::Invariants) measures all that in one image, from its pixels alone. `claim`
//! holds those of two images against each other region for region, given which became which. `compare`
//! needs to be told nothing, and lists what differs. `rim` checks one box of an image that is too
//! large to measure whole, and `handover` what is then made of that box.

pub(crate) mod background;
pub(crate) mod claim;
pub(crate) mod compare;
mod complement;
pub(crate) mod difference;
mod euler;
mod graph;
pub(crate) mod handover;
pub(crate) mod invariants;
pub(crate) mod locate;
mod loops;
mod meet;
pub(crate) mod overlap;
mod pair;
mod partners;
mod refinement;
pub(crate) mod regions;
pub(crate) mod rim;
mod search;
mod tally;
#[cfg(test)]
mod tests;
mod tree;

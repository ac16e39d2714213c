//! The rules of a valid labelling, written down only where some labelling breaks them.
//!
//! Every [`Rule`] holds in every valid labelling of the candidates that it was made from, so any
//! set of rules is a relaxation of the problem. An [`Inspector`] finds at least one broken rule in
//! every labelling that is not valid, so solving, inspecting and adding ends at an optimum.

mod anchor;
pub(crate) mod candidates;
mod gaps;
pub(crate) mod inspect;
pub(crate) mod pieces;
pub(crate) mod rule;
mod separate;
#[cfg(test)]
mod tests;
mod tuning;

pub use candidates::Candidates;
pub use inspect::Inspector;
pub use pieces::{Clash, Piece, Pieces};
pub use rule::{Choice, Cut, Demand, Implication, Rule, Side};

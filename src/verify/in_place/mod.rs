//! The verifier for results in place. It is told nothing by the engine.
//!
//! `blocks` counts what lies under each cell. From that, `measure` finds the cells that have moved
//! and the best IoU that any picture in place can have, and `objects` which of those are whole. `kept`
//! is what they find.

mod blocks;
pub(crate) mod kept;
pub(crate) mod measure;
mod objects;
#[cfg(test)]
mod tests;

//! Multiple-choice problems: pick one atom from each group, at least cost, under implications.
//!
//! An engine states an `instance` and may keep adding to it. A small one is solved by `branch`, and
//! any other in a MaxSAT `session`. Where there is no solution, `cores` says what is to blame.

pub(crate) mod branch;
pub(crate) mod cores;
mod encode;
pub(crate) mod instance;
pub(crate) mod session;

//! The lab: every variant against brute force and proven optima, and the ways in and out of it.

#[path = "../engine/case.rs"]
#[allow(dead_code, reason = "the engine's tests use the rest")]
mod case;
#[path = "../oracle/mod.rs"]
mod oracle;

mod ablation;
mod agreement;
#[cfg(feature = "cli")]
mod command;
mod exchange;
mod limits;
#[cfg(feature = "formats")]
mod optima;
mod variants;

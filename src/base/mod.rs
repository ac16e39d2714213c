//! What every part needs: errors, stopping, threads, and the words of reports.

pub(crate) mod error;
pub(crate) mod fraction;
pub(crate) mod heat;
pub(crate) mod memory;
pub(crate) mod named;
pub(crate) mod parallel;
pub(crate) mod parse;
pub(crate) mod place;
pub(crate) mod progress;
pub(crate) mod region;
pub(crate) mod remaining;
pub(crate) mod statistics;
pub(crate) mod stop;
pub(crate) mod tuning;

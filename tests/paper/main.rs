//! The baselines, the metrics, the shortest paths, and the commands that use them.

mod baselines;
#[cfg(feature = "cli")]
mod binary;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
#[path = "../oracle/shared.rs"]
mod data;
#[cfg(feature = "cli")]
mod datasets;
mod metrics;
mod paths;
mod scenario;
mod shapes;

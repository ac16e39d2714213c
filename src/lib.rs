//! Make a binary image smaller without changing its topology.
#![deny(unsafe_code)]
#![warn(missing_docs)]

mod baselines;
mod blocks;
mod certify;
#[cfg(feature = "cli")]
pub mod cli;
mod counting;
mod error;
#[cfg(feature = "formats")]
pub mod formats;
mod grid;
pub mod lab;
mod mask;
mod maxsat;
pub mod metrics;
mod objective;
mod options;
mod parallel;
pub mod paths;
mod pipeline;
mod problem;
mod reach;
mod regions;
mod rooting;
mod sat;
mod search;
mod shrunk;
mod simplify;
mod skeleton;
mod stop;
mod verify;

pub use baselines::Method;
pub use error::{Error, Infeasibility, Shortfall};
pub use grid::Grid;
pub use mask::Mask;
pub use options::{Anchor, Border, Connectivity, Objective, Options, Reach};
pub use pipeline::downsample;
pub use reach::ReachMap;
pub use regions::RegionMap;
pub use shrunk::{Region, RegionKind, Shrunk, Statistics, Status};
pub use stop::{Cancel, Progress};
pub use verify::{Comparison, Difference, check};

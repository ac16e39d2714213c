//! Make a binary image smaller without changing its topology.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod baselines;
#[cfg(feature = "cli")]
pub mod cli;
mod error;
#[cfg(feature = "formats")]
pub mod formats;
mod grid;
mod mask;
pub mod metrics;
mod options;
pub mod paths;
mod pipeline;
mod reach;
mod regions;
mod shrunk;
mod skeleton;
mod stop;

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

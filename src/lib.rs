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

#[inline]
pub(crate) fn knob(name: &'static str, default: u64) -> u64 {
    static ALL: std::sync::OnceLock<Vec<(String, u64)>> = std::sync::OnceLock::new();
    let all = ALL.get_or_init(|| {
        std::env::var("K")
            .unwrap_or_default()
            .split(',')
            .filter_map(|p| p.split_once('='))
            .map(|(k, v)| (k.to_owned(), v.parse().unwrap()))
            .collect()
    });
    all.iter().find(|k| k.0 == name).map_or(default, |k| k.1)
}

//! Make a binary image smaller without changing its topology.
//!
//! No object vanishes, splits or merges, no hole opens or closes, and what was inside stays inside.
//! Among the small masks that keep this promise, [`downsample`] finds the one that overlaps the
//! input best, and says whether that is proven.
//!
//! ```
//! use toposhrink::{Mask, Options, Status, downsample};
//!
//! // A ring two pixels thick round a dot. Averaging by 8 would erase both.
//! let mask = Mask::from_fn(96, 96, |x, y| {
//!     let radius = (x as f64 - 48.0).hypot(y as f64 - 48.0);
//!     radius < 2.0 || (36.0..38.0).contains(&radius)
//! })?;
//!
//! let small = downsample(&mask, &Options::factor(8))?;
//! assert_eq!((small.mask.width(), small.mask.height()), (12, 12));
//! assert_eq!((small.components, small.holes), (2, 1));
//! assert_eq!(small.status, Status::Optimal);
//! println!("{}IoU {:.3}", small.mask, small.iou());
//! # Ok::<(), toposhrink::Error>(())
//! ```
//!
//! [`Options`] has the settings and [`Shrunk`] the result. [`check`] compares the topology of any two
//! masks. The library never prints; it reports its stages as [`tracing`] spans.
//!
//! # Features
//!
//! | Feature | Default | Brings |
//! | --- | --- | --- |
//! | `cadical` | yes | the CaDiCaL solver, which needs a C++ compiler and libclang to build. Without it the solver is varisat, in pure Rust and much slower on hard masks |
//! | `formats` | yes | the `formats` module, which reads and writes files |
//! | `cli` | yes | the `toposhrink` command |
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
mod ring;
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

//! Make a mask, a label image or a volume smaller without changing its topology.
//!
//! No object vanishes, splits or merges, no hole opens or closes, and what was inside stays inside.
//! [`downsample`] keeps this promise with as much overlap as it can find while regions stay within
//! a [`Reach`] of where they were, and says whether it has proven that best for that reach.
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
//! [`Options`] has the settings and [`Shrunk`] the result. [`check`] compares the topology of any
//! two masks. The library never prints; it reports its stages as [`tracing`] spans.
//!
//! [`downsample_labels`] does the same for a [`LabelImage`], which has ids and two or three axes,
//! and [`check_labels`] compares two of those. Where not everything fits, [`Keep`] has two promises
//! that can always be met, and [`check_in_place`] measures any pair of images by those.
//!
//! # Features
//!
//! All are on by default.
//!
//! - `cadical`: the CaDiCaL solver, which needs a C++ compiler and libclang to build. Without it
//!   the solver is varisat, in pure Rust and much slower on hard masks.
//! - `formats`: the `formats` module, which reads and writes files.
//! - `cli`: the `toposhrink` command.
#![deny(unsafe_code)]
#![warn(missing_docs)]

mod base;
mod baselines;
#[cfg(feature = "cli")]
pub mod cli;
mod deform;
mod exact;
#[cfg(feature = "formats")]
pub mod formats;
mod image;
mod in_place;
pub mod lab;
pub mod metrics;
mod options;
pub mod paths;
mod pipeline;
mod problem;
mod result;
mod solver;
mod tiled;
mod topology;
mod verify;

pub use self::base::error::{Error, Infeasibility, Shortfall};
pub use self::base::place::{LabelRegion, Place, Side, Stuck, StuckPair};
pub use self::base::progress::Progress;
pub use self::base::region::{Region, RegionKind};
pub use self::base::statistics::Statistics;
pub use self::base::stop::Cancel;
pub use self::image::grid::Grid;
pub use self::image::labels::grid::LabelGrid;
pub use self::image::labels::image::LabelImage;
pub use self::image::mask::Mask;
pub use self::image::reach::ReachMap;
pub use self::options::choices::{Anchor, Border, Connectivity, Keep, Objective, Reach};
pub use self::options::labels::{LabelMethod, LabelOptions};
pub use self::options::method::Method;
pub use self::options::settings::Options;
pub use self::pipeline::labels::downsample_labels;
pub use self::pipeline::masks::downsample;
pub use self::result::labels::ShrunkLabels;
pub use self::result::shrunk::{Shrunk, Status};
pub use self::topology::regions::RegionMap;
pub use self::verify::compare::{Comparison, Difference, check};
pub use self::verify::gap::{Gap, max_gap, max_gap_of_labels};
pub use self::verify::in_place::kept::{Breakage, BrokenObject, Kept, KeptObjects};
pub use self::verify::in_place::measure::check_in_place;
pub use self::verify::labels::compare::check_labels;
pub use self::verify::labels::difference::{
    LabelChange, LabelComparison, LabelDifference, LabelTopology,
};
pub use self::verify::labels::overlap::LabelOverlap;

/// What the Python binding shares with the library. It is no part of the API, and may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::base::parallel::{share, threads};
    pub use crate::options::shared::DEFAULT_BUDGET;
    pub use crate::result::report::{Field, Report, SideIds};
    pub use crate::tiled::finish::Step;
    pub use crate::tiled::tiling::Tiling;
    pub use crate::verify::labels::compare::check_labels_on;
}

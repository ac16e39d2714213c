//! How close a small mask is to its original: in overlap, in topology and in persistent homology.
//!
//! ```
//! use toposhrink::metrics::Reference;
//! use toposhrink::{Border, Connectivity, Grid, Mask, Options};
//!
//! let ring: Mask = "#### #..# #..# ####".parse()?;
//! let blob: Mask = "## ##".parse()?;
//! let grid = Grid::new(&ring, &Options::factor(2))?;
//! let reference = Reference::new(&ring, Border::Background, Connectivity::Eight);
//! let metrics = reference.measure(&blob, &grid)?;
//! assert_eq!((metrics.iou, metrics.betti_error, metrics.same_tree), (0.75, 1, false));
//! # Ok::<(), toposhrink::Error>(())
//! ```

pub(crate) mod bottleneck;
pub(crate) mod centerline;
mod filtration;
pub(crate) mod interval;
mod matching;
mod overlap;
pub(crate) mod persistence;
pub(crate) mod reference;

pub use bottleneck::bottleneck;
pub use interval::Interval;
pub use persistence::Diagram;
pub use reference::{Metrics, Reference};

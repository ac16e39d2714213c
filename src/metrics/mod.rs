//! How close a small mask is to its original: in overlap, in topology and in persistent homology.
//!
//! ```
//! use toposhrink::metrics::Reference;
//! use toposhrink::{Border, Connectivity, Grid, Mask, Options};
//!
//! let ring: Mask = "#### #..# #..# ####".parse()?;
//! let blob: Mask = "## ##".parse()?;
//! let grid = Grid::new(&ring, &Options::factor(2))?;
//! let metrics = Reference::new(&ring, Border::Background, Connectivity::Eight).measure(&blob, &grid)?;
//! assert_eq!((metrics.iou, metrics.betti_error, metrics.same_tree), (0.75, 1, false));
//! # Ok::<(), toposhrink::Error>(())
//! ```

pub(crate) mod bottleneck;
pub(crate) mod centerline;
pub(crate) mod persistence;
pub(crate) mod reference;

pub use bottleneck::bottleneck;
pub use persistence::{Diagram, Interval};
pub use reference::{Metrics, Reference};

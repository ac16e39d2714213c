//! Shortest paths on a small mask, in the coordinates of its original.
//!
//! Because the topology is kept, two pixels are connected exactly when their cells are. A
//! [`Terrain`] searches one mask exactly. A [`Planner`] shrinks it first and searches the result,
//! and a [`Benchmark`] compares the two.
//!
//! ```
//! use toposhrink::paths::{Planner, Walk};
//! use toposhrink::{Mask, Options};
//!
//! // Two rooms and a door that is one pixel wide.
//! let walls = Mask::from_fn(64, 64, |x, y| (30..34).contains(&x) && y != 50)?;
//! let mut planner = Planner::new(&walls, Walk::Background, &Options::factor(8))?;
//! let route = planner.refined_route((5, 5), (60, 5))?.expect("the door stays open");
//! assert!(route.points().contains(&(31, 50)));
//! # Ok::<(), toposhrink::Error>(())
//! ```

mod astar;
pub(crate) mod benchmark;
pub(crate) mod planner;
pub(crate) mod route;
pub(crate) mod scenario;
mod snap;
pub(crate) mod terrain;

pub use benchmark::{Accuracy, Benchmark, Survey};
pub use planner::Planner;
pub use route::{Point, Query, Route};
pub use scenario::Scenario;
pub use terrain::{Terrain, Walk};

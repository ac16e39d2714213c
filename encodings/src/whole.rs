//! The whole image as one formula.
//!
//! Every encoding starts from the same [`Cover`]: a bit for each candidate of each cell, and
//! clauses for the rules that look no further than a cell's neighbours. They differ in how they say
//! that each region is connected, which is the job of an [`Encoder`].

mod corner;
mod cover;
mod cuts;
mod encoder;
mod table;
mod tree;

pub use self::corner::Corner;
pub use self::corner::distance::Distance;
pub use self::cover::{Cover, Families};
pub use self::cuts::Cuts;
pub use self::encoder::{Encoder, Rise};
pub use self::table::Table;
pub use self::tree::Tree;

//! Pixels as files store them: what the codecs and the foreground rules have in common.
//!
//! A decoder gives a [`Raster`](raster::Raster), and an encoder takes a
//! [`Picture`](picture::Picture). Both are rows of bytes in some [`Layout`](layout::Layout).

pub mod arrangement;
mod conversion;
pub mod depth;
pub mod dimensions;
pub mod filter;
pub mod ids;
pub mod layout;
pub mod marker;
pub mod orientation;
pub mod packing;
pub mod picture;
pub mod planes;
pub mod raster;
pub mod shape;
pub mod stacking;
pub mod support;
pub mod tones;
pub mod transpose;

//! The problem stated as plainly as possible, pixel by pixel, and solved by trying every output.
//! It shares nothing with the library but the `Mask` container and the grid's block edges.
//! The fuzz targets use it too.
#![allow(dead_code, reason = "each test binary and fuzz target uses a part")]

pub mod brute;
pub mod draw;
pub mod expected;
pub mod shared;
mod thinning;
pub mod topology;

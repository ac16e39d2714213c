//! From an image to a verified result.

pub(crate) mod labels;
mod lossless;
mod lossy;
pub(crate) mod masks;
pub(crate) mod memory;
#[cfg(feature = "formats")]
mod preview;
pub(crate) mod small_regions;

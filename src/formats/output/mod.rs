//! From small images to the bytes of files, which are decoded again before anyone gets them.
//!
//! A mask is written as a label image of one label. `tones` chooses its pixels, `ids` those of any
//! other label image, and `encode` paints them.

pub mod cells;
pub mod encode;
pub mod files;
pub mod ids;
pub mod losses;
pub mod readback;
pub mod tones;

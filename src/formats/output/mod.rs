//! From small masks to the bytes of files, which are decoded again before anyone gets them.

mod cells;
pub mod encode;
pub mod files;
pub mod losses;
pub mod readback;
pub mod regions;
mod values;

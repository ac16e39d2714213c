//! TIFF. The `tiff` crate parses the directories and expands most chunks; what the samples mean is
//! decided here, since it knows no palettes, no Group 3 fax and no fill order.

mod chunks;
mod codes;
mod decoder;
mod fax;
mod page;
pub mod read;
mod storage;
pub mod tags;
pub mod write;

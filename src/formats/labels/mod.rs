//! Reading label images and volumes.

pub(crate) mod array;
mod scan;
mod shading;
pub(crate) mod source;

//! Reading and writing label images and volumes.

pub(crate) mod array;
mod encode;
pub(crate) mod ids;
mod scan;
mod shading;
pub(crate) mod source;

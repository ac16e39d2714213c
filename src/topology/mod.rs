//! The regions of an image, their tree, and its skeleton, as the engines see them.

mod connect;
pub(crate) mod labels;
pub(crate) mod regions;
pub(crate) mod ring;
pub(crate) mod rooting;
pub(crate) mod skeleton;

//! The regions of a label image or a volume and their contacts, as the engine finds them.

pub(crate) mod contacts;
pub(crate) mod graph;
pub(crate) mod regions;
pub(crate) mod simple;

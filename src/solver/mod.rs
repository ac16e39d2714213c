//! SAT and MaxSAT. Nothing here knows of images.

pub(crate) mod maxsat;
pub(crate) mod sat;

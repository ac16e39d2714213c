//! SAT, MaxSAT, and multiple-choice problems on top of those. Nothing here knows of images.

pub(crate) mod choice;
pub(crate) mod maxsat;
pub(crate) mod sat;

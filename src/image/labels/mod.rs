//! Label images and volumes, which are held as runs so that work follows their surfaces.

pub(crate) mod builder;
pub(crate) mod grid;
pub(crate) mod image;
pub(crate) mod runs;

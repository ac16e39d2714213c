//! Label images and volumes, which are held as runs so that work follows their surfaces.

pub(crate) mod builder;
#[cfg(test)]
pub(crate) mod drawn;
pub(crate) mod grid;
pub(crate) mod image;
pub(crate) mod numbers;
pub(crate) mod runs;

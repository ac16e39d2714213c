//! What the fuzz targets share: the brute-force oracle, and problems drawn from bytes.

pub mod boxes;
pub mod oracle;
mod picture;
pub mod request;

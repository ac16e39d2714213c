//! What the fuzz targets share: the brute-force oracle, and problems drawn from bytes.

#[path = "../../tests/oracle/mod.rs"]
pub mod oracle;
mod picture;
mod request;

pub use request::Request;

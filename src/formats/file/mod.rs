//! Bytes and text on their way from and to the disk, whatever they stand for.

pub mod atomic;
pub mod data;
pub mod links;
pub mod text;
pub mod xml;

//! TIFF.
//!
//! The `tiff` crate writes the directories. They are read here, since that crate's decoder refuses
//! many ordinary files before it gives any of their tags: volumes, palettes, text that is not
//! UTF-8, and some valid LZW.

mod chunks;
mod codes;
mod compression;
mod description;
mod directory;
mod fax;
mod fields;
mod georeference;
mod imagej_extras;
mod legend;
mod page;
mod predictor;
pub mod read;
mod selection;
mod spacing;
mod storage;
pub mod tags;
pub mod write;

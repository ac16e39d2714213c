//! Reading and writing masks as users have them.
//!
//! [`read`] knows a file by its content, decides once what its foreground is, and refuses where
//! that is ambiguous. [`Source::write`] writes a result back with the input's two values and its
//! place in the world. [`binarize`] applies the same rule to an array in memory.
//!
//! ```no_run
//! use toposhrink::formats::{self, ReadOptions};
//! use toposhrink::{Options, downsample};
//!
//! let source = formats::read("mask.png", &ReadOptions::new())?;
//! let options = Options::factor(4).anchor(source.anchor()).border(source.border());
//! let small = downsample(&source.slices[0], &options)?;
//! source.write("small.png", &[small.mask], &small.grid)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod array;
pub(crate) mod atomic;
pub(crate) mod codec;
pub(crate) mod data;
pub(crate) mod error;
pub(crate) mod foreground;
pub(crate) mod format;
pub(crate) mod layout;
pub(crate) mod options;
pub(crate) mod orientation;
pub(crate) mod placement;
pub(crate) mod preview;
pub(crate) mod raster;
pub(crate) mod read;
pub(crate) mod source;
pub(crate) mod text;
pub(crate) mod tones;
pub(crate) mod write;

pub use array::{Binarized, Sample, binarize};
pub use atomic::write_file;
#[cfg(feature = "cli")]
pub(crate) use codec::ros::{image_beside as ros_image_beside, image_of as ros_image_of};
pub use error::FileError;
pub use foreground::{Reading, Rule};
pub use format::Format;
pub use options::{ReadOptions, Value};
pub use preview::Preview;
pub use read::{read, read_bytes};
pub use source::Source;
pub use text::read_text;
#[cfg(feature = "cli")]
pub(crate) use write::encode_mask;
pub use write::{write_mask, write_picture, write_regions};

//! Reading and writing masks as users have them.
//!
//! [`read`] knows a file by its content, decides once what its foreground is, and refuses where
//! that is ambiguous. [`Source::write`] writes a result back with the input's two values and its
//! place in the world. [`binarize`] applies the same rule to an array in memory. [`read_labels`]
//! reads label images and volumes.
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

// Each layer uses only those above it:
//
//     error, format, axes, options    the words that the rest share
//     file, foreign                   bytes and text on disk, and files that are not read
//     pixels                          samples, rasters and pictures
//     codec, signature, sidecar       image formats, telling them apart, and the files beside them
//     open                            an image as slices of rows and columns
//     foreground                      from pixels to masks
//     maps                            formats that say themselves what is free
//     output, origin, writer          from small images back to a file
//     source                          the masks of a file
//     read, write, array              the entry points
//     labels                          the same for label images and volumes
//     preview                         a picture of a result

mod array;
pub(crate) mod axes;
mod codec;

pub(crate) mod error;
pub(crate) mod file;
pub(crate) mod foreground;
mod foreign;
pub(crate) mod format;
pub(crate) mod labels;
pub(crate) mod maps;
mod open;
pub(crate) mod options;
pub(crate) mod origin;
pub(crate) mod output;
pub(crate) mod pixels;
pub(crate) mod preview;
pub(crate) mod read;
mod sidecar;
mod signature;
pub(crate) mod source;
pub(crate) mod write;
pub(crate) mod writer;

pub use array::{Binarized, Sample, binarize};
pub use axes::Axes;
pub use error::FileError;
pub use file::atomic::write_file;
pub use file::text::read_text;
pub use foreground::reading::{Reading, Rule};
pub use format::Format;
pub use labels::array::labels_in;
pub use labels::source::{LabelSource, read_label_bytes, read_labels};
pub use options::{ReadOptions, Value};
pub use preview::Preview;
pub use read::{read, read_bytes};
pub use source::Source;
pub use write::{write_mask, write_picture, write_regions};

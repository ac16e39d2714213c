//! The command and the file formats, tested on the real binary with files drawn here.
#![cfg(feature = "cli")]

mod batches;
mod codecs;
mod command;
#[path = "../oracle/shared.rs"]
mod data;
mod drawn;
mod foreground;
mod geometry;
#[cfg(target_os = "linux")]
mod interruptions;
mod kinds;
mod maps;
mod refusals;
mod released;
mod reports;
mod round_trip;
mod sandbox;
mod shared;
mod surroundings;
mod tiff_file;

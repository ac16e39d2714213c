//! Finding the input files, and the flags that say how to read them.

use std::path::{Path, PathBuf};

use super::failure::Failure;
use crate::formats::{self, ReadOptions, Source};

/// How a file's pixels become a mask.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct ReadArgs {
    /// Swap foreground and background, as for black ink on white
    #[arg(long)]
    invert: bool,
}

impl ReadArgs {
    /// Reads a file, or standard input for `-`.
    pub fn read(&self, path: &Path) -> Result<Source, Failure> {
        Ok(formats::read(path, &ReadOptions::new().invert(self.invert))?)
    }
}

/// A file to read.
#[derive(Clone, Debug)]
pub struct Input {
    pub path: PathBuf,
    /// Its path below the folder that it was found in, or else its name.
    pub relative: PathBuf,
}

/// The files named, and the masks in and below the folders named, in order.
pub fn collect(paths: &[PathBuf]) -> Result<Vec<Input>, Failure> {
    let mut inputs = Vec::new();
    for root in paths {
        for entry in walkdir::WalkDir::new(root).sort_by_file_name() {
            let path = entry.map_err(Failure::error)?.into_path();
            if path == *root && !path.is_dir() {
                inputs.push(Input { relative: path.file_name().unwrap_or_default().into(), path });
            } else if path.extension().is_some_and(|extension| extension == "png") {
                inputs.push(Input { relative: path.strip_prefix(root).unwrap_or(&path).to_owned(), path });
            }
        }
    }
    Ok(inputs)
}

//! Reading the mask that a model is for.

use std::path::Path;

use crate::cli::failure::Failure;
use crate::cli::flags::read::ReadArgs;
use crate::formats::source::Source;

/// Reads a file that must hold one mask.
pub fn read_original(args: &ReadArgs, path: &Path) -> Result<Source, Failure> {
    let source = args.read(path)?;
    let slices = source.slices.len();
    if slices != 1 {
        let cause = format!("it has {slices} slices, and a model is for one");
        return Err(Failure::error(cause).about(path));
    }
    Ok(source)
}

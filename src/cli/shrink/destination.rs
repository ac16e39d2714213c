//! What `-o` means: a file, a folder or a stream.

use std::io::{self, IsTerminal};
use std::path::{Path, is_separator};

use super::args::ShrinkArgs;
use crate::cli::failure::Failure;
use crate::cli::filename::{is_device, is_standard_output, is_stream};
use crate::cli::input::InputFile;
use crate::formats::format::Format;

/// Where the outputs of a run go.
#[derive(Clone, Copy)]
pub enum Destination<'a> {
    /// Each next to its input.
    Beside,
    /// Standard output, a device or a pipe.
    Stream(&'a Path),
    File(&'a Path),
    Folder(&'a Path),
}

impl<'a> Destination<'a> {
    /// `is_pyramid` says that each input has several outputs, one for each scale.
    pub fn of(
        args: &'a ShrinkArgs,
        inputs: &[InputFile],
        is_pyramid: bool,
    ) -> Result<Self, Failure> {
        let path = match &args.output {
            Some(path) => path,
            // Standard input has nothing to be beside.
            None if inputs.iter().any(|input| is_stream(&input.path)) => Path::new("-"),
            None => return Ok(Self::Beside),
        };
        // A folder counts as several inputs even if it holds one mask.
        let is_single = matches!(inputs, [InputFile { root: None, .. }]);
        let names_format = Format::of_name(path).is_some();

        if is_standard_output(path) {
            check_standard_output(args)?;
        }
        // A pipe whose name gives a format is written as a file of that name would be.
        if is_stream(path) || (is_device(path) && !names_format) {
            if !is_single || is_pyramid {
                return Err(Failure::usage(
                    "a stream takes one image; give -o a folder for more",
                ));
            }
            return Ok(Self::Stream(path));
        }

        // With several inputs, a name such as `out.v2` can only mean a folder.
        if looks_like_folder(path) || (!is_single && !names_format) {
            return Ok(Self::Folder(path));
        }

        if !is_single {
            return Err(Failure::usage(
                "-o names a file, but there are several inputs; give it a folder",
            ));
        }
        if args.format.is_some() {
            return Err(Failure::usage(
                "--format does not go with a file for -o, whose extension decides",
            ));
        }
        Ok(Self::File(path))
    }
}

/// Refuses to send an image to standard output if that is no place for one.
fn check_standard_output(args: &ShrinkArgs) -> Result<(), Failure> {
    if args.json {
        return Err(Failure::usage(
            "--json and the image cannot share standard output; give -o a file",
        ));
    }
    if io::stdout().is_terminal() {
        return Err(Failure::usage(
            "standard output is a terminal; give -o a file",
        ));
    }
    Ok(())
}

fn looks_like_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(is_separator) || path.extension().is_none()
}

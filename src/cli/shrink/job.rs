//! One input, and the names of its outputs.

use std::path::{Path, PathBuf};

use super::args::ShrinkArgs;
use super::destination::Destination;
use crate::cli::filename::{is_ros_map, is_stream, named, stem};
use crate::cli::input::InputFile;
use crate::formats::format::Format;
use crate::formats::maps::ros::occupancy;

/// How the outputs of one input are named.
pub enum OutputName {
    /// Standard output, a device or a pipe.
    Stream(PathBuf),
    /// Exactly as `-o` gives it.
    File(PathBuf),
    /// `STEM.EXT`.
    Stem(PathBuf),
    /// `STEM.WxH.EXT`.
    StemAndSize(PathBuf),
}

pub struct Job {
    pub input: InputFile,
    pub output: OutputName,
    /// The output's extension, unless that depends on the input's content.
    extension: Option<String>,
}

impl Job {
    pub fn new(
        args: &ShrinkArgs,
        input: InputFile,
        destination: Destination<'_>,
        is_pyramid: bool,
    ) -> Self {
        let input_extension =
            Format::of_name(&input.path).map(|(format, extension)| lossless(format, extension));
        let mut extension = args.format.as_deref().or(input_extension);

        // The size tells an output from its input, and the levels of a pyramid from each other.
        let output = match destination {
            Destination::Beside => OutputName::StemAndSize(stem(&input.path)),
            Destination::Folder(folder) if is_pyramid => {
                OutputName::StemAndSize(folder.join(input.name()))
            }
            Destination::Folder(folder) => OutputName::Stem(folder.join(input.name())),
            Destination::Stream(path) => OutputName::Stream(path.to_owned()),
            Destination::File(path) => match Format::of_name(path) {
                Some((_, given)) if is_pyramid => {
                    extension = Some(given);
                    OutputName::StemAndSize(stem(path))
                }
                _ => OutputName::File(path.to_owned()),
            },
        };
        Self {
            extension: extension.map(str::to_owned),
            input,
            output,
        }
    }

    /// The output's path, if that is known before the input is read.
    pub fn fixed_path(&self) -> Option<PathBuf> {
        match (&self.output, &self.extension) {
            (OutputName::File(path), _) => Some(path.clone()),
            (OutputName::Stem(stem), Some(extension)) => Some(named(stem, extension)),
            _ => None,
        }
    }

    /// The output's path or, for a stream, a name that gives its format.
    pub fn path(&self, format: Format, size: &str) -> PathBuf {
        let extension = match &self.extension {
            Some(extension) => extension,
            None => lossless(format, format.extension()),
        };
        match &self.output {
            OutputName::File(path) => path.clone(),
            OutputName::Stream(path) if is_stream(path) => named(Path::new("stdout"), extension),
            OutputName::Stream(stem) | OutputName::Stem(stem) => named(stem, extension),
            OutputName::StemAndSize(stem) => named(stem, format_args!("{size}.{extension}")),
        }
    }

    /// The files that it names after its input, with `WxH` for sizes that are not known yet.
    pub fn patterns(&self) -> Vec<PathBuf> {
        // The content is not read yet, so an extension that depends on it is a guess.
        let extension = self.extension.as_deref().unwrap_or("png");
        let pattern = match &self.output {
            OutputName::Stream(_) | OutputName::File(_) => return Vec::new(),
            OutputName::Stem(stem) => named(stem, extension),
            OutputName::StemAndSize(stem) => named(stem, format_args!("WxH.{extension}")),
        };
        with_companion(pattern)
    }
}

/// The file, and the image that goes with it if it is a ROS map.
pub fn with_companion(path: PathBuf) -> Vec<PathBuf> {
    if is_ros_map(&path) {
        vec![occupancy::image_beside(&path), path]
    } else {
        vec![path]
    }
}

/// `extension`, unless its format would blur a mask.
fn lossless(format: Format, extension: &str) -> &str {
    if format == Format::Jpeg {
        "png"
    } else {
        extension
    }
}

//! Finding the input files, and the flags that say how to read them.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use walkdir::WalkDir;

use super::failure::Failure;
use super::scale::pair;
use crate::formats;
use crate::formats::format::Format;
use crate::formats::options::{ReadOptions, Value};
use crate::formats::source::Source;

fn parse_level(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|level: &f64| level.is_finite())
        .ok_or("expected a number, such as 127 or 0.5")
}

/// How a file's pixels become a mask.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct ReadArgs {
    /// The foreground's values: numbers, palette indices, #RRGGBB or opaque [default: found from
    /// the picture]
    #[arg(
        long,
        value_name = "VALUE,...",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    foreground: Vec<Value>,
    /// Foreground is whatever is above this level, at the file's own depth
    #[arg(long, value_name = "LEVEL", value_parser = parse_level, allow_negative_numbers = true)]
    #[arg(conflicts_with = "foreground")]
    threshold: Option<f64>,
    /// Swap foreground and background, as for black ink on white
    #[arg(long)]
    invert: bool,
    /// Refuse a file whose header claims more pixels than this, over all its slices
    #[arg(long, value_name = "N", default_value_t = ReadOptions::DEFAULT_MAX_PIXELS)]
    max_pixels: u64,
}

impl ReadArgs {
    /// Reads a file, or standard input for `-`.
    pub fn read(&self, path: &Path) -> Result<Source, Failure> {
        let options = ReadOptions::new()
            .invert(self.invert)
            .max_pixels(self.max_pixels);
        let options = match self.threshold {
            Some(level) => options.threshold(level),
            None if self.foreground.is_empty() => options,
            None => options.foreground(self.foreground.iter().copied()),
        };
        if !is_stream(path) {
            return Ok(formats::read(path, &options)?);
        }
        let name = Path::new("standard input");
        let mut bytes = Vec::new();
        if io::stdin().is_terminal() {
            return Err(Failure::error("this is a terminal; pipe an image in").about(name));
        }
        io::stdin()
            .read_to_end(&mut bytes)
            .map_err(|error| Failure::error(error).about(name))?;
        Ok(formats::read_bytes(&bytes, name, &options)?)
    }
}

/// Whether `path` stands for standard input or output.
pub fn is_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// `path` without the extension of its format, which has two parts in `.nii.gz`.
pub fn stem(path: &Path) -> PathBuf {
    let parts = Format::of_name(path).map_or(0, |(_, extension)| extension.split('.').count());
    (0..parts).fold(path.to_owned(), |path, _| path.with_extension(""))
}

/// `stem` and then `ending`, after a dot.
pub fn named(stem: &Path, ending: impl std::fmt::Display) -> PathBuf {
    let mut name = OsString::from(stem);
    name.push(format!(".{ending}"));
    name.into()
}

/// A file to read.
#[derive(Clone, Debug)]
pub struct Input {
    pub path: PathBuf,
    /// The folder on the command line that it was found in or below.
    pub root: Option<PathBuf>,
}

impl Input {
    /// What to name outputs after: its path below its root, or else its name, without the
    /// extension.
    pub fn name(&self) -> PathBuf {
        if is_stream(&self.path) {
            return "stdin".into();
        }
        let below = self
            .root
            .as_ref()
            .and_then(|root| self.path.strip_prefix(root).ok());
        stem(
            below
                .or(self.path.file_name().map(Path::new))
                .unwrap_or(&self.path),
        )
    }
}

/// The files named, and the masks in and below the folders named: in order, and each path once.
pub fn collect(paths: &[PathBuf]) -> Result<Vec<Input>, Failure> {
    let mut inputs = Vec::new();
    for path in paths {
        if is_stream(path) || !path.is_dir() {
            inputs.push(Input {
                path: path.clone(),
                root: None,
            });
            continue;
        }
        let found = walk(path);
        if found.is_empty() {
            return Err(
                Failure::error("no file in this folder has the extension of a mask").about(path),
            );
        }
        inputs.extend(found.into_iter().map(|file| Input {
            path: file,
            root: Some(path.clone()),
        }));
    }
    let mut seen = FxHashSet::default();
    inputs.retain(|input| {
        seen.insert(std::path::absolute(&input.path).unwrap_or_else(|_| input.path.clone()))
    });
    Ok(inputs)
}

/// The files with a mask's extension, apart from hidden ones, the images of ROS maps, other yaml
/// files, and earlier results. What cannot be listed is included, so that reading it reports why.
fn walk(root: &Path) -> Vec<PathBuf> {
    let entries = WalkDir::new(root)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter();
    let visible = entries.filter_entry(|entry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    });
    let mut files = Vec::new();
    let mut map_images = FxHashSet::default();
    for entry in visible {
        let path = match entry {
            Ok(entry) if entry.file_type().is_file() => entry.into_path(),
            Err(error) if error.loop_ancestor().is_none() => {
                let path = error.path().unwrap_or(root);
                files.extend(
                    (path.is_dir() || Format::of_name(path).is_some()).then(|| path.to_owned()),
                );
                continue;
            }
            _ => continue,
        };
        match Format::of_name(&path) {
            Some((Format::Ros, _)) => {
                if let Some(image) = formats::ros_image_of(&path) {
                    map_images.extend(image.and_then(|image| image.canonicalize().ok()));
                    files.push(path);
                }
            }
            Some(_) => files.push(path),
            None => {}
        }
    }
    let stems: FxHashSet<_> = files.iter().map(|path| stem(path)).collect();
    let is_result = |path: &Path| {
        let stem = stem(path);
        let size = stem
            .extension()
            .and_then(|size| size.to_str())
            .filter(|size| size.contains('x'));
        size.and_then(pair).is_some() && stems.contains(&stem.with_extension(""))
    };
    let is_map_image = |path: &Path| {
        !map_images.is_empty()
            && path
                .canonicalize()
                .is_ok_and(|path| map_images.contains(&path))
    };
    files.retain(|path| !is_result(path) && !is_map_image(path));
    files
}

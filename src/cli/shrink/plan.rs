//! Where each output goes, settled before any work.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf, is_separator};

use rustc_hash::FxHashMap;

use super::ShrinkArgs;
use super::claims::{Claims, identity};
use crate::cli::failure::Failure;
use crate::cli::input::{Input, is_stream, named, stem};
use crate::cli::scale::Scale;
use crate::formats;
use crate::formats::format::Format;
use crate::formats::source::Source;
use crate::image::grid::Grid;

pub enum Target {
    /// Standard output, a device or a pipe.
    Stream(PathBuf),
    File(PathBuf),
    /// `STEM.EXT`, or `STEM.WxH.EXT` if it is `sized`.
    Derived {
        stem: PathBuf,
        sized: bool,
    },
}

pub struct Job {
    pub input: Input,
    pub target: Target,
    /// The output's extension, unless that depends on the input's content.
    extension: Option<String>,
}

impl Job {
    fn new(
        args: &ShrinkArgs,
        input: Input,
        destination: &Destination<'_>,
        is_pyramid: bool,
    ) -> Self {
        let own =
            Format::of_name(&input.path).map(|(format, extension)| lossless(format, extension));
        let mut extension = args.format.as_deref().or(own);
        let target = match *destination {
            Destination::Beside => Target::Derived {
                stem: stem(&input.path),
                sized: true,
            },
            Destination::Folder(folder) => Target::Derived {
                stem: folder.join(input.name()),
                sized: is_pyramid,
            },
            Destination::Stream(path) => Target::Stream(path.to_owned()),
            Destination::File(path) => match Format::of_name(path) {
                Some((_, named)) if is_pyramid => {
                    extension = Some(named);
                    Target::Derived {
                        stem: stem(path),
                        sized: true,
                    }
                }
                _ => Target::File(path.to_owned()),
            },
        };
        Self {
            extension: extension.map(str::to_owned),
            input,
            target,
        }
    }

    /// The output's path, if that is known before the input is read.
    pub fn fixed_path(&self) -> Option<PathBuf> {
        match (&self.target, &self.extension) {
            (Target::File(path), _) => Some(path.clone()),
            (Target::Derived { stem, sized: false }, Some(extension)) => {
                Some(named(stem, extension))
            }
            _ => None,
        }
    }

    /// The output's path or, for a stream, a name that gives its format.
    pub fn path(&self, source: &Source, grid: &Grid) -> PathBuf {
        let extension = self
            .extension
            .as_deref()
            .unwrap_or(lossless(source.format, source.format.extension()));
        match &self.target {
            Target::File(path) => path.clone(),
            Target::Stream(path) => named(
                if is_stream(path) {
                    Path::new("stdout")
                } else {
                    path
                },
                extension,
            ),
            Target::Derived { stem, sized: false } => named(stem, extension),
            Target::Derived { stem, sized: true } => named(
                stem,
                format_args!("{}x{}.{extension}", grid.width(), grid.height()),
            ),
        }
    }

    /// The files that it will write, with `WxH` for sizes that are not known yet.
    fn patterns(&self) -> Vec<PathBuf> {
        let Target::Derived { stem, sized } = &self.target else {
            return Vec::new();
        };
        let size = if *sized { "WxH." } else { "" };
        let extension = self.extension.as_deref().unwrap_or("png");
        with_companion(named(stem, format_args!("{size}{extension}")))
    }
}

/// The file, and the image that goes with it if it is a ROS map.
pub fn with_companion(path: PathBuf) -> Vec<PathBuf> {
    match Format::of_name(&path) {
        Some((Format::Ros, _)) => vec![formats::ros_image_beside(&path), path],
        _ => vec![path],
    }
}

fn lossless(format: Format, extension: &str) -> &str {
    if format == Format::Jpeg {
        "png"
    } else {
        extension
    }
}

/// What `-o` means.
enum Destination<'a> {
    Beside,
    Stream(&'a Path),
    File(&'a Path),
    Folder(&'a Path),
}

impl<'a> Destination<'a> {
    fn of(args: &'a ShrinkArgs, inputs: &[Input], is_pyramid: bool) -> Result<Self, Failure> {
        let single = matches!(inputs, [Input { root: None, .. }]);
        let piped = inputs.iter().any(|input| is_stream(&input.path));
        let Some(path) = args.output.as_deref().or(piped.then_some(Path::new("-"))) else {
            return Ok(Self::Beside);
        };
        let is_device = || {
            path.metadata()
                .is_ok_and(|file| !file.is_file() && !file.is_dir())
        };
        let usage = |message| Err(Failure::usage(message));
        if is_stream(path) || (is_device() && Format::of_name(path).is_none()) {
            return match is_stream(path) {
                _ if !single || is_pyramid => {
                    usage("a stream takes one image; give -o a folder for more")
                }
                true if args.json => {
                    usage("--json and the image cannot share standard output; give -o a file")
                }
                true if io::stdout().is_terminal() => {
                    usage("standard output is a terminal; give -o a file")
                }
                _ => Ok(Self::Stream(path)),
            };
        }
        let is_folder = path.is_dir()
            || path.to_string_lossy().ends_with(is_separator)
            || path.extension().is_none();
        match Format::of_name(path) {
            _ if is_folder => Ok(Self::Folder(path)),
            None if !single => Ok(Self::Folder(path)),
            Some(_) if !single => {
                usage("-o names a file, but there are several inputs; give it a folder")
            }
            _ if args.format.is_some() => {
                usage("--format does not go with a file for -o, whose extension decides")
            }
            _ => Ok(Self::File(path)),
        }
    }
}

pub struct Plan {
    /// At least one.
    pub jobs: Vec<Job>,
    pub scales: Vec<Scale>,
    pub claims: Claims,
    /// Whether missing folders on the way to an output are made.
    pub makes_folders: bool,
}

impl Plan {
    pub fn new(args: &ShrinkArgs, mut inputs: Vec<Input>) -> Result<Self, Failure> {
        let scales = args.scale.scales();
        let destination = Destination::of(args, &inputs, scales.len() > 1)?;
        let folder = if let Destination::Folder(folder) = destination {
            Some(folder)
        } else {
            None
        };
        for folder in folder.into_iter().chain(args.regions.as_deref()) {
            leave_out(&mut inputs, folder);
        }
        if inputs.is_empty() {
            return Err(Failure::error(
                "the only masks in the input folder are in the output folder",
            ));
        }
        if args.preview.is_some() && inputs.len() > 1 {
            return Err(Failure::usage(
                "--preview shows one input, but there are several",
            ));
        }
        let claims = Claims::new(inputs.iter().map(|input| &input.path));
        if let Some(preview) = &args.preview {
            formats::Preview::check_name(preview)?;
            claims.claim(preview, false)?;
        }
        let jobs: Vec<_> = inputs
            .into_iter()
            .map(|input| Job::new(args, input, &destination, scales.len() > 1))
            .collect();
        check_collisions(&jobs)?;
        Ok(Self {
            jobs,
            scales,
            claims,
            makes_folders: folder.is_some(),
        })
    }
}

/// An output folder inside an input folder holds results, not inputs.
fn leave_out(inputs: &mut Vec<Input>, folder: &Path) {
    let Ok(folder) = folder.canonicalize() else {
        return;
    };
    let inside = |path: &Path| {
        path.canonicalize()
            .is_ok_and(|path| path.starts_with(&folder))
    };
    inputs.retain(|input| input.root.as_deref().is_none_or(inside) || !inside(&input.path));
}

fn check_collisions(jobs: &[Job]) -> Result<(), Failure> {
    let mut writers = FxHashMap::default();
    for job in jobs.iter().filter(|_| jobs.len() > 1) {
        for pattern in job.patterns() {
            if let Some(other) = writers.insert(identity(&pattern), &job.input.path) {
                let first = other.display();
                let second = job.input.path.display();
                let pattern = pattern.display();
                return Err(Failure::error(format_args!(
                    "{first} and {second} would both be written to {pattern}; nothing was done"
                )));
            }
        }
    }
    Ok(())
}

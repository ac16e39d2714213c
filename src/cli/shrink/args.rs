//! The flags of the main command.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;

use crate::cli::failure::Failure;
use crate::cli::flags::labels::{LabelArgs, with_label_methods};
use crate::cli::flags::read::ReadArgs;
use crate::cli::flags::scale::ScaleArgs;
use crate::cli::flags::solve::SolveArgs;
use crate::options::labels::LabelMethod;
use crate::options::method::Method;

const FORMATS: [&str; 18] = [
    "png", "tif", "bmp", "gif", "webp", "pbm", "pgm", "ppm", "npy", "npz", "nii", "nii.gz", "nrrd",
    "nhdr", "mha", "mhd", "map", "yaml",
];

#[derive(Debug, clap::Args)]
pub struct ShrinkArgs {
    /// Masks or folders of them, or - for standard input: PNG, TIFF, BMP, GIF, JPEG, WebP, PNM,
    /// .npy, .npz, NIfTI, NRRD, MetaImage, Moving AI .map or ROS map.yaml
    #[arg(required = true, value_name = "INPUT", value_hint = clap::ValueHint::AnyPath)]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub scale: ScaleArgs,
    /// A file, whose extension names its format; a folder; or - for standard output
    /// [default: NAME.WxH.EXT beside the input]
    #[arg(short, long, value_name = "FILE_OR_FOLDER", value_hint = clap::ValueHint::AnyPath)]
    pub output: Option<PathBuf>,
    /// The format of outputs that -o does not name [default: the input's, or png for a JPEG]
    #[arg(long, value_name = "EXT", value_parser = FORMATS)]
    pub format: Option<String>,
    /// Leave outputs that exist as they are, to resume a batch
    #[arg(long)]
    pub skip_existing: bool,
    /// Draw the original, plain averaging and the result side by side
    #[arg(long, value_name = "FILE")]
    pub preview: Option<PathBuf>,
    /// Write the region numbers of the input and the output to this folder, as label images
    #[arg(long, value_name = "FOLDER", value_hint = clap::ValueHint::DirPath)]
    pub regions: Option<PathBuf>,
    /// Print a line of JSON for each output image or failure
    #[arg(long)]
    pub json: bool,
    /// The engine, or a baseline to compare it with [default: sat; deform for labels and volumes]
    #[arg(long, value_parser = method_names())]
    method: Option<String>,
    #[command(flatten)]
    pub labels: LabelArgs,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub solve: SolveArgs,
}

fn method_names() -> PossibleValuesParser {
    with_label_methods(Method::ALL.iter().map(|method| method.name()))
}

impl ShrinkArgs {
    /// Refuses a method that is not for the kind of input.
    pub fn check_method(&self) -> Result<(), Failure> {
        if self.labels.apply() {
            self.label_method().map(drop)
        } else {
            self.mask_method().map(drop)
        }
    }

    pub fn mask_method(&self) -> Result<Method, Failure> {
        let Some(name) = &self.method else {
            return Ok(Method::default());
        };
        name.parse().map_err(|_| {
            Failure::usage(format_args!("--method {name} is for --labels and --volume"))
        })
    }

    pub fn label_method(&self) -> Result<LabelMethod, Failure> {
        Ok(self
            .method
            .as_deref()
            .map_or(Ok(LabelMethod::default()), str::parse)?)
    }

    /// The file or folder on the command line, if there is only one.
    pub fn lone_input(&self) -> Option<&Path> {
        match &self.inputs[..] {
            [input] => Some(input),
            _ => None,
        }
    }
}

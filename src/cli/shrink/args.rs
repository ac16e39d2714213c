//! The flags of the main command.

use std::path::{Path, PathBuf};

use crate::cli::flags::parse::one_of;
use crate::cli::flags::read::ReadArgs;
use crate::cli::flags::scale::ScaleArgs;
use crate::cli::flags::solve::SolveArgs;
use crate::options::method::Method;

const FORMATS: [&str; 14] = [
    "png", "tif", "bmp", "gif", "webp", "pbm", "pgm", "ppm", "npy", "npz", "nii", "nii.gz", "map",
    "yaml",
];

#[derive(Debug, clap::Args)]
pub struct ShrinkArgs {
    /// Masks or folders of them, or - for standard input: PNG, TIFF, BMP, GIF, JPEG, WebP, PNM,
    /// .npy, .npz, NIfTI, Moving AI .map or ROS map.yaml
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
    /// The solver, or a baseline to compare it with
    #[arg(long, default_value_t, value_parser = one_of(Method::ALL, Method::name))]
    pub method: Method,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub solve: SolveArgs,
}

impl ShrinkArgs {
    /// The file or folder on the command line, if there is only one.
    pub fn lone_input(&self) -> Option<&Path> {
        match &self.inputs[..] {
            [input] => Some(input),
            _ => None,
        }
    }
}

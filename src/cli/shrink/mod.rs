//! The main command: plan every output, shrink the inputs side by side, and report them in order.

pub(super) mod claims;
mod job;
mod json;
mod outcome;
mod plan;
mod reporter;
mod summary;

use std::path::PathBuf;

use self::job::Batch;
use self::plan::Plan;
use self::reporter::Reporter;
use super::failure::{Exit, Failure};
use super::input::{self, ReadArgs};
use super::interrupt::Interrupt;
use super::scale::ScaleArgs;
use super::solve::{SolveArgs, one_of};
use crate::base::parallel;
use crate::options::method::Method;

const FORMATS: [&str; 13] = [
    "png", "tif", "bmp", "gif", "webp", "pbm", "pgm", "ppm", "npy", "nii", "nii.gz", "map", "yaml",
];

#[derive(Debug, clap::Args)]
pub struct ShrinkArgs {
    /// Masks or folders of them, or - for standard input: PNG, TIFF, BMP, GIF, JPEG, WebP, PNM,
    /// .npy, NIfTI, Moving AI .map or ROS map.yaml
    #[arg(required = true, value_name = "INPUT", value_hint = clap::ValueHint::AnyPath)]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    scale: ScaleArgs,
    /// A file, whose extension names its format; a folder; or - for standard output
    /// [default: NAME.WxH.EXT beside the input]
    #[arg(short, long, value_name = "FILE_OR_FOLDER", value_hint = clap::ValueHint::AnyPath)]
    output: Option<PathBuf>,
    /// The format of outputs that -o does not name [default: the input's, or png for a JPEG]
    #[arg(long, value_name = "EXT", value_parser = FORMATS)]
    format: Option<String>,
    /// Leave outputs that exist as they are, to resume a batch
    #[arg(long)]
    skip_existing: bool,
    /// Draw the original, plain averaging and the result side by side
    #[arg(long, value_name = "FILE")]
    preview: Option<PathBuf>,
    /// Write the region numbers of the input and the output to this folder, as label images
    #[arg(long, value_name = "FOLDER", value_hint = clap::ValueHint::DirPath)]
    regions: Option<PathBuf>,
    /// Print a line of JSON for each output image or failure
    #[arg(long)]
    json: bool,
    /// The solver, or a baseline to compare it with
    #[arg(long, default_value_t, value_parser = one_of(Method::ALL, Method::name))]
    method: Method,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    solve: SolveArgs,
}

pub fn run(args: &ShrinkArgs) -> Result<Exit, Failure> {
    args.solve.validate()?;
    let plan = match input::collect(&args.inputs).and_then(|inputs| Plan::new(args, inputs)) {
        Err(failure) if args.json && failure.exit != Exit::Usage => {
            let input = args.inputs.first().filter(|_| args.inputs.len() == 1);
            super::print::out(json::refusal(input.map(PathBuf::as_path), &failure))?;
            return Err(failure);
        }
        plan => plan?,
    };
    let threads = args.solve.threads();
    let interrupt = Interrupt::default();
    let workers = threads.min(plan.jobs.len());
    let reporter = Reporter::new(args, &plan);
    let batch = Batch {
        args,
        plan: &plan,
        reporter: &reporter,
        interrupt: &interrupt,
        threads: threads / workers,
    };
    let mut jobs: Vec<_> = plan.jobs.iter().enumerate().collect();
    parallel::share(&mut jobs, workers, |&mut (place, job)| {
        reporter.finish(place, batch.run(job))
    });
    reporter.close()
}

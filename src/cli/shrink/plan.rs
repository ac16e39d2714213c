//! Where each output goes, decided before any work.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::args::ShrinkArgs;
use super::destination::Destination;
use super::job::Job;
use crate::cli::claims::{Claims, MissingFolder};
use crate::cli::failure::Failure;
use crate::cli::filename::identity;
use crate::cli::flags::scale::ScaleRequest;
use crate::cli::input::{self, InputFile};
use crate::formats::preview::Preview;

pub struct BatchPlan {
    /// At least one.
    pub jobs: Vec<Job>,
    pub scales: Vec<ScaleRequest>,
    pub claims: Claims,
    /// What to do about a missing folder on the way to an output.
    pub missing_folder: MissingFolder,
}

impl BatchPlan {
    pub fn new(args: &ShrinkArgs) -> Result<Self, Failure> {
        let mut inputs = input::collect(&args.inputs)?;
        let scales = args.scale.distinct(args.labels.labels, args.labels.volume);
        let is_pyramid = scales.len() > 1;
        let destination = Destination::of(args, &inputs, is_pyramid)?;

        // An output folder inside an input folder holds results, not inputs.
        if let Destination::Folder(folder) = destination {
            leave_out(&mut inputs, folder);
        }
        if let Some(folder) = &args.regions {
            leave_out(&mut inputs, folder);
        }
        if inputs.is_empty() {
            return Err(Failure::error(
                "the only masks in the input folder are in the output folder",
            ));
        }

        let claims = Claims::new(inputs.iter().map(|input| &input.path));
        if let Some(preview) = &args.preview {
            if inputs.len() > 1 {
                return Err(Failure::usage(
                    "--preview shows one input, but there are several",
                ));
            }
            Preview::check_name(preview)?;
            claims.claim(preview, MissingFolder::Refuse)?;
        }

        let jobs: Vec<_> = inputs
            .into_iter()
            .map(|input| Job::new(args, input, destination, is_pyramid))
            .collect();
        if jobs.len() > 1 {
            check_collisions(&jobs)?;
        }

        // A folder that `-o` names is made, but a missing one on the way to a file may be a typo.
        let missing_folder = match destination {
            Destination::Folder(_) => MissingFolder::Make,
            _ => MissingFolder::Refuse,
        };
        Ok(Self {
            jobs,
            scales,
            claims,
            missing_folder,
        })
    }
}

/// Drops the inputs in `folder` that were found by searching a folder outside it.
fn leave_out(inputs: &mut Vec<InputFile>, folder: &Path) {
    let Ok(folder) = folder.canonicalize() else {
        return;
    };
    let is_inside = |path: &Path| {
        path.canonicalize()
            .is_ok_and(|path| path.starts_with(&folder))
    };
    inputs.retain(|input| {
        let is_asked_for = input.root.as_deref().is_none_or(is_inside);
        is_asked_for || !is_inside(&input.path)
    });
}

/// Refuses a batch in which two inputs would have the same output.
fn check_collisions(jobs: &[Job]) -> Result<(), Failure> {
    let mut writers = FxHashMap::default();
    for job in jobs {
        for pattern in job.patterns() {
            let earlier = writers.insert(identity(&pattern), &job.input.path);
            if let Some(earlier) = earlier {
                let first = earlier.display();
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

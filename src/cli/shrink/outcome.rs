//! What came of one input at one scale.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::advice::advice;
use super::args::ShrinkArgs;
use crate::base::error::Error;
use crate::base::region::Region;
use crate::cli::failure::Failure;
use crate::formats::source::Source;
use crate::metrics::centerline::centerline_scores;
use crate::options::choices::Objective;
use crate::options::scale::Scale;
use crate::result::shrunk::Shrunk;

/// An output file.
pub struct Written<'a> {
    pub input: &'a Path,
    pub source: &'a Source,
    pub scale: Scale,
    pub output: PathBuf,
    /// A result for each slice.
    pub results: &'a [Shrunk],
    /// Whether Ctrl-C came before it was finished.
    pub interrupted: bool,
    /// The value of `--within`, if it applies.
    pub within: Option<usize>,
    /// What it lacks of the input's coordinates and missing data.
    pub losses: Vec<String>,
}

/// How well a result follows the skeleton of its input.
#[derive(Clone, Copy)]
pub struct SkeletonFit {
    pub cl_dice: f64,
    /// The share of the skeleton that is covered.
    pub recall: f64,
}

impl Written<'_> {
    /// Measures a slice, but only under the centerline objective.
    pub fn skeleton_fit(&self, slice: usize) -> Option<SkeletonFit> {
        let small = &self.results[slice];
        if small.objective != Objective::Centerline {
            return None;
        }
        let original = &self.source.slices[slice];
        let (cl_dice, recall) = centerline_scores(original, &small.mask, &small.grid);
        Some(SkeletonFit { cl_dice, recall })
    }
}

/// An output that was not written.
pub struct Failed<'a> {
    pub input: &'a Path,
    pub scale: Option<Scale>,
    pub slice: Option<usize>,
    pub failure: Failure,
    /// The regions that do not fit.
    pub regions: Vec<Region>,
    /// The time that went into it.
    pub elapsed: Duration,
}

impl<'a> Failed<'a> {
    pub fn new(input: &'a Path, scale: Option<Scale>, failure: Failure, elapsed: Duration) -> Self {
        Self {
            input,
            scale,
            slice: None,
            failure,
            regions: Vec::new(),
            elapsed,
        }
    }

    /// A search that gave no result, with the flags that would help.
    pub fn unsolved(
        args: &ShrinkArgs,
        input: &'a Path,
        scale: Scale,
        slice: Option<usize>,
        error: Error,
        elapsed: Duration,
    ) -> Self {
        let advice = advice(args, scale, &error);

        let flag = match scale {
            Scale::Factors(..) => "-f",
            Scale::Size(..) => "--size",
        };
        let mut task = format!("{} at {flag} {scale}", input.display());
        if let Some(slice) = slice {
            task += &format!(", slice {slice}");
        }

        let mut failure = Failure::of(&error);
        failure.message = format!("{task}: {}{advice}", failure.message);
        let regions = match error {
            Error::Infeasible(why) => why.regions,
            _ => Vec::new(),
        };
        Self {
            input,
            scale: Some(scale),
            slice,
            failure,
            regions,
            elapsed,
        }
    }
}

//! What came of one input at one scale.

use std::path::{Path, PathBuf};

use super::ShrinkArgs;
use crate::base::error::{Error, Shortfall};
use crate::base::region::Region;
use crate::cli::failure::Failure;
use crate::cli::scale::Scale;
use crate::formats::source::Source;
use crate::metrics::centerline::centerline_scores;
use crate::options::choices::{Objective, Reach};
use crate::options::method::Method;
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
    /// Whether its format has no place for the input's coordinates.
    pub drops_coordinates: bool,
}

impl Written<'_> {
    /// The clDice of a slice and the share of its skeleton covered, under the centerline objective.
    pub fn centerline(&self, slice: usize) -> Option<(f64, f64)> {
        let small = &self.results[slice];
        (small.objective == Objective::Centerline)
            .then(|| centerline_scores(&self.source.slices[slice], &small.mask, &small.grid))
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
}

impl<'a> Failed<'a> {
    pub fn new(input: &'a Path, scale: Option<Scale>, failure: Failure) -> Self {
        Self {
            input,
            scale,
            slice: None,
            failure,
            regions: Vec::new(),
        }
    }

    /// A search that gave no result, with the flags that would help.
    pub fn unsolved(
        args: &ShrinkArgs,
        input: &'a Path,
        scale: Scale,
        slice: Option<usize>,
        error: Error,
    ) -> Self {
        let regions = if let Error::Infeasible(why) = &error {
            why.regions.clone()
        } else {
            Vec::new()
        };
        let advice = match remedies(args, scale, &error, &regions)[..] {
            [] => String::new(),
            [ref only] => format!("; try {only}"),
            [ref others @ .., ref last] => format!("; try {} or {last}", others.join(", ")),
        };
        let place = slice.map_or(String::new(), |slice| format!(", slice {slice}"));
        let flag = if matches!(scale, Scale::Size(..)) {
            "--size"
        } else {
            "-f"
        };
        let mut failure = Failure::from(error);
        failure.message = format!(
            "{} at {flag} {scale}{place}: {}{advice}",
            input.display(),
            failure.message
        );
        Self {
            input,
            scale: Some(scale),
            slice,
            failure,
            regions,
        }
    }
}

fn remedies(args: &ShrinkArgs, scale: Scale, error: &Error, regions: &[Region]) -> Vec<String> {
    let solve = &args.solve;
    let wider = match solve.reach {
        Some(Reach::Paper | Reach::Fixed(..)) => Some("--reach auto"),
        _ => solve.max_reach.map(|_| "a larger --max-reach"),
    };
    let first = match error {
        Error::Infeasible(why) => wider.filter(|_| why.reach_limited),
        Error::Unknown(Shortfall::TimeLimit) => Some("a longer --time-limit"),
        Error::Unknown(Shortfall::Effort) if args.method != Method::Sat => Some("--method sat"),
        Error::Unknown(Shortfall::Effort) => wider.or((!solve.exact).then_some("--exact")),
        _ => return Vec::new(),
    };
    let finer = if matches!(scale, Scale::Size(..)) {
        "a larger --size"
    } else {
        "a smaller factor"
    };
    // Taking only the smallest region is seldom enough, so the advice takes all under half a cell.
    let speck = if let Scale::Factors(across, down) = scale {
        across.saturating_mul(down) as u64 / 2
    } else {
        0
    };
    let min_area = match regions
        .iter()
        .map(|region| region.area)
        .find(|&area| area > 0)
    {
        Some(area) => format!(
            "--min-area {}",
            speck.max(area.max(solve.min_area.unwrap_or(0)).saturating_add(1))
        ),
        None => format!(
            "{}--min-area",
            if solve.min_area.is_some() {
                "a larger "
            } else {
                ""
            }
        ),
    };
    let loss = (!solve.allow_loss && args.method == Method::Sat).then(|| "--allow-loss".to_owned());
    first
        .into_iter()
        .chain([finer])
        .map(str::to_owned)
        .chain([min_area])
        .chain(loss)
        .collect()
}

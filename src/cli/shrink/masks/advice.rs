//! The flags that would help a search that gave no result.

use crate::base::error::{Error, Shortfall};
use crate::cli::flags::scale::ScaleRequest;
use crate::cli::flags::solve::SolveArgs;
use crate::cli::shrink::args::ShrinkArgs;
use crate::options::choices::Reach;
use crate::options::method::Method;
use crate::options::scale::Scale;

/// The remedies, starting with the one that gives up the least.
pub fn remedies(
    args: &ShrinkArgs,
    request: ScaleRequest,
    scale: Scale,
    error: &Error,
) -> Vec<String> {
    let solve = &args.solve;
    let is_solver = matches!(args.mask_method(), Ok(Method::Sat));
    let harder_search = match error {
        Error::Infeasible(why) if why.reach_limited => wider_reach(solve),
        Error::Infeasible(_) => None,
        Error::Unknown(Shortfall::TimeLimit) => Some("a longer --time-limit"),
        Error::Unknown(Shortfall::Effort) if !is_solver => Some("--method sat"),
        Error::Unknown(Shortfall::Effort) if solve.exact => wider_reach(solve),
        Error::Unknown(Shortfall::Effort) => wider_reach(solve).or(Some("--exact")),
        Error::OverBudget { .. } => {
            return vec!["a larger --budget".to_owned(), "--keep objects".to_owned()];
        }
        _ => return Vec::new(),
    };

    let mut remedies = Vec::new();
    if let Some(remedy) = harder_search {
        remedies.push(remedy.to_owned());
    }
    let is_counted = matches!(error, Error::Infeasible(why) if why.count.is_some());
    if is_solver && !is_counted && solve.has_hard_within() {
        remedies.push("a larger --within".to_owned());
    }
    remedies.push(request.finer().to_owned());
    remedies.push(larger_min_area(solve, scale, error));
    if is_solver && !solve.allow_loss {
        remedies.push("--allow-loss".to_owned());
    }
    remedies
}

/// How to lift the limit on the reach, if a flag sets one.
fn wider_reach(solve: &SolveArgs) -> Option<&'static str> {
    match solve.reach {
        Some(Reach::Paper | Reach::Fixed(..)) => Some("--reach auto"),
        _ if solve.max_reach.is_some() => Some("a larger --max-reach"),
        _ => None,
    }
}

/// `--min-area`, with a value if `error` names a region that is in the way.
fn larger_min_area(solve: &SolveArgs, scale: Scale, error: &Error) -> String {
    let Some(smallest) = smallest_area(error) else {
        return match solve.min_area {
            Some(_) => "a larger --min-area".to_owned(),
            None => "--min-area".to_owned(),
        };
    };
    let enough_for_one = smallest.max(solve.min_area.unwrap_or(0)).saturating_add(1);

    // Taking only the smallest region is seldom enough, so the advice takes all under half a cell.
    let half_cell = match scale {
        Scale::Factors([across, down, _]) => across.saturating_mul(down) as u64 / 2,
        Scale::Size(..) => 0,
    };
    format!("--min-area {}", enough_for_one.max(half_cell))
}

/// The area of the smallest region with any pixels among those that do not fit.
fn smallest_area(error: &Error) -> Option<u64> {
    let Error::Infeasible(why) = error else {
        return None;
    };
    // They are listed smallest first.
    let mut areas = why.regions.iter().map(|region| region.area);
    areas.find(|&area| area > 0)
}

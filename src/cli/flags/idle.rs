//! The flags of a search that the chosen methods make no use of.

use clap::ArgMatches;

use super::given::warn_of;
use super::solve::SolveArgs;
use crate::options::choices::{Keep, Objective};
use crate::options::labels::LabelMethod;
use crate::options::method::Method;
use crate::options::variant::Encoding;

/// The flags that no baseline looks at.
const OF_AN_ENGINE: [&str; 16] = [
    "budget",
    "allow_loss",
    "within",
    "objective",
    "foreground_weight",
    "skeleton_bonus",
    "reach",
    "max_reach",
    "exact",
    "encoding",
    "search",
    "solver",
    "amo",
    "bounding",
    "without",
    "proof",
];

fn warn_of_baselines(given: &ArgMatches, is_timed: bool) {
    warn_of(given, &OF_AN_ENGINE, "a baseline makes no use of it");
    if !is_timed {
        warn_of(given, &["time_limit"], "this baseline makes no search");
    }
}

/// For a run of these `methods` on label images or volumes, each with what it is to keep.
pub fn warn_for_labels(given: &ArgMatches, methods: &[(LabelMethod, Keep)]) {
    if methods
        .iter()
        .all(|&(method, _)| method != LabelMethod::Deform)
    {
        warn_of_baselines(given, false);
    } else if !methods.contains(&(LabelMethod::Deform, Keep::All)) {
        warn_of(given, &["allow_loss"], "in place there is always a result");
        warn_of(
            given,
            &["within"],
            "in place nothing moves, and thin parts are not promised",
        );
    }
    if methods.iter().all(|&(_, keep)| keep != Keep::All) {
        warn_of_border(given);
    }
}

/// For a command that goes by the promise in place alone.
pub fn warn_of_border(given: &ArgMatches) {
    warn_of(
        given,
        &["border"],
        "in place, holes and contacts are not promised",
    );
}

/// For a run of these `methods` on masks, in which the solver has each of `objectives`.
pub fn warn_for_masks(
    given: &ArgMatches,
    solve: &SolveArgs,
    methods: &[Method],
    objectives: &[Objective],
) {
    if !methods.contains(&Method::Sat) {
        let is_timed = |method| {
            matches!(
                method,
                &(Method::Acn | Method::Dilation | Method::Homotopic)
            )
        };
        return warn_of_baselines(given, methods.iter().any(is_timed));
    }
    warn_of_weights(given, objectives);
    if solve.lab.encoding() != Encoding::Lazy {
        warn_of(given, &["bounding"], "it is for the lazy encoding");
    }
    if solve.allow_loss {
        warn_of(
            given,
            &["proof"],
            "under --allow-loss nothing is infeasible",
        );
    }
}

/// For the weights of the objectives that are not among `objectives`.
pub fn warn_of_weights(given: &ArgMatches, objectives: &[Objective]) {
    for (id, objective) in [
        ("foreground_weight", Objective::Paper),
        ("skeleton_bonus", Objective::Centerline),
    ] {
        if !objectives.contains(&objective) {
            warn_of(
                given,
                &[id],
                format_args!("it is for the {objective} objective"),
            );
        }
    }
}

/// For a command that reads masks and writes none.
pub fn warn_of_values(given: &ArgMatches) {
    warn_of(given, &["values"], "this command writes no mask");
}

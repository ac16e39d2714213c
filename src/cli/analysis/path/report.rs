//! What one planner made of the queries, for a person or as JSON.

use std::path::Path;
use std::time::Duration;

use serde_json::{Value, json};

use super::args::PathArgs;
use crate::base::error::Error;
use crate::cli::failure::Failure;
use crate::options::scale::Scale;
use crate::paths::benchmark::{Accuracy, Benchmark, Survey};
use crate::paths::planner::Planner;
use crate::paths::route::{Query, Route};
use crate::result::shrunk::Shrunk;

/// What stands before a line that has no label, to bring it under the text of the line above.
const INDENT: &str = "         ";

pub struct RouteReport<'a> {
    small: &'a Shrunk,
    survey: Survey,
    single: Option<SingleRoute>,
}

/// The answer to `--from` and `--to`.
struct SingleRoute {
    route: Option<Route>,
    exact_length: Option<f64>,
}

impl<'a> RouteReport<'a> {
    pub fn new(
        args: &PathArgs,
        planner: &'a mut Planner,
        benchmark: &Benchmark,
    ) -> Result<Self, Error> {
        let survey = benchmark.survey(planner, args.refine)?;

        let mut single = None;
        if let Some(Query { from, to, .. }) = args.single_query() {
            let route = if args.refine {
                planner.refined_route(from, to)?
            } else {
                planner.route(from, to)?
            };
            single = Some(SingleRoute {
                route,
                exact_length: benchmark.lengths()[0],
            });
        }
        Ok(Self {
            small: planner.shrunk(),
            survey,
            single,
        })
    }

    pub fn to_json(&self, input: &Path, scale: Scale) -> Value {
        let mut line = json!({
            "input": input.to_string_lossy(),
            "scale": scale.to_string(),
            "status": self.small.status.name(),
            "same_tree": self.small.same_tree,
            "width": self.small.mask.width(),
            "height": self.small.mask.height(),
        });
        // The survey's fields stand beside the others, and not in an object of their own.
        if let Value::Object(fields) = json!(self.survey) {
            for (key, value) in fields {
                line[key] = value;
            }
        }
        if let Some(single) = &self.single {
            let route = single.route.as_ref();
            line["length"] = json!(route.map(Route::length));
            line["exact_length"] = json!(single.exact_length);
            line["route"] = json!(route.map(Route::points));
        }
        line
    }

    pub fn to_text(&self) -> String {
        let survey = &self.survey;
        let exact = format!(
            "exact:   {} of {} pairs connected, in {:.2} ms",
            survey.connected,
            survey.queries,
            survey.exact_seconds * 1e3
        );

        let mut lines = vec![self.headline(), exact];
        lines.extend(describe("coarse: ", &survey.coarse));
        if let Some(refined) = &survey.refined {
            lines.extend(describe("refined:", refined));
            lines.push(format!("{INDENT}{} illegal routes", survey.illegal_routes));
        }
        if let Some(single) = &self.single {
            lines.extend(single.lines());
        }
        lines.join("\n")
    }

    fn headline(&self) -> String {
        let small = self.small;
        // `same_tree` overlooks the regions that were given up on purpose, but a route does not.
        let is_kept = small.same_tree && small.lost.is_empty() && small.removed.is_empty();
        format!(
            "shrunk to {}x{} in {:.2} ms, topology {}",
            small.mask.width(),
            small.mask.height(),
            self.survey.shrink_seconds * 1e3,
            if is_kept { "kept" } else { "changed" }
        )
    }
}

impl SingleRoute {
    fn lines(&self) -> [String; 2] {
        let none = || "none".to_owned();
        let decimal = |length: f64| format!("{length:.3}");
        let route = self.route.as_ref();

        let length = route.map(Route::length).map_or_else(none, decimal);
        let exact_length = self.exact_length.map_or_else(none, decimal);
        let points = route.map_or_else(none, list_points);
        [
            format!("length:  {length} (exact: {exact_length})"),
            format!("route:   {points}"),
        ]
    }
}

/// The JSON line for a scale at which the mask could not be shrunk.
pub fn refusal(input: &Path, scale: Scale, failure: &Failure, elapsed: Duration) -> Value {
    json!({
        "input": input.to_string_lossy(),
        "scale": scale.to_string(),
        "status": failure.exit.status(),
        "seconds": elapsed.as_secs_f64(),
        "message": failure.message,
    })
}

fn list_points(route: &Route) -> String {
    let points = route.points().iter().map(|(x, y)| format!("{x},{y}"));
    points.collect::<Vec<_>>().join(" ")
}

fn describe(label: &str, score: &Accuracy) -> Vec<String> {
    let mut lines = vec![
        format!(
            "{label} {} false positives, {} false negatives",
            score.false_positives, score.false_negatives
        ),
        format!(
            "{INDENT}length error {:.3} pixels ({:.2}%) on average, {:.3} at most",
            score.mean_error,
            score.mean_relative_error * 100.0,
            score.max_error
        ),
        format!(
            "{INDENT}{:.2} ms: a speed-up of {:.2}, or {:.2} counting the shrinking",
            score.seconds * 1e3,
            score.speed_up,
            score.speed_up_with_shrinking
        ),
    ];
    if let Some(error) = score.max_stated_error {
        lines.push(format!(
            "{INDENT}within {error:.5} of the scenario's lengths"
        ));
    }
    lines
}

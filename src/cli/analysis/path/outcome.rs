//! What one planner made of the queries, for a person or as JSON.

use serde_json::{Value, json};

use super::PathArgs;
use crate::base::error::Error;
use crate::paths::benchmark::{Accuracy, Benchmark, Survey};
use crate::paths::planner::Planner;
use crate::paths::route::Route;

pub struct Outcome {
    survey: Survey,
    /// The answer to `--from` and `--to`.
    single: Option<Single>,
}

struct Single {
    route: Option<Route>,
    exact_length: Option<f64>,
}

impl Outcome {
    pub fn new(
        args: &PathArgs,
        planner: &mut Planner,
        benchmark: &Benchmark,
    ) -> Result<Self, Error> {
        let survey = benchmark.survey(planner, args.refine)?;
        let find = if args.refine {
            Planner::refined_route
        } else {
            Planner::route
        };
        let route = args
            .from
            .zip(args.to)
            .map(|(from, to)| find(planner, from, to))
            .transpose()?;
        Ok(Self {
            survey,
            single: route.map(|route| Single {
                route,
                exact_length: benchmark.lengths()[0],
            }),
        })
    }

    pub fn add_to(&self, report: &mut Value, planner: &Planner) {
        let small = planner.shrunk();
        report["status"] = json!(small.status.name());
        report["same_tree"] = json!(small.same_tree);
        report["width"] = json!(small.mask.width());
        report["height"] = json!(small.mask.height());
        if let (Value::Object(report), Value::Object(survey)) = (&mut *report, json!(self.survey)) {
            report.extend(survey);
        }
        if let Some(Single {
            route,
            exact_length,
        }) = &self.single
        {
            report["length"] = json!(route.as_ref().map(Route::length));
            report["exact_length"] = json!(exact_length);
            report["route"] = json!(route.as_ref().map(Route::points));
        }
    }

    pub fn to_text(&self, planner: &Planner) -> String {
        let small = planner.shrunk();
        let survey = &self.survey;
        let mut lines = vec![
            format!(
                "shrunk to {}x{} in {:.2} ms, topology {}",
                small.mask.width(),
                small.mask.height(),
                survey.shrink_seconds * 1e3,
                if small.same_tree && small.lost.is_empty() && small.removed.is_empty() {
                    "kept"
                } else {
                    "changed"
                }
            ),
            format!(
                "exact:   {} of {} pairs connected, in {:.2} ms",
                survey.connected,
                survey.queries,
                survey.exact_seconds * 1e3
            ),
        ];
        lines.extend(describe("coarse: ", &survey.coarse));
        if let Some(refined) = &survey.refined {
            lines.extend(describe("refined:", refined));
            lines.push(format!("         {} illegal routes", survey.illegal_routes));
        }
        if let Some(Single {
            route,
            exact_length,
        }) = &self.single
        {
            let shown = |length: Option<f64>| {
                length.map_or("none".to_owned(), |length| format!("{length:.3}"))
            };
            lines.push(format!(
                "length:  {} (exact: {})",
                shown(route.as_ref().map(Route::length)),
                shown(*exact_length)
            ));
            let points = |route: &Route| {
                route
                    .points()
                    .iter()
                    .map(|(x, y)| format!("{x},{y}"))
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            lines.push(format!(
                "route:   {}",
                route.as_ref().map_or("none".to_owned(), points)
            ));
        }
        lines.join("\n")
    }
}

fn describe(label: &str, score: &Accuracy) -> Vec<String> {
    let mut lines = vec![
        format!(
            "{label} {} false positives, {} false negatives",
            score.false_positives, score.false_negatives
        ),
        format!(
            "         length error {:.3} pixels ({:.2}%) on average, {:.3} at most",
            score.mean_error,
            score.mean_relative_error * 100.0,
            score.max_error
        ),
        format!(
            "         {:.2} ms: a speed-up of {:.2}, or {:.2} counting the shrinking",
            score.seconds * 1e3,
            score.speed_up,
            score.speed_up_with_shrinking
        ),
    ];
    lines.extend(
        score
            .max_stated_error
            .map(|error| format!("         within {error:.5} of the scenario's lengths")),
    );
    lines
}

//! Solving a whole-image encoding: one solver, and one MaxSAT search for each trial ratio.
//!
//! Hard clauses and what was learnt from them carry over to a new ratio; costs and bounds do not.
//! Every model is a valid labelling, so the search can end at any time.

use toposhrink_encodings::Runs;

use super::model::{Model, Target};
use super::prices::Prices;
use crate::base::error::{Error, Infeasibility};
use crate::base::progress::Progress;
use crate::base::statistics::Statistics;
use crate::image::reach::ReachMap;
use crate::options::choices::Objective;
use crate::options::variant::Solver;
use crate::problem::objective::{Gains, Score, paint};
use crate::problem::solution::Solution;
use crate::problem::statement::Problem;
use crate::result::certify::{certify, unguaranteed};
use crate::result::shrunk::Shrunk;
use crate::solver::maxsat;
use crate::solver::maxsat::optimiser::Verdict;
use crate::solver::sat::oracle::Oracle;

/// The work of a search that is not exact, in the oracle's units: a floor, and more for each
/// clause.
const EFFORT: (u64, u64) = (10_000_000_000, 1_000);

/// The best model so far.
struct Incumbent {
    taken: Vec<bool>,
    labels: Runs,
    score: Score,
}

pub(crate) fn solve(problem: &Problem) -> Result<Shrunk, Error> {
    let options = problem.options;
    let reach = ReachMap::initial(problem.grid, problem.options);
    let mut oracle = Oracle::new(options.variant.solver, problem.stop)?;
    let model = Model::new(problem, reach.base(), &mut oracle.formula)?;
    model.write(Target::Clauses, &mut oracle.formula)?;
    let exact = options.exact || options.variant.solver == Solver::Varisat;
    let limit = if exact {
        u64::MAX
    } else {
        EFFORT.0 + EFFORT.1 * oracle.formula.clauses.len() as u64
    };

    let mut best = None;
    let mut bound = f64::INFINITY;
    let mut rounds = 0;
    let mut gains = problem.gains;
    let mut ratio = problem.unconstrained;
    let verdict = loop {
        problem.report(Progress::Searching {
            round: rounds,
            clusters: 1,
        });
        rounds += 1;
        let (verdict, most) = tracing::info_span!("search")
            .in_scope(|| search(&model, &gains, &mut oracle, limit, &mut best))?;
        bound = bound.min(gains.in_units(most, options.objective, problem.foreground));
        match best.as_ref().map(|best| best.score.iou()) {
            Some(iou)
                if options.objective == Objective::Iou
                    && verdict == Verdict::Optimal
                    && iou != ratio =>
            {
                gains = Gains::at(iou);
                ratio = iou;
            }
            _ => break verdict,
        }
    };

    let Some(Incumbent { labels, score, .. }) = best else {
        let reach_limited =
            reach.base().0 < problem.input.width() || reach.base().1 < problem.input.height();
        let why = Infeasibility {
            regions: Vec::new(),
            count: None,
            reach_limited,
        };
        return Err(if verdict == Verdict::Unsatisfiable {
            Error::Infeasible(why.into())
        } else {
            problem.stop.error()
        });
    };
    let statistics = Statistics {
        rounds,
        clusters: 1,
        ..oracle.statistics()
    };
    if options.variant.is_ablated() {
        let small = paint(&labels, problem.tree());
        let shrunk = unguaranteed(problem.input, problem.kept, small, problem.grid, options);
        return Ok(Shrunk {
            statistics,
            ..shrunk
        });
    }
    let bound = (verdict != Verdict::Optimal).then_some(bound);
    certify(
        problem,
        Solution {
            labels,
            score,
            reach,
            bound,
            statistics,
        },
    )
}

/// Maximises `gains`, improving `best` on the way. Returns a gain that no labelling exceeds.
fn search(
    model: &Model,
    gains: &Gains,
    oracle: &mut Oracle,
    limit: u64,
    best: &mut Option<Incumbent>,
) -> Result<(Verdict, i128), Error> {
    let problem = model.problem;
    let options = model.problem.options;
    let prices = Prices::new(model, gains);
    let mut optimiser = maxsat::new_optimiser(options.variant.search);
    for (literal, cost) in prices.costs(model, &mut oracle.formula) {
        optimiser.charge(literal, cost);
    }
    for literal in prices.preferences(model) {
        oracle.prefer(literal)?;
    }

    let mut least = best
        .as_ref()
        .map_or(u64::MAX, |best| prices.cost(&best.taken));
    let verdict = optimiser.minimise(oracle, limit, &mut |oracle| {
        let taken = model.taken(|literal| oracle.value(literal));
        let cost = prices.cost(&taken);
        if cost < least {
            let labels = model.cover.labels(&taken);
            let score = problem.score(&labels);
            // Away from the best ratio, a cheaper model may have a lower IoU.
            if options.objective != Objective::Iou
                || best
                    .as_ref()
                    .is_none_or(|best| score.iou() > best.score.iou())
            {
                *best = Some(Incumbent {
                    taken,
                    labels,
                    score,
                });
            }
            least = cost;
        }
        least
    })?;
    Ok((
        verdict,
        prices.ceiling - i128::from(optimiser.lower_bound()),
    ))
}

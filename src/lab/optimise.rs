//! Solving a whole-image encoding: one solver, and one MaxSAT search for each trial ratio.
//!
//! Hard clauses and what was learnt from them carry over to a new ratio; costs and bounds do not.
//! Every model is a valid labelling, so the search can end at any time.

use toposhrink_encodings::Runs;

use super::model::{Formalism, Model};
use super::prices::Prices;
use crate::base::error::{Error, Infeasibility};
use crate::base::progress::Progress;
use crate::base::statistics::Statistics;
use crate::base::tuning::effort::{WHOLE_IMAGE, WHOLE_IMAGE_PER_CLAUSE};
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

/// The best model so far.
struct Incumbent {
    taken: Vec<bool>,
    labels: Runs,
    score: Score,
}

/// What carries over from one trial ratio to the next.
struct WholeSearch<'a> {
    model: Model<'a>,
    oracle: Oracle,
    /// The oracle's work at which the search gives up.
    limit: u64,
    best: Option<Incumbent>,
    /// No labelling has a higher value, in the objective's own units.
    bound: f64,
    rounds: u64,
}

/// Solves `problem` by the whole-image encoding in its options.
pub(crate) fn solve(problem: &Problem) -> Result<Shrunk, Error> {
    let options = problem.options;
    let reach = ReachMap::initial(problem.grid, options);
    let mut search = WholeSearch::new(problem, &reach)?;
    let verdict = search.run()?;

    let Some(Incumbent { labels, score, .. }) = search.best else {
        return Err(no_result(problem, &reach, verdict));
    };
    let statistics = Statistics {
        rounds: search.rounds,
        clusters: 1,
        ..search.oracle.statistics()
    };

    // Without a family of constraints a labelling need not be valid, so it is not certified.
    if options.variant.is_ablated() {
        let small = paint(&labels, problem.tree());
        let shrunk = unguaranteed(problem.input, problem.kept, small, problem.grid, options);
        return Ok(Shrunk {
            statistics,
            ..shrunk
        });
    }

    let bound = (verdict != Verdict::Optimal).then_some(search.bound);
    let solution = Solution {
        labels,
        score,
        reach,
        bound,
        statistics,
    };
    certify(problem, solution)
}

/// The error of a search that ended with `verdict` and no model.
fn no_result(problem: &Problem, reach: &ReachMap, verdict: Verdict) -> Error {
    if verdict != Verdict::Unsatisfiable {
        return problem.stop.error();
    }
    let (across, down) = reach.base();
    let why = Infeasibility {
        regions: Vec::new(),
        count: None,
        reach_limited: across < problem.input.width() || down < problem.input.height(),
    };
    Error::Infeasible(why.into())
}

impl<'a> WholeSearch<'a> {
    /// Writes the hard clauses for a new solver.
    fn new(problem: &'a Problem<'a>, reach: &ReachMap) -> Result<Self, Error> {
        let options = problem.options;
        let mut oracle = Oracle::new(options.variant.solver, problem.stop)?;
        let model = Model::new(problem, reach.base(), &mut oracle.formula)?;
        model.write(Formalism::Clauses, &mut oracle.formula)?;

        // varisat counts no conflicts, so a limit on work would not hold it.
        let limit = if options.exact || options.variant.solver == Solver::Varisat {
            u64::MAX
        } else {
            WHOLE_IMAGE + WHOLE_IMAGE_PER_CLAUSE * oracle.formula.clauses.len() as u64
        };
        Ok(Self {
            model,
            oracle,
            limit,
            best: None,
            bound: f64::INFINITY,
            rounds: 0,
        })
    }

    /// Maximises the objective: a sum in one round, and IoU by Dinkelbach's method.
    fn run(&mut self) -> Result<Verdict, Error> {
        let problem = self.model.problem;
        let mut gains = problem.gains;
        let mut ratio = problem.unconstrained;
        loop {
            problem.report(Progress::Searching {
                round: self.rounds,
                clusters: 1,
            });
            self.rounds += 1;
            let verdict = self.maximise(&gains)?;
            if verdict != Verdict::Optimal || problem.options.objective != Objective::Iou {
                return Ok(verdict);
            }

            // The trial ratio moves to the best IoU until that stops changing.
            match self.best.as_ref().map(|best| best.score.iou()) {
                Some(iou) if iou != ratio => ratio = iou,
                _ => return Ok(verdict),
            }
            gains = Gains::at(ratio);
        }
    }

    /// Maximises `gains`, improving the incumbent and the bound on the way.
    fn maximise(&mut self, gains: &Gains) -> Result<Verdict, Error> {
        let _span = tracing::info_span!("search").entered();
        let Self {
            model,
            oracle,
            best,
            ..
        } = self;
        let problem = model.problem;
        let objective = problem.options.objective;

        let prices = Prices::new(model, gains);
        let mut optimiser = maxsat::new_optimiser(problem.options.variant.search);
        for (literal, cost) in prices.costs(model, &mut oracle.formula) {
            optimiser.charge(literal, cost);
        }
        for literal in prices.preferences(model) {
            oracle.prefer(literal)?;
        }

        // The incumbent holds at any ratio, and its cost there may end the search at once.
        let mut least = best
            .as_ref()
            .map_or(u64::MAX, |best| prices.cost(&best.taken));
        let mut on_model = |oracle: &Oracle| {
            let taken = model.taken(|literal| oracle.value(literal));
            let cost = prices.cost(&taken);
            if cost < least {
                least = cost;
                offer(best, model, taken);
            }
            least
        };
        let verdict = optimiser.minimise(oracle, self.limit, &mut on_model)?;

        let most_gain = prices.ceiling - i128::from(optimiser.lower_bound());
        let bound = gains.in_units(most_gain, objective, problem.foreground);
        self.bound = self.bound.min(bound);
        Ok(verdict)
    }
}

/// Makes the cheapest model so far the incumbent, if it is better by the objective too.
fn offer(best: &mut Option<Incumbent>, model: &Model, taken: Vec<bool>) {
    let labels = model.cover.labels(&taken);
    let score = model.problem.score(&labels);

    // Away from the best ratio, a cheaper model may have a lower IoU.
    let is_better = model.problem.options.objective != Objective::Iou
        || best
            .as_ref()
            .is_none_or(|best| score.iou() > best.score.iou());
    if is_better {
        *best = Some(Incumbent {
            taken,
            labels,
            score,
        });
    }
}

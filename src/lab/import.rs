//! The way back from an outside solver's answer to a verified mask.
//!
//! An import trusts nothing in the variable map. The problem is posed again from the mask and the
//! settings, and must give the same variables.

use std::time::Instant;

use toposhrink_encodings::{Formula, RegionId};

use super::assignment::Assignment;
use super::map::{VariableMap, refusal};
use super::model::Model;
use super::pose::pose;
use super::prices::Prices;
use crate::base::error::Error;
use crate::base::statistics::Statistics;
use crate::image::mask::Mask;
use crate::image::reach::ReachMap;
use crate::options::choices::Objective;
use crate::problem::objective::Score;
use crate::problem::simplify::Simplified;
use crate::problem::solution::Solution;
use crate::problem::statement::Problem;
use crate::result::certify::certify;
use crate::result::shrunk::Shrunk;
use crate::topology::regions::RegionMap;

impl VariableMap {
    /// Turns an outside solver's `answer` into a verified result for `mask`.
    ///
    /// The solver's claim of optimality cannot be checked, so the status is
    /// [`Feasible`](crate::Status::Feasible) unless the topology cost nothing.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if the map is for another mask or has been altered, or if the
    /// answer is for another model, is cut short, or is not a valid labelling.
    pub fn import(&self, mask: &Mask, answer: &Assignment) -> Result<Shrunk, Error> {
        let started = Instant::now();
        let options = self.options()?;
        self.check_input(mask)?;
        pose(mask, &options, |problem, kept| {
            let solution = self.decode(problem, answer)?;
            let small = verify(problem, kept, solution)?;
            Ok(Shrunk {
                elapsed: started.elapsed(),
                ..small
            })
        })
    }

    /// The labelling that `answer` stands for, which may yet break a rule.
    fn decode(&self, problem: &Problem, answer: &Assignment) -> Result<Solution, Error> {
        // The cells have the first variables, so no clause needs to be written.
        let reach = ReachMap::initial(problem.grid, problem.options);
        let model = Model::new(problem, reach.base(), &mut Formula::default())?;
        self.check_variables(&model)?;
        self.check_extent(answer)?;

        let taken = model.taken(|literal| answer.value(literal.vidx32() + 1) == literal.is_pos());
        check_coverage(&model, &taken)?;

        let labels = model.cover.labels(&taken);
        let score = problem.score(&labels);
        let bound = unconstrained_bound(&model, &taken, &score);
        Ok(Solution {
            labels,
            score,
            reach,
            bound,
            statistics: Statistics::default(),
        })
    }

    /// Fails if `answer` is for a larger model, or is cut short.
    fn check_extent(&self, answer: &Assignment) -> Result<(), Error> {
        let highest = answer.highest();
        let variables = self.variables();
        if highest > variables {
            return Err(refusal(format!(
                "the answer sets variable {highest}, but the model has only {variables}"
            )));
        }

        let needed = self.highest_needed();
        if answer.is_list && highest < needed {
            return Err(refusal(format!(
                "the answer stops at variable {highest}, but the cells use {needed}"
            )));
        }
        Ok(())
    }
}

/// Fails unless each cell takes exactly one region.
fn check_coverage(model: &Model, taken: &[bool]) -> Result<(), Error> {
    let table = &model.cover.table;
    for cell in table.grid.cells() {
        let regions = table.atoms(cell).filter(|&atom| taken[atom]).count();
        if regions != 1 {
            return Err(refusal(format!(
                "the answer gives cell ({}, {}) {regions} regions",
                cell.x, cell.y
            )));
        }
    }
    Ok(())
}

/// The best value with no topology to keep, unless the answer reaches it and so is optimal.
fn unconstrained_bound(model: &Model, taken: &[bool], score: &Score) -> Option<f64> {
    let problem = model.problem;
    let objective = problem.options.objective;
    if objective == Objective::Iou {
        return (score.iou() < problem.unconstrained).then_some(problem.unconstrained.value());
    }

    let gains = &problem.gains;
    let prices = Prices::new(model, gains);
    if prices.cost(taken) == 0 {
        return None;
    }
    Some(gains.in_units(prices.ceiling, objective, problem.foreground))
}

/// Passes `solution` through the verifier, and gives its regions the input's numbers.
fn verify(problem: &Problem, kept: &Simplified, solution: Solution) -> Result<Shrunk, Error> {
    let originals = kept.originals(&problem.regions);
    let renumbered = solution
        .labels
        .map(|region| RegionId(originals[region.index()].id));

    match certify(problem, solution) {
        Ok(small) => Ok(Shrunk {
            regions: Some(RegionMap(renumbered)),
            removed: kept.removed.clone(),
            ..small
        }),
        // A broken rule is the fault of the answer here, and not of this crate.
        Err(Error::Internal(fault)) => Err(refusal(format!("the answer is not valid: {fault}"))),
        Err(error) => Err(error),
    }
}

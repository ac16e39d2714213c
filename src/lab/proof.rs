//! A checkable proof that nothing valid exists.
//!
//! The formula is made afresh from the whole image and shares no state with the search that gave
//! the verdict. Under the lazy encoding, cuts are added until it is unsatisfiable. A new solver
//! then refutes the finished formula, without assumptions, so that its proof ends in the empty
//! clause.

mod trace;

use rustsat::instances::{Cnf, ManageVars};
use toposhrink_encodings::Formula;

use super::model::{Model, Target, pose};
use super::prices::Prices;
use crate::base::error::Error;
use crate::image::mask::Mask;
use crate::image::reach::ReachMap;
use crate::options::choices::Reach;
use crate::options::settings::Options;
use crate::options::variant::Encoding;
use crate::problem::statement::Problem;
use crate::solver::sat::backend::{Answer, failure};
use crate::solver::sat::oracle::Oracle;

/// A formula that every valid result would satisfy, and a proof that nothing does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refutation {
    /// The formula, in DIMACS CNF.
    pub cnf: Vec<u8>,
    /// Its refutation, in DRAT as text.
    pub drat: Vec<u8>,
    /// The reach, across and down, at which the formula holds.
    pub reach: (usize, usize),
}

/// Proves that [`downsample`](crate::downsample) has no result for `mask`, by the encoding and the
/// solver in `options` and within their time limit. Gives `None` if there is a result after all.
///
/// With the lazy encoding, [`Reach::Auto`] stands for the maximum reach, or else for no limit.
///
/// # Errors
/// [`Error::TooLarge`] if the formula would be, [`Error::Unknown`] when time is up, and
/// [`Error::InvalidOption`] for options that `downsample` would refuse.
pub fn refute(mask: &Mask, options: &Options) -> Result<Option<Refutation>, Error> {
    pose(mask, options, |problem, _| {
        let reach = widest_reach(problem);
        let mut formula = Formula::default();
        let model = Model::new(problem, reach, &mut formula)?;
        let Some((clauses, variables)) = complete(&model, formula)? else {
            return Ok(None);
        };
        let Some(drat) = trace::refute(&clauses, options.variant.solver, problem.stop)? else {
            return Ok(None);
        };
        let mut cnf = Vec::new();
        clauses.write_dimacs(&mut cnf, variables).map_err(failure)?;
        Ok(Some(Refutation { cnf, drat, reach }))
    })
}

fn widest_reach(problem: &Problem) -> (usize, usize) {
    let options = problem.options;
    let input = problem.input;
    if options.reach != Reach::Auto || options.variant.encoding != Encoding::Lazy {
        return ReachMap::initial(problem.grid, options).base();
    }
    let most = options.max_reach.unwrap_or(usize::MAX);
    (most.min(input.width()), most.min(input.height()))
}

/// All the clauses of the model and its number of variables, unless a valid labelling turns up
/// first.
fn complete(model: &Model, mut formula: Formula) -> Result<Option<(Cnf, u32)>, Error> {
    let problem = model.problem;
    let variant = &model.problem.options.variant;
    let encoder = model.write(Target::Clauses, &mut formula)?;
    let Some(mut encoder) = encoder.filter(|_| variant.encoding == Encoding::Lazy) else {
        return Ok(Some((formula.clauses, formula.variables.n_used())));
    };
    let mut oracle = Oracle::new(variant.solver, problem.stop)?;
    let mut all = Cnf::new();
    oracle.formula = formula;
    for literal in Prices::new(model, &problem.gains).preferences(model) {
        oracle.prefer(literal)?;
    }
    loop {
        all.extend(oracle.formula.clauses.iter().cloned());
        match oracle.solve(&[], u64::MAX, u64::MAX)? {
            Answer::Unsat(_) => return Ok(Some((all, oracle.formula.variables.n_used()))),
            Answer::Unknown => return Err(problem.stop.error()),
            Answer::Sat => {
                let labels = model
                    .cover
                    .labels(&model.taken(|literal| oracle.value(literal)));
                if !encoder.refine(&model.cover, &labels, &mut oracle.formula) {
                    return Ok(None);
                }
            }
        }
    }
}

//! A checkable proof that nothing valid exists.
//!
//! The formula is made afresh from the whole image and shares no state with the search that gave
//! the verdict. Under the lazy encoding, cuts are added until it is unsatisfiable. A new solver
//! then refutes the finished formula, without assumptions, so that its proof ends in the empty
//! clause.

mod trace;

use rustsat::instances::{Cnf, ManageVars};
use toposhrink_encodings::Formula;
use toposhrink_encodings::whole::Encoder;

use super::model::{Formalism, Model};
use super::pose::pose;
use super::prices::Prices;
use crate::base::error::Error;
use crate::image::mask::Mask;
use crate::image::reach::ReachMap;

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
/// With the lazy encoding, [`Reach::Auto`](crate::Reach::Auto) stands for the maximum reach, or
/// else for no limit. [`Options::within`] can give way there, and is no part of the formula.
///
/// # Errors
/// [`Error::TooLarge`] if the formula would be, [`Error::Unknown`] when time is up, and
/// [`Error::InvalidOption`] for options that `downsample` would refuse.
pub fn refute(mask: &Mask, options: &Options) -> Result<Option<Refutation>, Error> {
    pose(mask, options, |problem, _| {
        let reach = widest_reach(problem);
        let mut formula = Formula::default();
        let model = Model::new(problem, reach, &mut formula)?;
        let Some(Formula { clauses, variables }) = complete(&model, formula)? else {
            return Ok(None);
        };
        let Some(drat) = trace::refute(&clauses, options.variant.solver, problem.stop)? else {
            return Ok(None);
        };

        let mut cnf = Vec::new();
        clauses
            .write_dimacs(&mut cnf, variables.n_used())
            .map_err(failure)?;
        Ok(Some(Refutation { cnf, drat, reach }))
    })
}

/// The reach beyond which the search would not have widened any cell.
fn widest_reach(problem: &Problem) -> (usize, usize) {
    let options = problem.options;
    let input = problem.input;
    if !options.has_automatic_reach() {
        return ReachMap::initial(problem.grid, options).base();
    }
    let most = options.max_reach.unwrap_or(usize::MAX);
    (most.min(input.width()), most.min(input.height()))
}

/// Adds all the clauses of the model to `formula`, unless a valid labelling turns up first.
fn complete(model: &Model, mut formula: Formula) -> Result<Option<Formula>, Error> {
    let is_lazy = model.problem.options.variant.encoding == Encoding::Lazy;
    match model.write(Formalism::Clauses, &mut formula)? {
        Some(mut encoder) if is_lazy => add_cuts(model, encoder.as_mut(), formula),
        _ => Ok(Some(formula)),
    }
}

/// Cuts off one model after another, until there is none or one is a valid labelling.
fn add_cuts(
    model: &Model,
    encoder: &mut dyn Encoder,
    formula: Formula,
) -> Result<Option<Formula>, Error> {
    let problem = model.problem;
    let mut oracle = Oracle::new(problem.options.variant.solver, problem.stop)?;
    oracle.formula = formula;
    for literal in Prices::new(model, &problem.gains).preferences(model) {
        oracle.prefer(literal)?;
    }

    let mut clauses = Cnf::new();
    loop {
        // Solving takes the new clauses out of the oracle's formula.
        clauses.extend(oracle.formula.clauses.iter().cloned());
        match oracle.solve(&[], u64::MAX, u64::MAX)? {
            Answer::Sat => {}
            Answer::Unsat(_) => break,
            Answer::Unknown => return Err(problem.stop.error()),
        }

        let taken = model.taken(|literal| oracle.value(literal));
        let labels = model.cover.labels(&taken);
        if !encoder.refine(&model.cover, &labels, &mut oracle.formula) {
            return Ok(None);
        }
    }
    let variables = std::mem::take(&mut oracle.formula.variables);
    Ok(Some(Formula { clauses, variables }))
}

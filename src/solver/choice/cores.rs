//! Finding the constraints that make an instance unsatisfiable.
//!
//! A session's clauses have no selectors, which would slow every call. So the instance is encoded
//! again with them, in the rare case that it has no model.

use rustsat::types::Lit;

use super::encode::Encoded;
use super::instance::Instance;
use crate::base::error::Error;
use crate::base::stop::Stop;
use crate::base::tuning::cores::{FURTHER_CONFLICTS, LONGEST_BY_SAT, RULE_CONFLICTS};
use crate::options::variant::Variant;
use crate::solver::sat::backend::Answer;
use crate::solver::sat::oracle::Oracle;

/// Disjoint sets of constraints of the unsatisfiable `instance`, each of them unsatisfiable, and
/// the oracle that found them. If `work` finds none, the one set is all the constraints.
pub(crate) fn find_cores(
    instance: &Instance,
    variant: &Variant,
    stop: &Stop,
    work: u64,
) -> Result<(Vec<Vec<usize>>, Oracle), Error> {
    let mut encoded = Encoded::new(variant, stop)?;
    for group in 0..instance.groups() {
        encoded.add_group(instance.atoms(group).len())?;
    }
    // Selectors are consecutive variables, so each names its constraint.
    let mut selectors: Vec<Lit> = (0..instance.constraints())
        .map(|_| encoded.oracle.formula.fresh())
        .collect();
    let first = selectors.first().map_or(0, |selector| selector.vidx());
    for (index, &selector) in selectors.iter().enumerate() {
        encoded.add_constraint(instance.constraint(index), Some(selector));
    }

    for crowd in instance.crowds() {
        // A crowd follows from its constraints, so it must lapse with any one of them.
        let own = crowd.constraints.iter().map(|&index| selectors[index]);
        encoded.add_crowd(crowd, &Vec::from_iter(own));
    }
    let mut oracle = encoded.oracle;
    let mut cores = Vec::new();
    // The first core is needed. Further ones only save the caller rounds, so they get few
    // conflicts.
    let mut conflicts = u64::MAX;
    while let Answer::Unsat(mut core) = oracle.solve(&selectors, conflicts, work)? {
        if core.len() <= LONGEST_BY_SAT {
            core = oracle.minimise(core, RULE_CONFLICTS, work)?;
        }
        core.sort_unstable();
        // Leaving its members out makes the next core disjoint from it.
        selectors.retain(|selector| core.binary_search(selector).is_err());
        let constraints = core.iter().map(|selector| selector.vidx() - first);
        cores.push(constraints.collect());
        conflicts = FURTHER_CONFLICTS;
    }
    if cores.is_empty() {
        cores.push((0..instance.constraints()).collect());
    }
    Ok((cores, oracle))
}

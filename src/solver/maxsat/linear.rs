//! Solution-improving search: find a model, demand a cheaper one, and go on until there is none.
//!
//! The demand is a pseudo-Boolean [`Ceiling`], put as assumptions, because clauses added later can
//! raise the optimum above it.
//!
//! From an arbitrary model the descent would take a step for nearly every cost. So it starts from
//! the model that is left when every cost is assumed unpaid and cores are relaxed one by one (as in
//! core-boosted search: Berg, Demirović and Stuckey 2019). Every model costs at least the cores'
//! weights, plus what is left of the costs that it pays. That gives a lower bound, and rules out
//! each cost whose remainder alone would close the gap.

use std::cmp::Reverse;

use rustsat::types::Lit;

use super::ceiling::Ceiling;
use super::optimiser::{Optimiser, Verdict};
use crate::base::error::Error;
use crate::base::tuning::maxsat::{LINEAR_CONFLICTS, SHORT_CORE};
use crate::solver::sat::backend::{Answer, failure};
use crate::solver::sat::oracle::Oracle;

#[derive(Clone, Copy, Debug)]
struct Cost {
    literal: Lit,
    weight: u64,
    /// The weight that no core has taken.
    left: u64,
}

#[derive(Default)]
pub(super) struct Linear {
    costs: Vec<Cost>,
    /// The weight that cores have taken.
    taken: u64,
    /// The optimum of the last call that ended in one.
    proven: u64,
    /// The ceiling, and which of the costs it sums.
    ceiling: Option<(Ceiling, Vec<bool>)>,
}

impl Linear {
    /// Assumptions that no cost is paid of which `least` or more is left, heaviest first.
    fn unpaid(&self, least: u64) -> Vec<Lit> {
        let mut heavy: Vec<&Cost> = self
            .costs
            .iter()
            .filter(|cost| cost.left >= least)
            .collect();
        heavy.sort_by_key(|cost| Reverse(cost.left));
        heavy.iter().map(|cost| !cost.literal).collect()
    }

    /// Takes the least remainder in `core` from each of its members.
    fn relax(&mut self, mut core: Vec<Lit>, oracle: &mut Oracle) {
        core.sort_unstable();
        let mut members: Vec<_> = self
            .costs
            .iter_mut()
            .filter(|cost| core.binary_search(&!cost.literal).is_ok())
            .collect();
        let weight = members.iter().map(|cost| cost.left).min().unwrap_or(0);
        for cost in members.iter_mut() {
            cost.left -= weight;
        }
        self.taken += weight;
        oracle.cores += 1;
        oracle
            .formula
            .add(core.iter().map(|&assumption| !assumption));
    }

    /// Relaxes cores until a model pays nothing else, and says whether that came within `limit`.
    fn seed(&mut self, oracle: &mut Oracle, limit: u64) -> Result<bool, Error> {
        loop {
            match oracle.solve(&self.unpaid(1), u64::MAX, limit)? {
                Answer::Unsat(core) if core.is_empty() => {
                    return Err(failure("clauses with a model were refuted"));
                }
                Answer::Unsat(core) => {
                    let core = if core.len() > SHORT_CORE {
                        oracle.minimise(core, LINEAR_CONFLICTS, limit)?
                    } else {
                        core
                    };
                    self.relax(core, oracle);
                }
                answer => return Ok(answer == Answer::Sat),
            }
        }
    }

    /// Assumptions that leave exactly the models that cost less than `best`.
    fn below(&mut self, best: u64, oracle: &mut Oracle) -> Result<Vec<Lit>, Error> {
        // A cost whose remainder alone would close the gap is assumed unpaid. The rest are summed.
        let gap = best - self.taken;
        let open: Vec<bool> = self.costs.iter().map(|cost| cost.left < gap).collect();
        let (mut ceiling, summed) = match self.ceiling.take() {
            Some((ceiling, summed)) if still_serves(&summed, &open) => (ceiling, summed),
            _ => {
                let costs = self.costs.iter().filter(|cost| cost.left < gap);
                let terms = costs.map(|cost| (cost.literal, cost.weight)).collect();
                (Ceiling::new(terms, &mut oracle.formula), open)
            }
        };

        let mut assumptions = self.unpaid(gap);
        assumptions.extend(ceiling.at_most(best - 1, &mut oracle.formula)?);
        self.ceiling = Some((ceiling, summed));
        Ok(assumptions)
    }
}

/// Whether a ceiling over the `summed` costs will do for the `open` ones. One over more costs is
/// still right, but is replaced once half of them are idle.
fn still_serves(summed: &[bool], open: &[bool]) -> bool {
    let count = |chosen: &[bool]| chosen.iter().filter(|&&is_chosen| is_chosen).count();
    let is_summed = |index: usize| summed.get(index) == Some(&true);
    (0..open.len()).all(|index| !open[index] || is_summed(index))
        && count(summed) <= 2 * count(open)
}

impl Optimiser for Linear {
    fn charge(&mut self, literal: Lit, weight: u64) {
        self.costs.push(Cost {
            literal,
            weight,
            left: weight,
        });
    }

    fn minimise(
        &mut self,
        oracle: &mut Oracle,
        limit: u64,
        on_model: &mut dyn FnMut(&Oracle) -> u64,
    ) -> Result<Verdict, Error> {
        let mut best = match oracle.solve(&[], u64::MAX, limit)? {
            Answer::Sat => on_model(oracle),
            Answer::Unsat(_) => return Ok(Verdict::Unsatisfiable),
            Answer::Unknown => return Ok(Verdict::Unfinished),
        };
        if best > self.lower_bound() {
            // Cores give a lower bound and a good model cheaply, which keeps the ceiling's sum
            // small.
            if !self.seed(oracle, limit)? {
                return Ok(Verdict::Unfinished);
            }
            best = on_model(oracle);
        }
        while best > self.lower_bound() {
            let cheaper = self.below(best, oracle)?;
            match oracle.solve(&cheaper, u64::MAX, limit)? {
                Answer::Sat => {
                    let cost = on_model(oracle);
                    if cost >= best {
                        return Err(failure("a model under the ceiling is no cheaper"));
                    }
                    best = cost;
                }
                Answer::Unsat(_) => self.proven = best,
                Answer::Unknown => return Ok(Verdict::Unfinished),
            }
        }
        Ok(Verdict::Optimal)
    }

    fn lower_bound(&self) -> u64 {
        self.proven.max(self.taken)
    }
}

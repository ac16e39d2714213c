//! Core-guided search by OLL (Andres et al. 2012; Morgado, Dodaro and Marques-Silva 2014).
//!
//! Assume that no cost is paid. An unsatisfiable core shows that one of its costs must be, so the
//! lower bound rises by the least of them, and a totalizer charges that much again for a second, a
//! third and so on. Cores stay cores when clauses are added, so a search can be resumed.
//!
//! Heavy costs are assumed first (stratification), and totalizers wait until a stratum is
//! satisfiable without them (weight-aware core extraction).
//!
//! Cores do not depend on the weights. So when those change, the old cores are relaxed again in
//! their order, with no call of the solver, and the search goes on from the bound that they give.

#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use rustsat::encodings::card::{BoundUpper, BoundUpperIncremental, Totalizer};
use rustsat::types::Lit;
use toposhrink_encodings::Formula;

use super::optimiser::{Optimiser, Verdict};
use crate::base::error::Error;
use crate::base::tuning::maxsat::{OLL_CONFLICTS, OVERRUN_DIVISOR, SHORT_CORE, STRATUM_DIVISOR};
use crate::solver::sat::backend::{Answer, failure};
use crate::solver::sat::oracle::Oracle;

/// That at most `bound` inputs of a totalizer are true.
#[derive(Clone, Copy, Debug)]
struct AtMost {
    totalizer: usize,
    bound: usize,
}

/// A cost, paid unless `assumption` holds.
#[derive(Clone, Copy, Debug)]
struct Soft {
    assumption: Lit,
    weight: u64,
    /// What the assumption stands for, if it is not an input.
    source: Option<AtMost>,
}

#[derive(Default)]
pub(super) struct Oll {
    softs: Vec<Soft>,
    by_assumption: FxHashMap<Lit, usize>,
    /// Every core so far, in order.
    cores: Vec<Vec<Lit>>,
    /// Beside `cores`, what counts the members that are paid for.
    totalizers: Vec<Totalizer>,
    /// Bounds on totalizers that have yet to be encoded, and the weight of each.
    delayed: Vec<(AtMost, u64)>,
    lower_bound: u64,
}

impl Oll {
    fn add(&mut self, assumption: Lit, weight: u64, source: Option<AtMost>) {
        let at = *self
            .by_assumption
            .entry(assumption)
            .or_insert(self.softs.len());
        if at == self.softs.len() {
            self.softs.push(Soft {
                assumption,
                weight: 0,
                source,
            });
        }
        self.softs[at].weight += weight;
    }

    fn weight(&self, assumption: Lit) -> u64 {
        self.softs[self.by_assumption[&assumption]].weight
    }

    /// The assumptions that weigh at least `stratum`, heaviest first.
    fn assumptions(&self, stratum: u64) -> Vec<Lit> {
        let mut heavy: Vec<&Soft> = self
            .softs
            .iter()
            .filter(|soft| soft.weight >= stratum)
            .collect();
        heavy.sort_by_key(|soft| Reverse(soft.weight));
        heavy.iter().map(|soft| soft.assumption).collect()
    }

    /// The stratum that takes in the heaviest cost which `is_paid` picks out.
    fn stratum(&self, is_paid: impl Fn(&Soft) -> bool) -> Option<u64> {
        let paid = self
            .softs
            .iter()
            .filter(|soft| soft.weight > 0 && is_paid(soft));
        let heaviest = paid.map(|soft| soft.weight).max()?;
        Some(heaviest - heaviest / STRATUM_DIVISOR)
    }

    /// Minimises `core`, dropping the lightest members first. One that propagation alone has found
    /// is nearly always minimal already.
    fn minimise_core(
        &self,
        mut core: Vec<Lit>,
        took_conflicts: bool,
        oracle: &mut Oracle,
        limit: u64,
    ) -> Result<Vec<Lit>, Error> {
        core.sort_by_key(|&assumption| Reverse(self.weight(assumption)));
        if core.len() <= SHORT_CORE || !took_conflicts {
            return Ok(core);
        }
        oracle.minimise(
            core,
            OLL_CONFLICTS,
            limit.saturating_add(limit / OVERRUN_DIVISOR),
        )
    }

    fn add_core(&mut self, core: Vec<Lit>, oracle: &mut Oracle) {
        let paid = || core.iter().map(|&assumption| !assumption);
        oracle.cores += 1;
        oracle.formula.add(paid());
        self.totalizers.push(paid().collect());
        self.cores.push(core);
        self.relax(self.cores.len() - 1);
    }

    /// Moves the least weight of core `index` to the lower bound.
    fn relax(&mut self, index: usize) {
        let core = &self.cores[index];
        let weight = core
            .iter()
            .map(|&assumption| self.weight(assumption))
            .min()
            .unwrap_or(0);
        // Under new weights an old core may have a member that costs nothing.
        if weight == 0 {
            return;
        }
        self.lower_bound += weight;
        for assumption in core {
            let soft = &mut self.softs[self.by_assumption[assumption]];
            soft.weight -= weight;
            // A totalizer whose bound gives way charges for the next.
            if let Some(at_most) = soft.source {
                self.delayed.push((
                    AtMost {
                        bound: at_most.bound + 1,
                        ..at_most
                    },
                    weight,
                ));
            }
        }
        // One member is paid for now. A second costs as much again.
        if core.len() > 1 {
            self.delayed.push((
                AtMost {
                    totalizer: index,
                    bound: 1,
                },
                weight,
            ));
        }
    }

    fn encode_delayed(&mut self, oracle: &mut Oracle) -> Result<(), Error> {
        let Formula { clauses, variables } = &mut oracle.formula;
        for (at_most, weight) in std::mem::take(&mut self.delayed) {
            let totalizer = &mut self.totalizers[at_most.totalizer];
            let bound = at_most.bound;
            totalizer
                .encode_ub_change(bound..=bound, clauses, variables)
                .map_err(failure)?;
            // A bound that every assignment meets has no literal.
            for assumption in totalizer.enforce_ub(bound).map_err(failure)? {
                self.add(assumption, weight, Some(at_most));
            }
        }
        Ok(())
    }
}

impl Optimiser for Oll {
    fn charge(&mut self, literal: Lit, weight: u64) {
        self.add(!literal, weight, None);
    }

    fn recharge(&mut self, costs: &[(Lit, u64)], oracle: &mut Oracle) -> Result<bool, Error> {
        for soft in &mut self.softs {
            soft.weight = 0;
        }
        self.delayed.clear();
        self.lower_bound = 0;
        for &(literal, weight) in costs {
            self.charge(literal, weight);
        }
        for index in 0..self.cores.len() {
            // Later cores may name this one's totalizer, which must have its weight by then.
            self.relax(index);
            self.encode_delayed(oracle)?;
        }
        Ok(true)
    }

    fn minimise(
        &mut self,
        oracle: &mut Oracle,
        limit: u64,
        on_model: &mut dyn FnMut(&Oracle) -> u64,
    ) -> Result<Verdict, Error> {
        self.encode_delayed(oracle)?;
        let mut stratum = self.stratum(|_| true).unwrap_or(1);
        // The first call assumes nothing, so that there is a model as soon as can be.
        let mut assumptions = Vec::new();
        loop {
            let conflicts_before = oracle.conflicts();
            match oracle.solve(&assumptions, u64::MAX, limit)? {
                Answer::Unknown => return Ok(Verdict::Unfinished),
                Answer::Unsat(core) => {
                    let took_conflicts = oracle.conflicts() > conflicts_before;
                    let core = self.minimise_core(core, took_conflicts, oracle, limit)?;
                    if core.is_empty() {
                        return Ok(Verdict::Unsatisfiable);
                    }
                    self.add_core(core, oracle);
                    // New totalizers wait, so that the cores found meanwhile stay small and
                    // disjoint.
                    assumptions.retain(|&assumption| self.weight(assumption) >= stratum);
                }
                Answer::Sat => {
                    if on_model(oracle) <= self.lower_bound {
                        return Ok(Verdict::Optimal);
                    }
                    // The stratum holds with all its totalizers, so go down to what is paid.
                    if self.delayed.is_empty() {
                        let lower = self.stratum(|soft| !oracle.value(soft.assumption));
                        let fault =
                            || failure("a model that pays no cost is above the lower bound");
                        stratum = stratum.min(lower.ok_or_else(fault)?);
                    }
                    self.encode_delayed(oracle)?;
                    assumptions = self.assumptions(stratum);
                }
            }
        }
    }

    fn lower_bound(&self) -> u64 {
        self.lower_bound
    }
}

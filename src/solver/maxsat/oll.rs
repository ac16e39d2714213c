//! Core-guided search by OLL (Andres et al. 2012; Morgado, Dodaro and Marques-Silva 2014).
//!
//! Assume that no cost is paid. An unsatisfiable core shows that one of its costs must be, so the
//! lower bound rises by the least of them, and a totalizer charges that much again for a second, a
//! third and so on. Cores stay cores when clauses are added, so a search can be resumed.
//!
//! Heavy costs are assumed first (stratification), and totalizers wait until a stratum is
//! satisfiable without them (weight-aware core extraction).

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use rustsat::encodings::card::{BoundUpper, BoundUpperIncremental, Totalizer};
use rustsat::types::Lit;

use super::optimiser::{Optimiser, Verdict};
use crate::base::error::Error;
use crate::solver::sat::backend::{Answer, failure};
use crate::solver::sat::oracle::Oracle;

/// Conflicts for each try at dropping a member of a core. Small cores keep later calls easy.
const MINIMISING_CONFLICTS: u64 = 500;

/// A cost, paid unless `assumption` holds.
#[derive(Clone, Copy, Debug)]
struct Soft {
    assumption: Lit,
    weight: u64,
    /// The totalizer and the bound on it that the assumption stands for, if it is not an input.
    source: Option<(usize, usize)>,
}

#[derive(Default)]
pub(super) struct Oll {
    softs: Vec<Soft>,
    by_assumption: FxHashMap<Lit, usize>,
    totalizers: Vec<Totalizer>,
    /// Bounds on totalizers that are owed a weight and have yet to be encoded.
    owed: Vec<(usize, usize, u64)>,
    lower_bound: u64,
}

impl Oll {
    fn add(&mut self, assumption: Lit, weight: u64, source: Option<(usize, usize)>) {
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

    /// The stratum that takes in the heaviest cost which `paid` picks out.
    fn stratum(&self, paid: impl Fn(&Soft) -> bool) -> Option<u64> {
        let heaviest = self
            .softs
            .iter()
            .filter(|soft| soft.weight > 0 && paid(soft))
            .map(|soft| soft.weight)
            .max()?;
        Some(heaviest - heaviest / 4)
    }

    /// Moves the least weight of `core` to the lower bound.
    fn relax(&mut self, core: &[Lit], oracle: &mut Oracle) {
        let weight = core
            .iter()
            .map(|&assumption| self.weight(assumption))
            .min()
            .unwrap_or(0);
        self.lower_bound += weight;
        oracle.cores += 1;
        for assumption in core {
            let soft = &mut self.softs[self.by_assumption[assumption]];
            soft.weight -= weight;
            self.owed.extend(
                soft.source
                    .map(|(totalizer, bound)| (totalizer, bound + 1, weight)),
            );
        }
        oracle
            .formula
            .add(core.iter().map(|&assumption| !assumption));
        if core.len() > 1 {
            self.owed.push((self.totalizers.len(), 1, weight));
            self.totalizers
                .push(core.iter().map(|&assumption| !assumption).collect());
        }
    }

    fn encode_owed(&mut self, oracle: &mut Oracle) -> Result<(), Error> {
        for (index, bound, weight) in std::mem::take(&mut self.owed) {
            let totalizer = &mut self.totalizers[index];
            let formula = &mut oracle.formula;
            totalizer
                .encode_ub_change(bound..=bound, &mut formula.clauses, &mut formula.variables)
                .map_err(failure)?;
            // A bound that every assignment meets has no literal.
            for assumption in totalizer.enforce_ub(bound).map_err(failure)? {
                self.add(assumption, weight, Some((index, bound)));
            }
        }
        Ok(())
    }
}

impl Optimiser for Oll {
    fn charge(&mut self, literal: Lit, weight: u64) {
        self.add(!literal, weight, None);
    }

    fn minimise(
        &mut self,
        oracle: &mut Oracle,
        limit: u64,
        on_model: &mut dyn FnMut(&Oracle) -> u64,
    ) -> Result<Verdict, Error> {
        self.encode_owed(oracle)?;
        let mut stratum = self.stratum(|_| true).unwrap_or(1);
        let mut assumptions = Vec::new();
        loop {
            let before = oracle.conflicts();
            match oracle.solve(&assumptions, u64::MAX, limit)? {
                Answer::Unknown => return Ok(Verdict::Unfinished),
                Answer::Unsat(core) if core.is_empty() => return Ok(Verdict::Unsatisfiable),
                Answer::Unsat(mut core) => {
                    core.sort_by_key(|&assumption| Reverse(self.weight(assumption)));
                    // A short core that propagation alone found is nearly always minimal already.
                    if core.len() > if oracle.conflicts() > before { 2 } else { 8 } {
                        // A core that is left long does harm for good, so this may overrun a
                        // little.
                        core = oracle.minimise(
                            core,
                            MINIMISING_CONFLICTS,
                            limit.saturating_add(limit / 2),
                        )?;
                    }
                    if core.is_empty() {
                        return Ok(Verdict::Unsatisfiable);
                    }
                    self.relax(&core, oracle);
                    assumptions.retain(|&assumption| {
                        !core.contains(&assumption) || self.weight(assumption) >= stratum
                    });
                }
                Answer::Sat => {
                    if on_model(oracle) <= self.lower_bound {
                        return Ok(Verdict::Optimal);
                    }
                    if self.owed.is_empty() {
                        let Some(lower) = self.stratum(|soft| !oracle.value(soft.assumption))
                        else {
                            return Err(failure(
                                "a model that pays no cost is above the lower bound",
                            ));
                        };
                        stratum = stratum.min(lower);
                    }
                    self.encode_owed(oracle)?;
                    assumptions = self.assumptions(stratum);
                }
            }
        }
    }

    fn lower_bound(&self) -> u64 {
        self.lower_bound
    }
}

//! An instance as an incremental MaxSAT problem.

use rustc_hash::FxHashMap;
use rustsat::types::Lit;

use super::encode::Encoded;
use super::instance::{Atom, Instance};
use crate::base::error::Error;
use crate::base::stop::Stop;
use crate::options::variant::Variant;
use crate::solver::maxsat::new_optimiser;
use crate::solver::maxsat::optimiser::{Optimiser, Verdict};
use crate::solver::sat::oracle::Oracle;

/// A solver that follows one instance as it grows.
pub(crate) struct Session {
    encoded: Encoded,
    optimiser: Box<dyn Optimiser>,
    /// How many groups the solver has.
    groups: usize,
    /// How many constraints it has.
    constraints: usize,
    /// How many crowds it has.
    crowds: usize,
    /// For a set of atoms that has been charged, a literal that is true if one of them is picked.
    dearer: FxHashMap<Vec<Atom>, Lit>,
    /// Whether the instance has been priced anew since the last call.
    pub is_repriced: bool,
}

impl Session {
    pub fn new(variant: &Variant, stop: &Stop) -> Result<Self, Error> {
        Ok(Self {
            encoded: Encoded::new(variant, stop)?,
            optimiser: new_optimiser(variant.search),
            groups: 0,
            constraints: 0,
            crowds: 0,
            dearer: FxHashMap::default(),
            is_repriced: false,
        })
    }

    pub fn oracle(&self) -> &Oracle {
        &self.encoded.oracle
    }

    pub fn lower_bound(&self) -> u64 {
        self.optimiser.lower_bound()
    }

    /// Takes in what is new in `instance` and solves it with `work` more. `picks` ends as the
    /// cheapest model found, if any.
    pub fn solve(
        &mut self,
        instance: &Instance,
        picks: &mut [Atom],
        work: u64,
    ) -> Result<Verdict, Error> {
        let limit = self.oracle().work().saturating_add(work);
        self.catch_up(instance)?;

        // Picks that still hold are an upper bound, which may end the search at its first model.
        let mut least = u64::MAX;
        if instance.is_satisfied_by(picks) {
            least = instance.total(picks);
        }
        let Encoded {
            oracle, literals, ..
        } = &mut self.encoded;
        let mut model = Vec::new();
        self.optimiser.minimise(oracle, limit, &mut |oracle| {
            model.clear();
            model.extend(
                (0..instance.groups()).map(|group| pick(instance, group, literals, oracle)),
            );
            let cost = instance.total(&model);
            if cost < least {
                least = cost;
                picks.copy_from_slice(&model);
            }
            least
        })
    }

    fn catch_up(&mut self, instance: &Instance) -> Result<(), Error> {
        for group in self.groups..instance.groups() {
            self.encoded.add_group(instance.atoms(group).len())?;
            for (literal, weight) in self.costs(instance, group) {
                self.optimiser.charge(literal, weight);
            }
        }
        self.groups = instance.groups();
        for index in self.constraints..instance.constraints() {
            self.encoded
                .add_constraint(instance.constraint(index), None);
        }
        self.constraints = instance.constraints();
        for crowd in &instance.crowds()[self.crowds..] {
            self.encoded.add_crowd(crowd, &[]);
        }
        self.crowds = instance.crowds().len();
        Ok(())
    }

    /// Takes in the new costs of `instance`. Returns `false` if the solver cannot go on with them.
    pub fn recharge(&mut self, instance: &Instance) -> Result<bool, Error> {
        self.is_repriced = false;
        let costs: Vec<_> = (0..self.groups)
            .flat_map(|group| self.costs(instance, group))
            .collect();
        self.optimiser.recharge(&costs, &mut self.encoded.oracle)
    }

    /// A literal and a weight for each step up in cost in `group`, so that equally dear atoms share
    /// one. The same atoms always get the same literal, by which old cores know them.
    fn costs(&mut self, instance: &Instance, group: usize) -> Vec<(Lit, u64)> {
        let mut atoms: Vec<Atom> = instance.atoms(group).collect();
        atoms.sort_by_key(|&atom| instance.cost(atom));
        let mut costs = Vec::new();
        for step in 1..atoms.len() {
            let rise = instance.cost(atoms[step]) - instance.cost(atoms[step - 1]);
            if rise == 0 {
                continue;
            }
            // Leaving the cheapest atom needs no variable of its own.
            let dearer = match step {
                1 => !self.encoded.literals[atoms[0] as usize],
                _ => *self
                    .dearer
                    .entry(atoms[step..].to_vec())
                    .or_insert_with(|| self.encoded.any(&atoms[step..])),
            };
            costs.push((dearer, rise));
        }
        costs
    }
}

/// The atom of `group` in the oracle's model.
fn pick(instance: &Instance, group: usize, literals: &[Lit], oracle: &Oracle) -> Atom {
    let atoms = instance.atoms(group);
    // Exactly one is true, so the last need not be read.
    let last = atoms.end - 1;
    (atoms.start..last)
        .find(|&atom| oracle.value(literals[atom as usize]))
        .unwrap_or(last)
}

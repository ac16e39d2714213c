//! A cluster as an incremental MaxSAT problem.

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
pub(super) struct Session {
    encoded: Encoded,
    optimiser: Box<dyn Optimiser>,
    /// How many groups the solver has.
    groups: usize,
    /// How many constraints it has.
    constraints: usize,
}

impl Session {
    pub fn new(variant: &Variant, stop: &Stop) -> Result<Self, Error> {
        Ok(Self {
            encoded: Encoded::new(variant, stop)?,
            optimiser: new_optimiser(variant.search),
            groups: 0,
            constraints: 0,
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
            self.charge(instance, group);
        }
        self.groups = instance.groups();
        for index in self.constraints..instance.constraints() {
            self.encoded
                .add_constraint(instance.constraint(index), None);
        }
        self.constraints = instance.constraints();
        Ok(())
    }

    /// Gives `group` a cost literal for each step up in cost, so that equally dear atoms share one.
    fn charge(&mut self, instance: &Instance, group: usize) {
        let mut atoms: Vec<Atom> = instance.atoms(group).collect();
        atoms.sort_by_key(|&atom| instance.cost(atom));
        for step in 1..atoms.len() {
            let rise = instance.cost(atoms[step]) - instance.cost(atoms[step - 1]);
            if rise == 0 {
                continue;
            }
            // Leaving the cheapest atom needs no variable of its own.
            let dearer = match step {
                1 => !self.encoded.literals[atoms[0] as usize],
                _ => self.encoded.any(&atoms[step..]),
            };
            self.optimiser.charge(dearer, rise);
        }
    }
}

/// The atom of `group` in the oracle's model.
fn pick(instance: &Instance, group: usize, literals: &[Lit], oracle: &Oracle) -> Atom {
    let atoms = instance.atoms(group);
    let last = atoms.end - 1;
    (atoms.start..last)
        .find(|&atom| oracle.value(literals[atom as usize]))
        .unwrap_or(last)
}

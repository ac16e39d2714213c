//! A cluster as an incremental MaxSAT problem.
//!
//! A group of two atoms is one variable. A larger group has a variable for each atom, exactly one
//! of them true, and a cost literal for each step up in cost, so that equally dear atoms share one.

use rustsat::types::Lit;
use toposhrink_encodings::Amo;

use super::instance::{Atom, Instance};
use crate::base::error::Error;
use crate::base::stop::Stop;
use crate::options::variant::Variant;
use crate::solver::maxsat;
use crate::solver::maxsat::optimiser::{Optimiser, Verdict};
use crate::solver::sat::backend::{Answer, failure};
use crate::solver::sat::oracle::Oracle;

/// The groups of an instance in a solver.
struct Encoded {
    oracle: Oracle,
    amo: Amo,
    /// The literal of each atom.
    literals: Vec<Lit>,
}

impl Encoded {
    fn new(variant: &Variant, stop: &Stop) -> Result<Self, Error> {
        Ok(Self {
            oracle: Oracle::new(variant.solver, stop)?,
            amo: variant.amo,
            literals: Vec::new(),
        })
    }

    fn add_group(&mut self, atoms: usize) -> Result<(), Error> {
        let formula = &mut self.oracle.formula;
        let first = self.literals.len();
        if atoms == 2 {
            let literal = formula.fresh();
            self.literals.extend([!literal, literal]);
            return Ok(());
        }
        self.literals.extend((0..atoms).map(|_| formula.fresh()));
        formula.add(self.literals[first..].iter().copied());
        self.amo
            .encode(&self.literals[first..], formula)
            .map_err(failure)
    }

    /// A literal that is true whenever one of `atoms` is picked.
    fn any(&mut self, atoms: &[Atom]) -> Lit {
        if let [atom] = atoms {
            return self.literals[*atom as usize];
        }
        let any = self.oracle.formula.fresh();
        for &atom in atoms.iter() {
            self.oracle
                .formula
                .add([!self.literals[atom as usize], any]);
        }

        any
    }

    /// Adds constraint `index`, to hold whenever `selector` does.
    fn add_constraint(&mut self, instance: &Instance, index: usize, selector: Option<Lit>) {
        let constraint = instance.constraint(index);
        let mut clause: Vec<Lit> = constraint
            .conclusion
            .iter()
            .map(|&atom| self.literals[atom as usize])
            .collect();
        for (i, literal) in clause
            .iter_mut()
            .enumerate()
            .filter(|&(i, _)| !constraint.supporters(i).is_empty())
        {
            let formula = &mut self.oracle.formula;
            let supporters = constraint.supporters(i).iter();
            let supported = formula.fresh();
            formula.add([!supported, std::mem::replace(literal, supported)]);
            formula.add(
                supporters
                    .map(|&atom| self.literals[atom as usize])
                    .chain([!supported]),
            );
        }
        for premise in constraint
            .premises
            .into_iter()
            .filter(|premise| !premise.is_empty())
        {
            clause.push(!self.any(premise));
        }
        self.oracle
            .formula
            .add(clause.into_iter().chain(selector.map(|selector| !selector)));
    }
}

/// A solver that follows one instance as it grows.
pub(super) struct Session {
    encoded: Encoded,
    optimiser: Box<dyn Optimiser>,
    groups: usize,
    constraints: usize,
}

impl Session {
    pub fn new(variant: &Variant, stop: &Stop) -> Result<Self, Error> {
        Ok(Self {
            encoded: Encoded::new(variant, stop)?,
            optimiser: maxsat::new_optimiser(variant.search),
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

    fn charge(&mut self, instance: &Instance, group: usize) {
        let mut atoms: Vec<Atom> = instance.atoms(group).collect();
        atoms.sort_by_key(|&atom| instance.cost(atom));
        for step in 1..atoms.len() {
            let rise = instance.cost(atoms[step]) - instance.cost(atoms[step - 1]);
            if rise == 0 {
                continue;
            }
            let dearer = if step == 1 {
                !self.encoded.literals[atoms[0] as usize]
            } else {
                self.encoded.any(&atoms[step..])
            };
            self.optimiser.charge(dearer, rise);
        }
    }

    /// Takes in what is new in `instance` and solves it with `effort` more work. `picks` ends as
    /// the cheapest model found, if any.
    pub fn solve(
        &mut self,
        instance: &Instance,
        picks: &mut [Atom],
        effort: u64,
    ) -> Result<Verdict, Error> {
        let limit = self.oracle().work().saturating_add(effort);
        for group in std::mem::replace(&mut self.groups, instance.groups())..instance.groups() {
            self.encoded.add_group(instance.atoms(group).len())?;
            self.charge(instance, group);
        }
        for index in
            std::mem::replace(&mut self.constraints, instance.constraints())..instance.constraints()
        {
            self.encoded.add_constraint(instance, index, None);
        }

        let mut least = if instance.is_satisfied_by(picks) {
            instance.total(picks)
        } else {
            u64::MAX
        };
        let literals = &self.encoded.literals;
        let mut model = Vec::new();
        self.optimiser
            .minimise(&mut self.encoded.oracle, limit, &mut |oracle| {
                model.clear();
                model.extend((0..instance.groups()).map(|group| {
                    let atoms = instance.atoms(group);
                    (atoms.start..atoms.end - 1)
                        .find(|&atom| oracle.value(literals[atom as usize]))
                        .unwrap_or(atoms.end - 1)
                }));
                if instance.total(&model) < least {
                    least = instance.total(&model);
                    picks.copy_from_slice(&model);
                }
                least
            })
    }
}

/// Disjoint sets of constraints of the unsatisfiable `instance`, each of them unsatisfiable, and
/// the oracle that found them. If `effort` finds none, the one set is all the constraints.
pub(super) fn cores(
    instance: &Instance,
    variant: &Variant,
    stop: &Stop,
    effort: u64,
) -> Result<(Vec<Vec<usize>>, Oracle), Error> {
    /// Conflicts for each further core, and for each try at dropping a member.
    const CONFLICTS: (u64, u64) = (300, 30);
    /// A core longer than this is used as it comes.
    const LONGEST_MINIMISED: usize = 200;

    let mut encoded = Encoded::new(variant, stop)?;
    for group in 0..instance.groups() {
        encoded.add_group(instance.atoms(group).len())?;
    }

    let mut selectors: Vec<Lit> = (0..instance.constraints())
        .map(|_| encoded.oracle.formula.fresh())
        .collect();
    let first = selectors.first().map_or(0, |selector| selector.vidx());
    for (index, &selector) in selectors.iter().enumerate() {
        encoded.add_constraint(instance, index, Some(selector));
    }

    let mut oracle = encoded.oracle;
    let mut cores = Vec::new();
    while let Answer::Unsat(mut core) = oracle.solve(
        &selectors,
        if cores.is_empty() {
            u64::MAX
        } else {
            CONFLICTS.0
        },
        effort,
    )? {
        if core.len() <= LONGEST_MINIMISED {
            core = oracle.minimise(core, CONFLICTS.1, effort)?;
        }
        core.sort_unstable();
        selectors.retain(|selector| core.binary_search(selector).is_err());
        cores.push(
            core.iter()
                .map(|selector| selector.vidx() - first)
                .collect(),
        );
    }
    if cores.is_empty() {
        cores.push((0..instance.constraints()).collect());
    }
    Ok((cores, oracle))
}

//! An instance's groups and constraints as clauses.
//!
//! A group of two atoms is one variable. A larger group has a variable for each atom, exactly one
//! of them true.

use rustsat::types::Lit;
use toposhrink_encodings::{Amo, Bit};

use super::instance::{Atom, Constraint, Crowd};
use crate::base::error::Error;
use crate::base::stop::Stop;
use crate::options::variant::Variant;
use crate::solver::sat::backend::failure;
use crate::solver::sat::oracle::Oracle;

/// The groups of an instance in a solver.
pub(super) struct Encoded {
    pub oracle: Oracle,
    /// The literal of each atom.
    pub literals: Vec<Lit>,
    amo: Amo,
}

impl Encoded {
    pub fn new(variant: &Variant, stop: &Stop) -> Result<Self, Error> {
        Ok(Self {
            oracle: Oracle::new(variant.solver, stop)?,
            literals: Vec::new(),
            amo: variant.amo,
        })
    }

    /// Adds the next group, which has so many `atoms`.
    pub fn add_group(&mut self, atoms: usize) -> Result<(), Error> {
        let formula = &mut self.oracle.formula;
        if atoms == 2 {
            let second = formula.fresh();
            self.literals.extend([!second, second]);
            return Ok(());
        }
        let first = self.literals.len();
        self.literals.extend((0..atoms).map(|_| formula.fresh()));
        formula.add(self.literals[first..].iter().copied());
        self.amo
            .encode(&self.literals[first..], formula)
            .map_err(failure)
    }

    /// A literal that is true whenever one of `atoms` is picked.
    pub fn any(&mut self, atoms: &[Atom]) -> Lit {
        if let &[atom] = atoms {
            return self.literals[atom as usize];
        }
        let formula = &mut self.oracle.formula;
        // One direction is enough, since a solver never gains by making this true.
        let any = formula.fresh();
        for &atom in atoms {
            formula.add([!self.literals[atom as usize], any]);
        }
        any
    }

    /// A literal that is true only if `atom` is picked along with one of its `supporters`, if any.
    fn supported(&mut self, atom: Atom, supporters: &[Atom]) -> Lit {
        let picked = self.literals[atom as usize];
        if supporters.is_empty() {
            return picked;
        }
        let formula = &mut self.oracle.formula;
        let supported = formula.fresh();
        let supporters = supporters.iter().map(|&atom| self.literals[atom as usize]);
        formula.add([!supported, picked]);
        formula.add(supporters.chain([!supported]));
        supported
    }

    /// Adds that `crowd` has a slot that counts for each constraint, if all `selectors` hold.
    pub fn add_crowd(&mut self, crowd: &Crowd, selectors: &[Lit]) {
        let formula = &mut self.oracle.formula;
        let literals = &self.literals;
        let mut taken = Vec::new();
        for slot in &crowd.slots {
            let unpicked = |&atom: &Atom| Bit::Open(!literals[atom as usize]);
            let others: Vec<Bit> = slot.atoms.iter().map(unpicked).collect();
            taken.push(!formula.all(&others));
        }

        // A sequential counter: `at_least[j]` is true only if j of the slots so far count.
        let needed = crowd.constraints.len();
        let mut at_least = vec![Bit::FALSE; needed + 1];
        at_least[0] = Bit::TRUE;
        for (place, slot) in crowd.slots.iter().enumerate() {
            let apart = slot.earlier.iter().map(|&other| !taken[other]);
            let counts = formula.all(&Vec::from_iter(apart.chain([taken[place]])));
            // A count from which the slots that are left cannot reach the goal needs no variable.
            let left = crowd.slots.len() - 1 - place;
            for count in (needed.saturating_sub(left).max(1)..=needed.min(place + 1)).rev() {
                let reached = Bit::Open(formula.fresh());
                formula.require([!reached, at_least[count], counts]);
                formula.require([!reached, at_least[count - 1]]);
                at_least[count] = reached;
            }
        }
        let excuses = selectors.iter().map(|&selector| Bit::Open(!selector));
        formula.require(excuses.chain([at_least[needed]]));
    }

    /// Adds `constraint`, to hold whenever `selector` does, or always.
    pub fn add_constraint(&mut self, constraint: Constraint, selector: Option<Lit>) {
        let mut clause = Vec::with_capacity(constraint.conclusion.len() + 3);
        for (index, &atom) in constraint.conclusion.iter().enumerate() {
            clause.push(self.supported(atom, constraint.supporters(index)));
        }
        for premise in constraint.premises {
            if !premise.is_empty() {
                clause.push(!self.any(premise));
            }
        }
        if let Some(selector) = selector {
            clause.push(!selector);
        }
        self.oracle.formula.add(clause);
    }
}

//! A lower bound for a node, by dual ascent.
//!
//! Each broken constraint raises its dual value as far as every way of meeting it can pay, out of
//! what earlier constraints have left of the atoms' costs. No cost is used twice, so the duals add
//! up to a bound. What is left of a cost is its *reduced cost*.

use smallvec::SmallVec;

use super::node::SearchNode;
use crate::solver::choice::instance::{Atom, Constraint, Instance};

/// The reduced cost of what cannot be done.
pub(super) const IMPOSSIBLE: u64 = u64::MAX;

/// One way to meet a broken constraint.
#[derive(Clone, Copy, Debug)]
pub(super) enum Branch {
    Pick(Atom),
    /// Ban every atom of the first premise, or of the second.
    BanPremise(usize),
}

#[derive(Debug, Default)]
pub(super) struct DualAscent {
    /// For each atom, the part of its cost that duals have used.
    used: Vec<u64>,
    /// The atoms for which that is not zero.
    touched: Vec<Atom>,
}

impl DualAscent {
    /// Makes room for the atoms of `instance`.
    pub fn reserve(&mut self, instance: &Instance) {
        if self.used.len() < instance.atom_count() {
            self.used.resize(instance.atom_count(), 0);
        }
    }

    /// Sets every dual back to zero.
    pub fn clear(&mut self) {
        for atom in self.touched.drain(..) {
            self.used[atom as usize] = 0;
        }
    }

    /// Calls `each` with every way to meet the broken `constraint`, and its reduced cost.
    #[inline]
    pub fn branches(
        &self,
        instance: &Instance,
        node: &SearchNode,
        constraint: &Constraint,
        mut each: impl FnMut(u64, Branch),
    ) {
        wanted_atoms(node, constraint, |atom| {
            each(self.reduced_cost(instance, node, atom), Branch::Pick(atom));
        });
        for (side, premise) in constraint.premises.iter().enumerate() {
            if premise.is_empty() {
                continue;
            }
            let picked = premise.iter().filter(|&&atom| node.is_picked(atom));
            let costs = picked.map(|&atom| self.cost_of_leaving(instance, node, atom));
            each(costs.fold(0, u64::saturating_add), Branch::BanPremise(side));
        }
    }

    /// Raises the dual of the broken `constraint` as far as it goes, and returns it.
    pub fn raise(
        &mut self,
        instance: &Instance,
        node: &SearchNode,
        constraint: &Constraint,
    ) -> u64 {
        let mut dual = IMPOSSIBLE;
        self.branches(instance, node, constraint, |cost, _| dual = dual.min(cost));
        if dual == 0 || dual == IMPOSSIBLE {
            return dual;
        }

        wanted_atoms(node, constraint, |atom| self.charge(node, atom, dual));
        // Banning a premise moves all its picked atoms' groups, so they pay the dual between them.
        for premise in constraint.premises {
            let mut due = dual;
            for &atom in premise {
                if due > 0 && node.is_picked(atom) {
                    let share = due.min(self.cost_of_leaving(instance, node, atom));
                    for rival in instance.rivals(atom) {
                        self.charge(node, rival, share);
                    }
                    due -= share;
                }
            }
        }
        dual
    }

    /// What is left of the extra cost of switching to `atom`.
    #[inline]
    fn reduced_cost(&self, instance: &Instance, node: &SearchNode, atom: Atom) -> u64 {
        if node.is_banned(atom) {
            return IMPOSSIBLE;
        }
        let pick = node.picks[instance.group_of(atom)];
        instance.cost(atom) - instance.cost(pick) - self.used[atom as usize]
    }

    /// The least reduced cost of switching away from the picked `atom`.
    fn cost_of_leaving(&self, instance: &Instance, node: &SearchNode, atom: Atom) -> u64 {
        let costs = instance
            .rivals(atom)
            .map(|rival| self.reduced_cost(instance, node, rival));
        costs.min().unwrap_or(IMPOSSIBLE)
    }

    fn charge(&mut self, node: &SearchNode, atom: Atom, amount: u64) {
        if !node.is_banned(atom) {
            self.used[atom as usize] += amount;
            self.touched.push(atom);
        }
    }
}

/// Calls `each` once with every atom, one of which must be picked to make the conclusion of a
/// broken `constraint` hold. An atom that is picked but lacks a supporter gives way to its
/// supporters.
#[inline]
fn wanted_atoms(node: &SearchNode, constraint: &Constraint, mut each: impl FnMut(Atom)) {
    if !constraint.has_supporters() {
        for &atom in constraint.conclusion {
            each(atom);
        }
        return;
    }

    let mut supporters: SmallVec<[Atom; 16]> = SmallVec::new();
    for (index, &atom) in constraint.conclusion.iter().enumerate() {
        if node.is_picked(atom) {
            supporters.extend_from_slice(constraint.supporters(index));
        } else {
            each(atom);
        }
    }
    // Atoms may share a supporter, which must not be charged twice for one dual.
    supporters.sort_unstable();
    supporters.dedup();
    for atom in supporters {
        each(atom);
    }
}

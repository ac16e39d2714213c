//! A cluster's problem in plain numbers: pick one atom from each group, at least cost, so that
//! some implications hold. A group is a cell and an atom is one of its candidates.

use std::ops::Range;

pub(super) type Atom = u32;

/// If an atom of each non-empty premise is picked, an atom of the conclusion is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Constraint<'a> {
    pub premises: [&'a [Atom]; 2],
    pub conclusion: &'a [Atom],
}

impl Constraint<'_> {
    #[inline]
    pub fn is_broken(&self, picked: impl Fn(Atom) -> bool) -> bool {
        let any = |atoms: &[Atom]| atoms.iter().any(|&atom| picked(atom));
        self.premises.iter().all(|premise| premise.is_empty() || any(premise)) && !any(self.conclusion)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Instance {
    /// The first atom of each group, and one past its last.
    groups: Vec<[Atom; 2]>,
    group_of: Vec<u32>,
    /// What each atom costs. The cheapest of each group costs nothing.
    pub costs: Vec<u64>,
    /// Where each constraint's three lists start in `members`, and where the last ends.
    constraints: Vec<[u32; 4]>,
    members: Vec<Atom>,
}

impl Instance {
    #[inline]
    pub fn groups(&self) -> usize {
        self.groups.len()
    }

    #[inline]
    pub fn atoms(&self, group: usize) -> Range<Atom> {
        self.groups[group][0]..self.groups[group][1]
    }

    #[inline]
    pub fn group_of(&self, atom: Atom) -> usize {
        self.group_of[atom as usize] as usize
    }

    #[inline]
    pub fn cost(&self, atom: Atom) -> u64 {
        self.costs[atom as usize]
    }

    /// The cost of a pick for every group.
    pub fn total(&self, picks: &[Atom]) -> u64 {
        picks.iter().map(|&atom| self.cost(atom)).sum()
    }

    #[inline]
    pub fn constraints(&self) -> usize {
        self.constraints.len()
    }

    #[inline]
    pub fn constraint(&self, index: usize) -> Constraint<'_> {
        let at = self.constraints[index].map(|at| at as usize);
        Constraint {
            premises: [&self.members[at[0]..at[1]], &self.members[at[1]..at[2]]],
            conclusion: &self.members[at[2]..at[3]],
        }
    }

    /// Atoms and mentions of atoms.
    pub fn size(&self) -> usize {
        self.costs.len() + self.members.len()
    }

    pub fn is_satisfied_by(&self, picks: &[Atom]) -> bool {
        (0..self.constraints())
            .all(|index| !self.constraint(index).is_broken(|atom| picks[self.group_of(atom)] == atom))
    }

    /// Adds a group of `atoms` that cost nothing yet.
    pub fn add_group(&mut self, atoms: usize) {
        let (first, end) = (self.costs.len(), self.costs.len() + atoms);
        self.group_of.resize(end, self.groups.len() as u32);
        self.costs.resize(end, 0);
        self.groups.push([first as Atom, end as Atom]);
    }

    /// Prices the atoms of `group` by what each gains.
    pub fn price(&mut self, group: usize, gains: impl Iterator<Item = i64> + Clone) {
        let best = gains.clone().max().unwrap_or(0);
        self.atoms(group).zip(gains).for_each(|(atom, gain)| self.costs[atom as usize] = best.abs_diff(gain));
    }

    /// Adds a constraint from its two premises and its conclusion.
    pub fn add_constraint(&mut self, lists: [impl Iterator<Item = Atom>; 3]) {
        let mut at = [self.members.len() as u32; 4];
        for (i, list) in lists.into_iter().enumerate() {
            self.members.extend(list);
            at[i + 1] = self.members.len() as u32;
        }
        self.constraints.push(at);
    }

    /// Adds all of `other` after what is here, and returns the number that its atom 0 now has.
    pub fn append(&mut self, other: &Self) -> Atom {
        let (groups, atoms, members) = (self.groups.len() as u32, self.costs.len() as Atom, self.members.len() as u32);
        self.groups.extend(other.groups.iter().map(|ends| ends.map(|atom| atom + atoms)));
        self.group_of.extend(other.group_of.iter().map(|group| group + groups));
        self.costs.extend(&other.costs);
        self.constraints.extend(other.constraints.iter().map(|ends| ends.map(|at| at + members)));
        self.members.extend(other.members.iter().map(|atom| atom + atoms));
        atoms
    }
}

//! A cluster's problem in plain numbers: pick one atom from each group, at least cost, so that
//! some implications hold. A group is a cell and an atom is one of its candidates.

use std::ops::Range;

pub(super) type Atom = u32;

/// If an atom of each non-empty premise is picked, an atom of the conclusion is, along with one of
/// its supporters if it has any.
#[derive(Clone, Copy, Debug)]
pub(super) struct Constraint<'a> {
    pub premises: [&'a [Atom]; 2],
    pub conclusion: &'a [Atom],
    /// Empty, or where each atom's supporters start in this same slice, where the last's end, and
    /// then the supporters.
    supports: &'a [u32],
}

impl<'a> Constraint<'a> {
    #[inline]
    pub fn has_supporters(&self) -> bool {
        !self.supports.is_empty()
    }

    /// The supporters of atom `i` of the conclusion.
    #[inline]
    pub fn supporters(&self, i: usize) -> &'a [Atom] {
        if self.has_supporters() {
            &self.supports[self.supports[i] as usize..self.supports[i + 1] as usize]
        } else {
            &[]
        }
    }

    #[inline]
    pub fn is_broken(&self, picked: impl Fn(Atom) -> bool) -> bool {
        let any_or_none =
            |atoms: &[Atom]| atoms.is_empty() || atoms.iter().any(|&atom| picked(atom));
        self.premises.iter().all(|premise| any_or_none(premise))
            && !self
                .conclusion
                .iter()
                .enumerate()
                .any(|(i, &atom)| picked(atom) && any_or_none(self.supporters(i)))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Instance {
    /// The first atom of each group, and one past its last.
    groups: Vec<[Atom; 2]>,
    group_of: Vec<u32>,
    /// What each atom costs. The cheapest of each group costs nothing.
    pub costs: Vec<u64>,
    /// Where each constraint's three lists and its supports start in `members`, and where those
    /// end.
    constraints: Vec<[u32; 5]>,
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
            supports: &self.members[at[3]..at[4]],
        }
    }

    /// Atoms and mentions of atoms.
    pub fn size(&self) -> usize {
        self.costs.len() + self.members.len()
    }

    pub fn is_satisfied_by(&self, picks: &[Atom]) -> bool {
        (0..self.constraints()).all(|index| {
            !self
                .constraint(index)
                .is_broken(|atom| picks[self.group_of(atom)] == atom)
        })
    }

    /// Adds a group of `atoms` that cost nothing yet.
    pub fn add_group(&mut self, atoms: usize) {
        let first = self.costs.len();
        let end = self.costs.len() + atoms;
        self.group_of.resize(end, self.groups.len() as u32);
        self.costs.resize(end, 0);
        self.groups.push([first as Atom, end as Atom]);
    }

    /// Prices the atoms of `group` by what each gains.
    pub fn price(&mut self, group: usize, gains: impl Iterator<Item = i64> + Clone) {
        let best = gains.clone().max().unwrap_or(0);
        for (atom, gain) in self.atoms(group).zip(gains) {
            self.costs[atom as usize] = best.abs_diff(gain);
        }
    }

    /// Adds a constraint from its two premises and its conclusion, and the conclusion's supporters
    /// if there are any, all of them in terms that `atom` translates.
    pub fn add_constraint<T>(
        &mut self,
        lists: [&[T]; 3],
        supports: &[impl AsRef<[T]>],
        mut atom: impl FnMut(&Self, &T) -> Atom,
    ) {
        let mut at = [self.members.len() as u32; 5];
        let mut extend = |this: &mut Self, list: &[T]| {
            list.iter()
                .for_each(|item| this.members.push(atom(this, item)))
        };
        for (i, list) in lists.into_iter().enumerate() {
            extend(self, list);
            at[i + 1] = self.members.len() as u32;
        }
        if !supports.is_empty() {
            let mut start = supports.len() + 1;
            self.members.push(start as u32);
            for list in supports {
                start += list.as_ref().len();
                self.members.push(start as u32);
            }
            for list in supports.iter() {
                extend(self, list.as_ref());
            }
        }
        at[4] = self.members.len() as u32;
        self.constraints.push(at);
    }

    /// Adds all of `other` after what is here, and returns the number that its atom 0 now has.
    pub fn append(&mut self, other: &Self) -> Atom {
        let groups = self.groups.len() as u32;
        let atoms = self.costs.len() as Atom;
        let members = self.members.len() as u32;
        self.groups.extend(
            other
                .groups
                .iter()
                .map(|ends| ends.map(|atom| atom + atoms)),
        );
        self.group_of
            .extend(other.group_of.iter().map(|group| group + groups));
        self.costs.extend(&other.costs);
        self.constraints.extend(
            other
                .constraints
                .iter()
                .map(|ends| ends.map(|at| at + members)),
        );
        self.members
            .extend(other.members.iter().map(|atom| atom + atoms));
        for at in other.constraints.iter().filter(|at| at[4] > at[3]) {
            // The supports open with positions, which are no atoms and do not shift.
            let start = (at[3] + members) as usize;
            let positions = (at[3] - at[2]) as usize + 1;
            for position in self.members[start..start + positions].iter_mut() {
                *position -= atoms;
            }
        }
        atoms
    }
}

//! A problem in plain numbers: pick one atom from each group, at least cost, so that some
//! implications hold. It only grows, so a solver can follow it.

use std::ops::Range;

use smallvec::SmallVec;

pub(crate) type Atom = u32;

/// If an atom of each non-empty premise is picked, an atom of the conclusion is, along with one of
/// its supporters if it has any.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constraint<'a> {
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

    /// The supporters of atom `index` of the conclusion.
    #[inline]
    pub fn supporters(&self, index: usize) -> &'a [Atom] {
        if !self.has_supporters() {
            return &[];
        }
        &self.supports[self.supports[index] as usize..self.supports[index + 1] as usize]
    }

    #[inline]
    pub fn is_broken(&self, is_picked: impl Fn(Atom) -> bool) -> bool {
        let holds = |atoms: &[Atom]| atoms.is_empty() || atoms.iter().any(|&atom| is_picked(atom));
        let concludes = |(index, &atom)| is_picked(atom) && holds(self.supporters(index));
        self.premises.iter().all(|premise| holds(premise))
            && !self.conclusion.iter().enumerate().any(concludes)
    }
}

/// Constraints that compete for the same groups, so that each needs a slot of its own.
#[derive(Clone, Debug)]
pub(crate) struct Crowd {
    pub constraints: Vec<usize>,
    /// If the constraints all hold, at least as many of these count.
    pub slots: Vec<Slot>,
}

/// It is *taken* if one of its atoms is picked, and *counts* if no `earlier` slot is taken too.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub atoms: Vec<Atom>,
    /// Places among the crowd's slots.
    pub earlier: SmallVec<[usize; 4]>,
}

/// Where a constraint's first premise, second premise, conclusion and supports start among the
/// instance's members, and where the supports end.
type Offsets = [u32; 5];

#[derive(Clone, Debug, Default)]
pub(crate) struct Instance {
    /// The atoms of each group.
    groups: Vec<Range<Atom>>,
    /// By atom.
    group_of: Vec<u32>,
    /// By atom. The cheapest of each group costs nothing.
    costs: Vec<u64>,
    constraints: Vec<Offsets>,
    /// The lists of all the constraints, end to end. One with supports for a conclusion of two is:
    ///
    /// ```text
    /// first premise | second premise | a b | 3 p e | supporters of a | supporters of b
    /// ```
    ///
    /// where 3, p and e say where the two lists start and end, counted from the 3.
    members: Vec<Atom>,
    /// They follow from the problem, and only help a solver to count.
    crowds: Vec<Crowd>,
}

impl Instance {
    #[inline]
    pub fn groups(&self) -> usize {
        self.groups.len()
    }

    #[inline]
    pub fn atom_count(&self) -> usize {
        self.costs.len()
    }

    #[inline]
    pub fn atoms(&self, group: usize) -> Range<Atom> {
        self.groups[group].clone()
    }

    #[inline]
    pub fn group_of(&self, atom: Atom) -> usize {
        self.group_of[atom as usize] as usize
    }

    /// The other atoms of the group of `atom`.
    #[inline]
    pub fn rivals(&self, atom: Atom) -> impl Iterator<Item = Atom> + use<> {
        self.atoms(self.group_of(atom))
            .filter(move |&other| other != atom)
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
        let [first, second, conclusion, supports, end] =
            self.constraints[index].map(|at| at as usize);
        Constraint {
            premises: [
                &self.members[first..second],
                &self.members[second..conclusion],
            ],
            conclusion: &self.members[conclusion..supports],
            supports: &self.members[supports..end],
        }
    }

    /// Atoms and mentions of atoms.
    pub fn size(&self) -> usize {
        self.atom_count() + self.members.len()
    }

    pub fn is_satisfied_by(&self, picks: &[Atom]) -> bool {
        let is_picked = |atom| picks[self.group_of(atom)] == atom;
        (0..self.constraints()).all(|index| !self.constraint(index).is_broken(is_picked))
    }

    pub fn crowds(&self) -> &[Crowd] {
        &self.crowds
    }

    /// Adds `crowd`, unless it is there.
    pub fn add_crowd(&mut self, crowd: Crowd) {
        let is_same = |old: &Crowd| old.constraints == crowd.constraints;
        if !self.crowds.iter().any(is_same) {
            self.crowds.push(crowd);
        }
    }

    /// Adds a group of `atoms` that cost nothing yet.
    pub fn add_group(&mut self, atoms: usize) {
        let first = self.atom_count();
        let end = first + atoms;
        self.group_of.resize(end, self.groups.len() as u32);
        self.costs.resize(end, 0);
        self.groups.push(first as Atom..end as Atom);
    }

    /// Prices the atoms of `group` by what each gains.
    pub fn price(&mut self, group: usize, gains: impl Iterator<Item = i64> + Clone) {
        let best = gains.clone().max().unwrap_or(0);
        for (atom, gain) in self.atoms(group).zip(gains) {
            self.costs[atom as usize] = best.abs_diff(gain);
        }
    }

    /// Adds a constraint from its two premises and its conclusion, and the conclusion's supporters
    /// if there are any, all of them in terms that `atom_of` translates.
    pub fn add_constraint<T>(
        &mut self,
        lists: [&[T]; 3],
        supports: &[impl AsRef<[T]>],
        mut atom_of: impl FnMut(&Self, &T) -> Atom,
    ) {
        let mut offsets = [self.members.len() as u32; 5];
        for (index, list) in lists.into_iter().enumerate() {
            for item in list {
                self.members.push(atom_of(self, item));
            }
            offsets[index + 1] = self.members.len() as u32;
        }

        if !supports.is_empty() {
            let mut position = supports.len() + 1;
            self.members.push(position as u32);
            for list in supports {
                position += list.as_ref().len();
                self.members.push(position as u32);
            }
            for item in supports.iter().flat_map(AsRef::as_ref) {
                self.members.push(atom_of(self, item));
            }
        }
        offsets[4] = self.members.len() as u32;
        self.constraints.push(offsets);
    }

    /// Adds `other`, but for its crowds, and returns the number that its atom 0 now has.
    pub fn append(&mut self, other: &Self) -> Atom {
        let groups = self.groups.len() as u32;
        let atoms = self.atom_count() as Atom;
        let members = self.members.len() as u32;
        let shifted = |own: &Range<Atom>| own.start + atoms..own.end + atoms;
        self.groups.extend(other.groups.iter().map(shifted));
        self.group_of
            .extend(other.group_of.iter().map(|group| group + groups));
        self.costs.extend(&other.costs);
        self.members
            .extend(other.members.iter().map(|atom| atom + atoms));

        for offsets in &other.constraints {
            let offsets = offsets.map(|at| at + members);
            self.constraints.push(offsets);
            // Supports open with positions, which are no atoms and should not have shifted.
            let [_, _, conclusion, supports, end] = offsets.map(|at| at as usize);
            if supports < end {
                for position in &mut self.members[supports..][..=supports - conclusion] {
                    *position -= atoms;
                }
            }
        }
        atoms
    }
}

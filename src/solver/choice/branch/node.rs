//! A node of branch and bound: some atoms are banned, and each group picks its cheapest other one.

use crate::solver::choice::instance::{Atom, Instance};

/// One entry of the trail.
#[derive(Clone, Copy, Debug)]
struct Ban {
    atom: Atom,
    /// What its group had picked before.
    old_pick: Atom,
}

#[derive(Debug, Default)]
pub(super) struct SearchNode {
    /// By group.
    pub picks: Vec<Atom>,
    /// Of all the picks.
    pub cost: u64,
    // These are read in the innermost loops, where a byte is quicker than a bit.
    banned: Vec<bool>,
    picked: Vec<bool>,
    trail: Vec<Ban>,
}

impl SearchNode {
    /// Starts again at the root of `instance`, where nothing is banned and nothing is paid.
    pub fn reset(&mut self, instance: &Instance) {
        for flags in [&mut self.banned, &mut self.picked] {
            flags.clear();
            flags.resize(instance.atom_count(), false);
        }
        self.trail.clear();
        self.picks.clear();
        self.cost = 0;
        for group in 0..instance.groups() {
            let pick = self.cheapest(instance, group).unwrap_or_default();
            self.picks.push(pick);
            self.picked[pick as usize] = true;
        }
    }

    #[inline]
    pub fn is_banned(&self, atom: Atom) -> bool {
        self.banned[atom as usize]
    }

    #[inline]
    pub fn is_picked(&self, atom: Atom) -> bool {
        self.picked[atom as usize]
    }

    /// Returns `false` if that leaves the atom's group with nothing.
    pub fn ban(&mut self, instance: &Instance, atom: Atom) -> bool {
        if self.is_banned(atom) {
            return true;
        }
        let group = instance.group_of(atom);
        self.banned[atom as usize] = true;
        self.trail.push(Ban {
            atom,
            old_pick: self.picks[group],
        });

        if self.is_picked(atom) {
            let Some(pick) = self.cheapest(instance, group) else {
                return false;
            };
            self.repick(instance, pick);
        }
        true
    }

    /// Returns `false` as soon as a group is left with nothing.
    pub fn ban_all(&mut self, instance: &Instance, atoms: &[Atom]) -> bool {
        atoms.iter().all(|&atom| self.ban(instance, atom))
    }

    /// Bans the rest of the group of `atom`. Returns `false` if `atom` is banned too.
    pub fn force(&mut self, instance: &Instance, atom: Atom) -> bool {
        instance.rivals(atom).all(|rival| self.ban(instance, rival))
    }

    /// A point to which [`undo`](Self::undo) can return.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, instance: &Instance, mark: usize) {
        while self.trail.len() > mark
            && let Some(ban) = self.trail.pop()
        {
            self.banned[ban.atom as usize] = false;
            self.repick(instance, ban.old_pick);
        }
    }

    fn cheapest(&self, instance: &Instance, group: usize) -> Option<Atom> {
        let allowed = instance.atoms(group).filter(|&atom| !self.is_banned(atom));
        allowed.min_by_key(|&atom| instance.cost(atom))
    }

    fn repick(&mut self, instance: &Instance, pick: Atom) {
        let old = std::mem::replace(&mut self.picks[instance.group_of(pick)], pick);
        self.picked[old as usize] = false;
        self.picked[pick as usize] = true;
        self.cost = self.cost - instance.cost(old) + instance.cost(pick);
    }
}

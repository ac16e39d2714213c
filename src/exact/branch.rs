//! Branch and bound, for the many clusters that are solved sooner than a SAT solver starts.
//!
//! A node bans some atoms, and each group picks its cheapest atom that is left. If that breaks no
//! constraint it is the node's optimum. Otherwise the node branches on the ways to mend one broken
//! constraint: pick an atom of its conclusion, or ban a whole premise.
//!
//! The bound is dual ascent. Each broken constraint takes a toll that every way of mending it can
//! pay out of what earlier constraints left of the atoms' costs, so the tolls add up.

use smallvec::SmallVec;

use super::instance::{Atom, Constraint, Instance};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    /// The cheapest pick of every group.
    Optimal(Vec<Atom>),
    /// Constraints that cannot all hold. With an upper bound given, no pick is below it.
    Refuted(Vec<usize>),
    /// The work limit came first. No pick costs less than this.
    Unfinished(u64),
}

#[derive(Clone, Copy, Debug)]
enum Mend {
    Pick(Atom),
    BanPremise(usize),
}

const IMPOSSIBLE: u64 = u64::MAX;

/// The search's memory, reused from cluster to cluster.
#[derive(Debug, Default)]
pub(super) struct Brancher {
    /// The constraints in force.
    active: Vec<u32>,
    banned: Vec<bool>,
    picked: Vec<bool>,
    picks: Vec<Atom>,
    cost: u64,
    /// Each ban, with the pick that its group had before.
    trail: Vec<(Atom, Atom)>,
    /// The tolls taken from each atom, and the atoms that have any.
    tolled: Vec<u64>,
    tolled_atoms: Vec<Atom>,
    broken: Vec<u32>,
    /// The constraints that the search has leant on.
    used: Vec<bool>,
    best: Option<Vec<Atom>>,
    /// Only picks that cost at least the first and less than the second are of interest.
    window: (u64, u64),
    root_bound: u64,
    limit: u64,
    /// Work, in the units of the SAT oracle, and nodes, since these were last reset.
    pub work: u64,
    pub nodes: u64,
}

impl Brancher {
    /// Seeks the cheapest pick below `upper`, knowing that none is below `lower`, with `effort`
    /// more work.
    pub fn solve(
        &mut self,
        instance: &Instance,
        (lower, upper): (u64, u64),
        effort: u64,
    ) -> Outcome {
        self.active.clear();
        self.active.extend(0..instance.constraints() as u32);
        self.run(instance, (lower, upper), effort)
    }

    /// Drops what it can from the unsatisfiable constraints `core`, with `effort` for each try.
    pub fn minimise(
        &mut self,
        instance: &Instance,
        mut core: Vec<usize>,
        effort: u64,
    ) -> Vec<usize> {
        let mut needed = 0;
        while needed < core.len() {
            self.active.clear();
            self.active.extend(
                core.iter()
                    .enumerate()
                    .filter(|&(i, _)| i != needed)
                    .map(|(_, &index)| index as u32),
            );
            match self.run(instance, (IMPOSSIBLE, IMPOSSIBLE), effort) {
                Outcome::Refuted(smaller) => {
                    needed = smaller.partition_point(|&index| index < core[needed]);
                    core = smaller;
                }
                _ => needed += 1,
            }
        }
        core
    }

    fn run(&mut self, instance: &Instance, window: (u64, u64), effort: u64) -> Outcome {
        let atoms = instance.costs.len();
        for (flags, len) in [
            (&mut self.banned, atoms),
            (&mut self.picked, atoms),
            (&mut self.used, instance.constraints()),
        ] {
            flags.clear();
            flags.resize(len, false);
        }
        self.tolled.resize(atoms.max(self.tolled.len()), 0);
        self.trail.clear();
        self.picks.clear();
        for group in 0..instance.groups() {
            let pick = self.cheapest(instance, group).unwrap_or_default();
            self.picks.push(pick);
            self.picked[pick as usize] = true;
        }
        self.work += 100 + 4 * atoms as u64;
        self.cost = 0;
        self.window = window;
        self.root_bound = window.0;
        self.limit = self.work.saturating_add(effort);
        if self.ban_the_impossible(instance) && !self.search(instance, true) {
            self.best = None;
            return Outcome::Unfinished(self.root_bound);
        }
        let used = || {
            Outcome::Refuted(
                (0..self.used.len())
                    .filter(|&index| self.used[index])
                    .collect(),
            )
        };
        self.best.take().map_or_else(used, Outcome::Optimal)
    }

    /// Applies the constraints that forbid atoms outright, so that bounds see them from the start.
    fn ban_the_impossible(&mut self, instance: &Instance) -> bool {
        (0..self.active.len()).all(|at| {
            let index = self.active[at] as usize;
            let constraint = instance.constraint(index);
            let outright = constraint.premises[1].is_empty()
                && constraint
                    .conclusion
                    .iter()
                    .all(|&atom| self.banned[atom as usize]);
            self.used[index] |= outright && !constraint.premises[0].is_empty();
            !outright
                || constraint.premises[0]
                    .iter()
                    .all(|&atom| self.ban(instance, atom))
        })
    }

    fn cheapest(&self, instance: &Instance, group: usize) -> Option<Atom> {
        instance
            .atoms(group)
            .filter(|&atom| !self.banned[atom as usize])
            .min_by_key(|&atom| instance.cost(atom))
    }

    fn repick(&mut self, instance: &Instance, pick: Atom) {
        let old = std::mem::replace(&mut self.picks[instance.group_of(pick)], pick);
        self.picked[old as usize] = false;
        self.picked[pick as usize] = true;
        self.cost = self.cost - instance.cost(old) + instance.cost(pick);
    }

    /// Returns `false` if that leaves the atom's group with nothing.
    fn ban(&mut self, instance: &Instance, atom: Atom) -> bool {
        if std::mem::replace(&mut self.banned[atom as usize], true) {
            return true;
        }
        let group = instance.group_of(atom);
        self.trail.push((atom, self.picks[group]));
        !self.picked[atom as usize]
            || self
                .cheapest(instance, group)
                .map(|pick| self.repick(instance, pick))
                .is_some()
    }

    fn insist(&mut self, instance: &Instance, atom: Atom) -> bool {
        instance
            .atoms(instance.group_of(atom))
            .all(|other| other == atom || self.ban(instance, other))
    }

    fn undo(&mut self, instance: &Instance, mark: usize) {
        while self.trail.len() > mark {
            let Some((atom, pick)) = self.trail.pop() else {
                break;
            };
            self.banned[atom as usize] = false;
            self.repick(instance, pick);
        }
    }

    /// What is left of the extra cost of switching to `atom`.
    #[inline]
    fn slack(&self, instance: &Instance, atom: Atom) -> u64 {
        if self.banned[atom as usize] {
            return IMPOSSIBLE;
        }
        instance.cost(atom)
            - instance.cost(self.picks[instance.group_of(atom)])
            - self.tolled[atom as usize]
    }

    /// The least slack of switching away from the picked `atom`.
    fn escape(&self, instance: &Instance, atom: Atom) -> u64 {
        let others = instance
            .atoms(instance.group_of(atom))
            .filter(|&other| other != atom);
        others
            .map(|other| self.slack(instance, other))
            .min()
            .unwrap_or(IMPOSSIBLE)
    }

    /// Calls `each` once with every atom, one of which must be picked to meet a broken
    /// `constraint`. An atom of the conclusion that is picked but lacks a supporter gives way to
    /// its supporters.
    #[inline]
    fn remedies(picked: &[bool], constraint: &Constraint, mut each: impl FnMut(Atom)) {
        if !constraint.has_supporters() {
            return constraint.conclusion.iter().copied().for_each(each);
        }
        let mut supporters: SmallVec<[Atom; 16]> = SmallVec::new();
        for (i, &atom) in constraint.conclusion.iter().enumerate() {
            if picked[atom as usize] {
                supporters.extend_from_slice(constraint.supporters(i))
            } else {
                each(atom)
            }
        }
        supporters.sort_unstable();
        supporters.dedup();
        supporters.into_iter().for_each(each);
    }

    /// Calls `each` with every way to mend the broken constraint `index`, and its slack.
    #[inline]
    fn mends(&self, instance: &Instance, index: u32, mut each: impl FnMut(u64, Mend)) {
        let constraint = instance.constraint(index as usize);
        Self::remedies(&self.picked, &constraint, |atom| {
            each(self.slack(instance, atom), Mend::Pick(atom))
        });
        for (side, premise) in constraint
            .premises
            .iter()
            .enumerate()
            .filter(|(_, premise)| !premise.is_empty())
        {
            let picked = premise.iter().filter(|&&atom| self.picked[atom as usize]);
            each(
                picked.fold(0, |sum: u64, &atom| {
                    sum.saturating_add(self.escape(instance, atom))
                }),
                Mend::BanPremise(side),
            );
        }
    }

    fn take(&mut self, atom: Atom, toll: u64) {
        if !self.banned[atom as usize] {
            self.tolled[atom as usize] += toll;
            self.tolled_atoms.push(atom);
        }
    }

    /// Takes the highest toll that the broken constraint `index` can, and returns it.
    fn toll(&mut self, instance: &Instance, index: u32) -> u64 {
        let mut toll = IMPOSSIBLE;
        self.mends(instance, index, |slack, _| toll = toll.min(slack));
        if toll == 0 || toll == IMPOSSIBLE {
            return toll;
        }
        let constraint = instance.constraint(index as usize);
        let picked = std::mem::take(&mut self.picked);
        Self::remedies(&picked, &constraint, |atom| self.take(atom, toll));
        self.picked = picked;
        for premise in constraint.premises {
            let mut due = toll;
            for &atom in premise {
                if due > 0 && self.picked[atom as usize] {
                    let share = due.min(self.escape(instance, atom));
                    for other in instance
                        .atoms(instance.group_of(atom))
                        .filter(|&other| other != atom)
                    {
                        self.take(other, share);
                    }
                    due -= share;
                }
            }
        }
        toll
    }

    /// A lower bound for this node and, unless that closes it, the constraint to branch on.
    fn bound(&mut self, instance: &Instance) -> (u64, u32) {
        let mut bound = self.cost;
        for at in 0..self.broken.len() {
            let index = self.broken[at];
            bound = bound.saturating_add(self.toll(instance, index));
            if bound >= self.window.1 {
                return (bound, index);
            }
        }
        // Fewest ways first; among those, the one whose second-best way is dearest.
        let urgency = |index: &u32| {
            let mut ways = 0;
            let mut cheapest = [IMPOSSIBLE; 2];
            self.mends(instance, *index, |slack, _| {
                ways += u32::from(slack < self.window.1 - bound);
                cheapest = [
                    cheapest[0].min(slack),
                    cheapest[1].min(cheapest[0].max(slack)),
                ];
            });
            (ways, std::cmp::Reverse(cheapest[1]))
        };
        (
            bound,
            self.broken
                .iter()
                .copied()
                .min_by_key(urgency)
                .unwrap_or_default(),
        )
    }

    /// Explores the present node. Returns `false` if the work limit cut that short.
    fn search(&mut self, instance: &Instance, root: bool) -> bool {
        if self.cost >= self.window.1 {
            return true;
        }
        self.broken.clear();
        let picked = &self.picked;
        self.broken.extend(self.active.iter().filter(|&&index| {
            instance
                .constraint(index as usize)
                .is_broken(|atom| picked[atom as usize])
        }));
        self.nodes += 1;
        self.work += 60 + 4 * self.active.len() as u64 + 100 * self.broken.len() as u64;
        if self.broken.is_empty() {
            self.best = Some(self.picks.clone());
            // A pick at the known lower bound closes every node.
            self.window.1 = if self.cost <= self.window.0 {
                0
            } else {
                self.cost
            };
            return true;
        }
        let (bound, index) = self.bound(instance);
        let mut mends: SmallVec<[(u64, Mend); 8]> = SmallVec::new();
        self.mends(instance, index, |slack, mend| {
            mends.push((bound.saturating_add(slack), mend))
        });
        for atom in self.tolled_atoms.drain(..) {
            self.tolled[atom as usize] = 0;
        }
        self.used[index as usize] = true;
        if root {
            self.root_bound = self.root_bound.max(bound);
        }
        if self.work > self.limit && bound < self.window.1 {
            return false;
        }
        mends.sort_by_key(|&(bound, _)| bound);

        let premises = instance.constraint(index as usize).premises;
        let mark = self.trail.len();
        let mut finished = true;
        for (bound, mend) in mends {
            if bound >= self.window.1 {
                break;
            }
            let before = self.trail.len();
            let possible = match mend {
                Mend::Pick(atom) => self.insist(instance, atom),
                Mend::BanPremise(side) => {
                    premises[side].iter().all(|&atom| self.ban(instance, atom))
                }
            };
            finished = !possible || self.search(instance, false);
            self.undo(instance, before);
            // Later branches need not cover this one again.
            let more = match mend {
                Mend::Pick(atom) => self.ban(instance, atom),
                Mend::BanPremise(side) => {
                    premises[side].len() > 1 || self.insist(instance, premises[side][0])
                }
            };
            if !finished || !more {
                break;
            }
        }
        self.undo(instance, mark);
        finished
    }
}

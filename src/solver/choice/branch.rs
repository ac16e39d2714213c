//! Branch and bound, for the many instances that are solved sooner than a SAT solver starts.
//!
//! A node bans some atoms, and each group picks its cheapest atom that is left. If that breaks no
//! constraint it is the node's optimum. Otherwise the node branches on the ways to meet one broken
//! constraint: pick an atom of its conclusion, or ban a whole premise. The bound is dual ascent.

mod ascent;
mod node;

use std::cmp::Reverse;
use std::ops::{ControlFlow, Range};

use smallvec::SmallVec;

use self::ascent::{Branch, DualAscent, IMPOSSIBLE};
use self::node::SearchNode;
use super::instance::{Atom, Constraint, Instance};
use crate::base::tuning::price;

/// What branch and bound found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Branched {
    /// The cheapest pick of every group.
    Optimal(Vec<Atom>),
    /// Constraints that no picks below the upper bound meet.
    Refuted(Vec<usize>),
    /// The work limit came first. No picks cost less than this.
    Unfinished(u64),
}

/// The work limit has cut the search short.
struct OutOfWork;

/// A child of a node.
#[derive(Clone, Copy)]
struct Child {
    branch: Branch,
    lower_bound: u64,
}

/// The search's memory, reused from instance to instance.
#[derive(Debug, Default)]
pub(crate) struct Brancher {
    node: SearchNode,
    ascent: DualAscent,
    /// The constraints in force.
    active: Vec<u32>,
    /// Those that the node breaks.
    broken: Vec<u32>,
    /// For each constraint, whether the search has relied on it. Those make the core.
    in_core: Vec<bool>,
    best: Option<Vec<Atom>>,
    /// No picks cost less.
    lower: u64,
    /// Only picks that cost less are of interest.
    upper: u64,
    root_bound: u64,
    work_limit: u64,
    /// Work since the caller last took it.
    pub work: u64,
    /// Nodes since the caller last took them.
    pub nodes: u64,
}

impl Brancher {
    /// Seeks the cheapest picks with a cost in `costs`, below which there is none, for `work`.
    pub fn solve(&mut self, instance: &Instance, costs: Range<u64>, work: u64) -> Branched {
        self.active.clear();
        self.active.extend(0..instance.constraints() as u32);
        self.run(instance, costs, work)
    }

    /// Drops what it can from the unsatisfiable constraints `core`, with `work` for each try.
    pub fn minimise(&mut self, instance: &Instance, mut core: Vec<usize>, work: u64) -> Vec<usize> {
        // The members before this place are needed.
        let mut tried = 0;
        while let Some(&dropped) = core.get(tried) {
            let others = core.iter().filter(|&&index| index != dropped);
            self.active.clear();
            self.active.extend(others.map(|&index| index as u32));
            // With so high a lower bound, the first picks that meet the constraints end the search.
            match self.run(instance, IMPOSSIBLE..IMPOSSIBLE, work) {
                Branched::Refuted(smaller) => {
                    // Cores are sorted, and what a core needs, any core within it needs too.
                    tried = smaller.partition_point(|&index| index < dropped);
                    core = smaller;
                }
                Branched::Optimal(_) | Branched::Unfinished(_) => tried += 1,
            }
        }
        core
    }

    fn run(&mut self, instance: &Instance, costs: Range<u64>, work: u64) -> Branched {
        self.node.reset(instance);
        self.ascent.reserve(instance);
        self.in_core.clear();
        self.in_core.resize(instance.constraints(), false);
        self.lower = costs.start;
        self.upper = costs.end;
        self.root_bound = costs.start;
        self.work += price::BRANCH_START + price::BRANCH_ATOM * instance.atom_count() as u64;
        self.work_limit = self.work.saturating_add(work);

        if self.apply_units(instance) && self.search(instance, true).is_break() {
            self.best = None;
            return Branched::Unfinished(self.root_bound);
        }
        match self.best.take() {
            Some(picks) => Branched::Optimal(picks),
            None => {
                let core = (0..self.in_core.len()).filter(|&index| self.in_core[index]);
                Branched::Refuted(core.collect())
            }
        }
    }

    /// Applies the constraints that forbid atoms outright, so that bounds see them from the start.
    /// Returns `false` if that leaves a group with nothing.
    fn apply_units(&mut self, instance: &Instance) -> bool {
        for &index in &self.active {
            let constraint = instance.constraint(index as usize);
            let [premise, second] = constraint.premises;
            let is_unit = !premise.is_empty()
                && second.is_empty()
                && constraint
                    .conclusion
                    .iter()
                    .all(|&atom| self.node.is_banned(atom));
            if is_unit {
                self.in_core[index as usize] = true;
                if !self.node.ban_all(instance, premise) {
                    return false;
                }
            }
        }
        true
    }

    /// Explores the present node.
    fn search(&mut self, instance: &Instance, is_root: bool) -> ControlFlow<OutOfWork> {
        if self.node.cost >= self.upper {
            return ControlFlow::Continue(());
        }
        self.find_broken(instance);
        if self.broken.is_empty() {
            self.best = Some(self.node.picks.clone());
            // Picks at the known lower bound close every node.
            self.upper = if self.node.cost <= self.lower {
                0
            } else {
                self.node.cost
            };
            return ControlFlow::Continue(());
        }

        let (bound, index) = self.bound(instance);
        let constraint = instance.constraint(index as usize);
        let mut children: SmallVec<[Child; 8]> = SmallVec::new();
        self.ascent
            .branches(instance, &self.node, &constraint, |cost, branch| {
                children.push(Child {
                    branch,
                    lower_bound: bound.saturating_add(cost),
                });
            });
        self.ascent.clear();
        self.in_core[index as usize] = true;
        if is_root {
            self.root_bound = self.root_bound.max(bound);
        }
        // A node that its bound has closed takes no more work, so it need not end the search.
        if self.work > self.work_limit && bound < self.upper {
            return ControlFlow::Break(OutOfWork);
        }

        children.sort_by_key(|child| child.lower_bound);
        self.search_children(instance, &constraint, &children)
    }

    /// Explores `children`, cheapest first. Unless the work runs out, the node ends as it began.
    fn search_children(
        &mut self,
        instance: &Instance,
        constraint: &Constraint,
        children: &[Child],
    ) -> ControlFlow<OutOfWork> {
        let start = self.node.mark();
        for child in children {
            if child.lower_bound >= self.upper {
                break;
            }
            let before = self.node.mark();
            let is_possible = match child.branch {
                Branch::Pick(atom) => self.node.force(instance, atom),
                Branch::BanPremise(side) => self.node.ban_all(instance, constraint.premises[side]),
            };
            if is_possible {
                self.search(instance, false)?;
            }
            self.node.undo(instance, before);

            // Later children need not cover this one again, where its opposite is a set of bans.
            let has_more = match child.branch {
                Branch::Pick(atom) => self.node.ban(instance, atom),
                Branch::BanPremise(side) => match constraint.premises[side] {
                    &[atom] => self.node.force(instance, atom),
                    _ => true,
                },
            };
            if !has_more {
                break;
            }
        }
        self.node.undo(instance, start);
        ControlFlow::Continue(())
    }

    fn find_broken(&mut self, instance: &Instance) {
        let is_broken = |&&index: &&u32| {
            instance
                .constraint(index as usize)
                .is_broken(|atom| self.node.is_picked(atom))
        };
        self.broken.clear();
        self.broken.extend(self.active.iter().filter(is_broken));
        self.nodes += 1;
        self.work += price::NODE
            + price::NODE_CONSTRAINT * self.active.len() as u64
            + price::NODE_BROKEN * self.broken.len() as u64;
    }

    /// A lower bound for this node, and the constraint that closes it or is best to branch on.
    fn bound(&mut self, instance: &Instance) -> (u64, u32) {
        let mut bound = self.node.cost;
        for &index in &self.broken {
            let dual =
                self.ascent
                    .raise(instance, &self.node, &instance.constraint(index as usize));
            bound = bound.saturating_add(dual);
            if bound >= self.upper {
                return (bound, index);
            }
        }

        // Fail first: the fewest open children, and among those the dearest second-best child.
        let rank = |&index: &u32| {
            let mut open = 0_u32;
            let mut best = IMPOSSIBLE;
            let mut second = IMPOSSIBLE;
            let constraint = instance.constraint(index as usize);
            self.ascent
                .branches(instance, &self.node, &constraint, |cost, _| {
                    open += u32::from(cost < self.upper - bound);
                    second = second.min(best.max(cost));
                    best = best.min(cost);
                });
            (open, Reverse(second))
        };
        let chosen = self.broken.iter().copied().min_by_key(rank);
        (bound, chosen.unwrap_or_default())
    }
}

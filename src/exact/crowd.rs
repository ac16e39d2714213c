//! Counting the regions that compete for the same cells.
//!
//! That k specks do not fit is a pigeonhole problem, in which a SAT solver tries them in every
//! order. But two regions of one colour never touch, so either of these holds in every valid
//! labelling, and what a solver learns from it names no region:
//!
//! - *Counting.* Each region has a first cell in reading order, and no earlier neighbour of that
//!   cell has its colour. So k regions need k such cells.
//! - *Packing.* Cut the grid into 2 x 2 squares, or into dominoes for the 4-connected colour. Each
//!   holds at most one region, so k regions need k of them.

use rustc_hash::FxHashMap;
use toposhrink_encodings::lazy::Rule;
use toposhrink_encodings::{Cell, Forest};

use super::cluster::Cluster;
use super::domains::Domains;
use crate::base::tuning::rules::SMALLEST_CROWD;
use crate::options::variant::Bounding;
use crate::solver::choice::instance::{Atom, Crowd, Slot};

impl Cluster {
    /// Finds its crowds again, if it has gained rules of presence.
    pub(super) fn find_crowds(&mut self, domains: &Domains) {
        let tree = domains.problem.tree();
        // A region that must lie on the edge has cells that its rule does not name.
        let is_presence = |&index: &usize| match self.rules[index] {
            Rule::Present(region) => !tree.needs_edge(region),
            _ => false,
        };
        let presences = (0..self.rules.len()).filter(is_presence);
        let count = presences.clone().count();
        if count < SMALLEST_CROWD || count == self.presences {
            return;
        }
        let presences: Vec<usize> = presences.collect();
        self.presences = count;

        // Regions of one colour that can take the same cell are in one crowd.
        let mut forest = Forest::default();
        forest.reset(count);
        let mut takers = FxHashMap::default();
        for (member, &index) in (0..).zip(&presences) {
            let colour = tree.is_foreground(self.rules[index].region());
            for &atom in self.instance.constraint(index).conclusion {
                let first = takers
                    .entry((self.instance.group_of(atom), colour))
                    .or_insert(member);
                forest.join(*first, member);
            }
        }
        let mut members: Vec<(u32, usize)> =
            forest.number().iter().copied().zip(presences).collect();
        // A rule can have been posted twice, and its region must not count twice.
        members.sort_by_key(|&(set, index)| (set, self.rules[index].region()));
        members.dedup_by_key(|&mut (_, index)| self.rules[index].region());

        let bounding = domains.problem.options.variant.bounding;
        for set in members.chunk_by(|a, b| a.0 == b.0) {
            self.largest_crowd = self.largest_crowd.max(set.len());
            if set.len() >= SMALLEST_CROWD && bounding != Bounding::Cores {
                let constraints: Vec<usize> = set.iter().map(|&(_, index)| index).collect();
                let slots = self.slots_of(&constraints, bounding, domains);
                self.instance.add_crowd(Crowd { constraints, slots });
            }
        }
    }

    /// The slots for the regions whose rules are `presences`.
    fn slots_of(&self, presences: &[usize], bounding: Bounding, domains: &Domains) -> Vec<Slot> {
        let region = self.rules[presences[0]].region();
        let is_diagonal = domains.problem.tree().is_diagonal(region);
        let is_packed = bounding == Bounding::Packing;
        let place_of = |atom| {
            let cell = domains.cell(self.domains[self.instance.group_of(atom)]);
            // Packing halves the columns for dominoes, and the rows too for squares.
            let x = cell.x >> u32::from(is_packed);
            let y = cell.y >> u32::from(is_packed && is_diagonal);
            Cell { x, y }
        };
        let conclusions = presences
            .iter()
            .flat_map(|&index| self.instance.constraint(index).conclusion);
        let mut atoms: Vec<(Cell, Atom)> =
            conclusions.map(|&atom| (place_of(atom), atom)).collect();
        atoms.sort_unstable();
        atoms.dedup();

        let by_place: Vec<_> = atoms.chunk_by(|a, b| a.0 == b.0).collect();
        let slot_at = |place| {
            by_place
                .binary_search_by_key(&place, |atoms| atoms[0].0)
                .ok()
        };
        let describe = |atoms: &&[(Cell, Atom)]| {
            let place = atoms[0].0;
            let earlier = place
                .neighbours(is_diagonal)
                .filter(|&other| other < place && !is_packed);
            Slot {
                atoms: atoms.iter().map(|&(_, atom)| atom).collect(),
                earlier: earlier.filter_map(slot_at).collect(),
            }
        };
        by_place.iter().map(describe).collect()
    }
}

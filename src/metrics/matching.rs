//! Bipartite matching of the points of two persistence diagrams, by augmenting paths.
//!
//! The edges are never listed. A point's possible partners are a window of the other diagram,
//! which is sorted by birth, and a search skips those that it has seen.

use std::ops::Range;

use super::interval::{Interval, to_diagonal};
use crate::base::remaining::Remaining;

/// Points matched to partners within a distance. Both lists are sorted by birth.
pub(super) struct Matching<'a> {
    points: &'a [Interval],
    partners: &'a [Interval],
    distance: f64,
    /// The point that each partner is matched to.
    point_of: Vec<Option<usize>>,
    /// The partners that are not matched.
    free: Remaining,
    /// The partners that the current search has not reached.
    unseen: Remaining,
}

/// A point that the search for an augmenting path has reached.
struct Visit {
    point: usize,
    /// Who would take its present partner. The root has none.
    handover: Option<Handover>,
}

/// A partner, and the visit whose point would take it.
#[derive(Clone, Copy)]
struct Handover {
    partner: usize,
    visit: usize,
}

impl<'a> Matching<'a> {
    pub fn new(points: &'a [Interval], partners: &'a [Interval], distance: f64) -> Self {
        Self {
            points,
            partners,
            distance,
            point_of: vec![None; partners.len()],
            free: Remaining::all(partners.len()),
            unseen: Remaining::all(partners.len()),
        }
    }

    /// Whether every point that is too far from the diagonal can have a partner of its own.
    pub fn covers(mut self) -> bool {
        for (index, &point) in self.points.iter().enumerate() {
            if to_diagonal(point) > self.distance && !self.augment(index) {
                return false;
            }
        }
        true
    }

    /// Searches breadth first for an alternating path from `root` to a free partner, and flips it.
    fn augment(&mut self, root: usize) -> bool {
        self.unseen.restore();
        let mut visits = vec![Visit {
            point: root,
            handover: None,
        }];
        let mut visit = 0;
        while let Some(&Visit { point, .. }) = visits.get(visit) {
            let (birth, death) = self.points[point];
            let mut window = self.born_near(birth);
            let dies_near = |partner: usize| {
                let (_, other_death) = self.partners[partner];
                (other_death - death).abs() <= self.distance
            };

            if let Some(partner) = self.free.remove_first(window.clone(), dies_near) {
                self.flip_path(&visits, Handover { partner, visit });
                return true;
            }

            // Every partner within reach is taken, so one of their points must move on.
            while let Some(partner) = self.unseen.remove_first(window.clone(), dies_near) {
                if let Some(point) = self.point_of[partner] {
                    let handover = Some(Handover { partner, visit });
                    visits.push(Visit { point, handover });
                }
                window.start = partner;
            }
            visit += 1;
        }
        false
    }

    /// The partners whose birth is within the distance of `birth`.
    fn born_near(&self, birth: f64) -> Range<usize> {
        let partners = self.partners;
        let start = partners.partition_point(|(other, _)| birth - other > self.distance);
        let end = partners.partition_point(|(other, _)| other - birth <= self.distance);
        start..end
    }

    /// Makes each handover, from the `last` back to the root.
    fn flip_path(&mut self, visits: &[Visit], last: Handover) {
        let mut next = Some(last);
        while let Some(Handover { partner, visit }) = next {
            self.point_of[partner] = Some(visits[visit].point);
            next = visits[visit].handover;
        }
    }
}

//! The exact bottleneck distance between two persistence diagrams.
//!
//! At a distance d, a point within d of the diagonal needs no partner. If one matching covers the
//! first diagram's other points and another covers the second's, a single matching covers both
//! (Mendelsohn and Dulmage), so the two directions are independent. Each is a bisection on the bits
//! of d, which ends on the exact answer without listing the pairs' distances.

use super::persistence::Interval;

/// The bottleneck distance between two diagrams, under the maximum norm.
///
/// It is NaN if a birth or a death is not finite.
#[must_use]
pub fn bottleneck(a: &[Interval], b: &[Interval]) -> f64 {
    if a.iter()
        .chain(b)
        .any(|(birth, death)| !birth.is_finite() || !death.is_finite())
    {
        return f64::NAN;
    }
    let [a, b] = [a, b].map(|points| {
        let mut points = points.to_vec();
        points.sort_by(|p, q| p.0.total_cmp(&q.0));
        points
    });
    least_distance(&b, &a, least_distance(&a, &b, 0.0))
}

fn to_diagonal((birth, death): Interval) -> f64 {
    (death - birth).abs() / 2.0
}

/// The least distance, from `floor` up, at which `partners` can cover `points`.
fn least_distance(points: &[Interval], partners: &[Interval], floor: f64) -> f64 {
    let is_enough = |bits| Matching::new(points, partners, f64::from_bits(bits)).covers();
    if is_enough(floor.to_bits()) {
        return floor;
    }
    let mut short = floor.to_bits();
    let mut enough = points
        .iter()
        .copied()
        .map(to_diagonal)
        .fold(floor, f64::max)
        .to_bits();
    while enough - short > 1 {
        let middle = short.midpoint(enough);
        if is_enough(middle) {
            enough = middle
        } else {
            short = middle
        }
    }
    f64::from_bits(enough)
}

/// Points matched to partners within a distance. Both lists are sorted by birth.
struct Matching<'a> {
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

impl<'a> Matching<'a> {
    fn new(points: &'a [Interval], partners: &'a [Interval], distance: f64) -> Self {
        let free = Remaining::all(partners.len());
        let unseen = Remaining::all(partners.len());
        Self {
            points,
            partners,
            distance,
            point_of: vec![None; partners.len()],
            free,
            unseen,
        }
    }

    /// Whether every point that is too far from the diagonal can have a partner of its own.
    fn covers(mut self) -> bool {
        (0..self.points.len())
            .all(|point| to_diagonal(self.points[point]) <= self.distance || self.augment(point))
    }

    /// Searches breadth first for an alternating path from `root` to a free partner, and flips it.
    fn augment(&mut self, root: usize) -> bool {
        self.unseen.restore();
        // Each point reached, with the partner that it would give up and the entry that would take
        // it.
        let mut reached = vec![(root, None)];
        let mut entry = 0;
        while let Some(&(point, _)) = reached.get(entry) {
            let (birth, death) = self.points[point];
            let partners = self.partners;
            let distance = self.distance;
            let window = partners.partition_point(|other| birth - other.0 > distance)
                ..partners.partition_point(|other| other.0 - birth <= distance);
            let is_near = |partner: usize| (partners[partner].1 - death).abs() <= distance;
            if let Some(partner) = self.free.remove_first(window.clone(), is_near) {
                let mut step = Some((partner, entry));
                while let Some((partner, entry)) = step {
                    self.point_of[partner] = Some(reached[entry].0);
                    step = reached[entry].1;
                }
                return true;
            }
            let mut from = window.start;
            while let Some(partner) = self.unseen.remove_first(from..window.end, is_near) {
                reached
                    .extend(self.point_of[partner].map(|holder| (holder, Some((partner, entry)))));
                from = partner;
            }
            entry += 1;
        }
        false
    }
}

/// A set of indices that only shrinks, and whose scans skip what has gone.
struct Remaining {
    /// A member points at itself, and a removed index at a later one.
    next: Vec<usize>,
    removed: Vec<usize>,
}

impl Remaining {
    fn all(len: usize) -> Self {
        Self {
            next: (0..=len).collect(),
            removed: Vec::new(),
        }
    }

    fn restore(&mut self) {
        for index in self.removed.drain(..) {
            self.next[index] = index;
        }
    }

    /// Removes and returns the first member in `range` that passes `test`.
    fn remove_first(
        &mut self,
        range: std::ops::Range<usize>,
        test: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let mut index = range.start;
        while index < range.end {
            if self.next[index] != index {
                self.next[index] = self.next[self.next[index]];
                index = self.next[index];
            } else if test(index) {
                self.next[index] = index + 1;
                self.removed.push(index);
                return Some(index);
            } else {
                index += 1;
            }
        }
        None
    }
}

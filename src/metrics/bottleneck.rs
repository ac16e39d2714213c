//! The exact bottleneck distance between two persistence diagrams.
//!
//! At a distance d, a point within d of the diagonal needs no partner. If one matching covers the
//! first diagram's other points and another covers the second's, a single matching covers both
//! (Mendelsohn and Dulmage), so the two directions are independent. Each is a bisection on the bits
//! of d, which ends on the exact answer without listing the pairs' distances.

use super::interval::{Interval, to_diagonal};
use super::matching::Matching;

/// The bottleneck distance between two diagrams, under the maximum norm.
///
/// It is NaN if a birth or a death is not finite.
#[must_use]
pub fn bottleneck(a: &[Interval], b: &[Interval]) -> f64 {
    let is_finite = |(birth, death): &Interval| birth.is_finite() && death.is_finite();
    if !a.iter().chain(b).all(is_finite) {
        return f64::NAN;
    }

    let a = sorted_by_birth(a);
    let b = sorted_by_birth(b);
    let one_way = least_distance(&a, &b, 0.0);
    least_distance(&b, &a, one_way)
}

fn sorted_by_birth(points: &[Interval]) -> Vec<Interval> {
    let mut points = points.to_vec();
    points.sort_by(|(birth, _), (other_birth, _)| birth.total_cmp(other_birth));
    points
}

/// The least distance, from `floor` up, at which `partners` can cover `points`.
fn least_distance(points: &[Interval], partners: &[Interval], floor: f64) -> f64 {
    let is_enough = |bits| Matching::new(points, partners, f64::from_bits(bits)).covers();
    if is_enough(floor.to_bits()) {
        return floor;
    }

    // At this distance no point needs a partner.
    let ceiling = points
        .iter()
        .copied()
        .map(to_diagonal)
        .fold(floor, f64::max);

    // No distance is negative, so their bits are ordered as they are.
    let mut too_short = floor.to_bits();
    let mut enough = ceiling.to_bits();
    while enough - too_short > 1 {
        let middle = too_short.midpoint(enough);
        if is_enough(middle) {
            enough = middle;
        } else {
            too_short = middle;
        }
    }
    f64::from_bits(enough)
}

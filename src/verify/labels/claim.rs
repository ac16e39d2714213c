//! Checking a result region for region, given which region the engine says each cell stands for.

use toposhrink_encodings::RegionId;

use super::complement::Part;
use super::invariants::{Invariants, OUTSIDE};
use super::regions::BACKGROUND;
use crate::image::labels::runs::RunImage;

/// Checks that `after` keeps the guarantee, and returns the region of `before` that each of its own
/// stands for. `claim` has that number for each cell. It is only a hint: a wrong one makes the check
/// fail.
pub fn check_claim(
    before: &Invariants<'_>,
    after: &Invariants<'_>,
    claim: &RunImage<RegionId>,
) -> Result<Vec<RegionId>, String> {
    if claim.sides != after.image.sides() {
        return Err("the map of regions has another size".to_owned());
    }
    let claimed = after.pieces[1..].iter().map(|piece| claim.get(piece.first));
    let origins: Vec<_> = [BACKGROUND].into_iter().chain(claimed).collect();
    check_origins(before, after, &origins)?;
    Ok(origins)
}

/// Checks the guarantee, given the region of `before` that each of `after` stands for. It misses
/// nothing.
pub(super) fn check_origins(
    before: &Invariants<'_>,
    after: &Invariants<'_>,
    origins: &[RegionId],
) -> Result<(), String> {
    check_one_to_one(before, after, origins)?;
    let origin = |region: RegionId| {
        if region == OUTSIDE {
            OUTSIDE
        } else {
            origins[region.index()]
        }
    };

    // The labels are the same, and so have the same numbers.
    for (label, (old, new)) in before
        .complements
        .iter()
        .zip(&after.complements)
        .enumerate()
    {
        if sorted_parts(old, |region| region) != sorted_parts(new, origin) {
            return Err(format!("the holes of label number {label} have changed"));
        }
    }

    for (pair, new) in after.touches() {
        let [a, b] = pair.map(origin);
        let old = before.touch_of(a, b);
        if old.is_none_or(|old| new.shares_face && !old.shares_face) {
            return Err(format!("regions {} and {} have come to touch", a.0, b.0));
        }
    }
    // Every face is an old one, so none is lost if there are as many.
    let faces = |invariants: &Invariants<'_>| {
        invariants
            .touches()
            .filter(|(_, touch)| touch.shares_face)
            .count()
    };
    if faces(before) != faces(after) {
        return Err("two regions no longer share a face".to_owned());
    }
    Ok(())
}

fn check_one_to_one(
    before: &Invariants<'_>,
    after: &Invariants<'_>,
    origins: &[RegionId],
) -> Result<(), String> {
    if before.image.labels() != after.image.labels() || before.pieces.len() != after.pieces.len() {
        return Err("the labels or the number of regions have changed".to_owned());
    }
    let mut is_taken = vec![false; before.pieces.len()];
    for (new, &origin) in after.pieces.iter().zip(origins).skip(1) {
        let old = before.pieces.get(origin.index());
        if old.is_none_or(|old| old.label != new.label || old.euler != new.euler)
            || is_taken[origin.index()]
        {
            return Err(format!(
                "region {} has split, or has another label or other tunnels",
                origin.0
            ));
        }
        is_taken[origin.index()] = true;
    }
    Ok(())
}

/// All that matters of `parts`, in an order that does not depend on where they lie.
fn sorted_parts(
    parts: &[Part],
    origin: impl Fn(RegionId) -> RegionId,
) -> Vec<(bool, i64, Vec<RegionId>)> {
    let mut sorted = Vec::new();
    for part in parts {
        let mut regions: Vec<_> = part.regions.iter().copied().map(&origin).collect();
        regions.sort_unstable();
        sorted.push((part.is_open, part.euler, regions));
    }
    sorted.sort_unstable();
    sorted
}

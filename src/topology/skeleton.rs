//! Zhang and Suen's thinning ("A fast parallel algorithm for thinning digital patterns", 1984).
//!
//! Each pass deletes pixels on the south-east side of the shapes, then on the north-west. A pixel
//! is looked at again only after a neighbour has gone, so the work follows the pixels deleted.

use super::ring::{around, ring};
use crate::image::mask::Mask;

/// Whether a pixel goes in the given half of a pass, when bit `i` of `ring` is neighbour `i`.
fn deletable(ring: u8, second_half: bool) -> bool {
    const N: u8 = 1;
    const E: u8 = 1 << 2;
    const S: u8 = 1 << 4;
    const W: u8 = 1 << 6;
    let shields = if second_half {
        [N | E | W, N | S | W]
    } else {
        [N | E | S, E | S | W]
    };
    (2..=6).contains(&ring.count_ones())
        && (!ring & ring.rotate_right(1)).count_ones() == 1
        && shields.iter().all(|&shield| ring & shield != shield)
}

/// The foreground thinned to lines one pixel wide, or `None` as soon as `give_up` says so.
pub(crate) fn skeleton(mask: &Mask, give_up: impl Fn() -> bool) -> Option<Mask> {
    let mut thin = mask.clone();
    let mut fresh = Vec::new();
    for y in 0..mask.height() {
        for run in mask.runs(y) {
            let exposed = |&x: &usize| {
                x == run.start
                    || x + 1 == run.end
                    || !mask.get(x, y + 1)
                    || !mask.get(x, y.wrapping_sub(1))
            };
            fresh.extend(run.clone().filter(exposed).map(|x| (x, y)));
        }
    }
    // `fresh` pixels have yet to face both halves of a pass; `older` ones, only the next.
    let mut older = Vec::new();
    let mut doomed = Vec::new();
    let mut listed = Mask::blank(mask.width(), mask.height());
    let mut second_half = false;
    while !(fresh.is_empty() && older.is_empty()) {
        if give_up() {
            return None;
        }
        doomed.clear();
        doomed.extend(fresh.iter().chain(&older).copied().filter(|&(x, y)| {
            thin.get(x, y) && deletable(ring((x, y), |(x, y)| thin.get(x, y)), second_half)
        }));
        for &(x, y) in doomed.iter() {
            thin.set(x, y, false);
        }
        std::mem::swap(&mut older, &mut fresh);
        fresh.clear();
        for (x, y) in doomed.iter().copied().flat_map(around) {
            if thin.get(x, y) && !listed.get(x, y) {
                listed.set(x, y, true);
                fresh.push((x, y));
            }
        }
        for &(x, y) in fresh.iter() {
            listed.set(x, y, false);
        }
        second_half = !second_half;
    }
    Some(thin)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bar_thins_to_its_middle_line() {
        let bar: Mask = "######### ######### #########".parse().unwrap();
        assert_eq!(
            skeleton(&bar, || false),
            "......... .######.. .........".parse().ok()
        );
        assert_eq!(skeleton(&bar, || true), None);
    }
}

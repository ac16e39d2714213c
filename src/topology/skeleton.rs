//! Zhang and Suen's thinning ("A fast parallel algorithm for thinning digital patterns", 1984).
//!
//! Each pass deletes pixels on the south-east side of the shapes, then on the north-west. A pixel
//! is looked at again only after a neighbour has gone, so the work follows the pixels deleted.

use super::ring::{Point, around, ring};
use crate::image::mask::Mask;

/// Whether a pixel goes in the given half of a pass, when bit `i` of `ring` is neighbour `i`.
fn is_deletable(ring: u8, second_half: bool) -> bool {
    const N: u8 = 1;
    const E: u8 = 1 << 2;
    const S: u8 = 1 << 4;
    const W: u8 = 1 << 6;
    // A pixel with all three neighbours of either set is on a side that this half leaves alone.
    let triples = if second_half {
        [N | E | W, N | S | W]
    } else {
        [N | E | S, E | S | W]
    };
    let arcs = (!ring & ring.rotate_right(1)).count_ones();
    (2..=6).contains(&ring.count_ones())
        && arcs == 1
        && triples.iter().all(|&triple| ring & triple != triple)
}

/// The foreground pixels that share an edge with the background.
fn boundary(mask: &Mask) -> Vec<Point> {
    let mut pixels = Vec::new();
    for y in 0..mask.height() {
        for run in mask.runs(y) {
            let is_exposed = |&x: &usize| {
                x == run.start
                    || x + 1 == run.end
                    || !mask.get(x, y + 1)
                    || !mask.get(x, y.wrapping_sub(1))
            };
            pixels.extend(run.clone().filter(is_exposed).map(|x| (x, y)));
        }
    }
    pixels
}

/// The foreground thinned to lines one pixel wide, or `None` as soon as `give_up` says so.
pub(crate) fn skeleton(mask: &Mask, give_up: impl Fn() -> bool) -> Option<Mask> {
    let mut thin = mask.clone();
    // `fresh` pixels have yet to face both halves of a pass; `older` ones, only the next.
    let mut fresh = boundary(mask);
    let mut older = Vec::new();
    let mut deleted = Vec::new();
    let mut is_fresh = Mask::blank(mask.width(), mask.height());
    let mut second_half = false;
    while !(fresh.is_empty() && older.is_empty()) {
        if give_up() {
            return None;
        }

        // All are judged before any goes.
        let is_set = |(x, y): Point| thin.get(x, y);
        let goes = |&pixel: &Point| is_set(pixel) && is_deletable(ring(pixel, is_set), second_half);
        deleted.clear();
        deleted.extend(fresh.iter().chain(&older).copied().filter(goes));
        for &(x, y) in &deleted {
            thin.set(x, y, false);
        }

        std::mem::swap(&mut older, &mut fresh);
        fresh.clear();
        for (x, y) in deleted.iter().copied().flat_map(around) {
            if thin.get(x, y) && !is_fresh.get(x, y) {
                is_fresh.set(x, y, true);
                fresh.push((x, y));
            }
        }
        for &(x, y) in &fresh {
            is_fresh.set(x, y, false);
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

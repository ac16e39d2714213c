//! Each of the paper's four families of constraints is needed.

use toposhrink::lab::Family;
use toposhrink::{Mask, Options, Reach, Status, downsample};

use crate::variants;

/// The width and height of each drawing.
const SIDE: usize = 28;

/// Shrinks a drawing with and without `family`, and checks the components and holes of each.
fn assert_needed(
    family: Family,
    drawing: impl Fn(usize, usize) -> bool,
    kept: (usize, usize),
    broken: (usize, usize),
) {
    let mask = Mask::from_fn(SIDE, SIDE, drawing).unwrap();
    for encoding in variants::whole() {
        let options = Options::factor(4)
            .reach(Reach::Fixed(0, 0))
            .encoding(encoding)
            .exact(true);
        let whole = downsample(&mask, &options).unwrap();
        assert_eq!(
            (whole.status, (whole.components, whole.holes)),
            (Status::Optimal, kept),
            "{encoding}"
        );

        let ablated = downsample(&mask, &options.without(family)).unwrap();
        assert_eq!(
            (ablated.status, ablated.same_tree),
            (Status::Unguaranteed, false),
            "{encoding}"
        );
        assert_eq!((ablated.components, ablated.holes), broken, "{encoding}");
    }
}

/// Whether `at` lies at least `from` pixels from both ends of a side.
fn inside(at: usize, from: usize) -> bool {
    (from..SIDE - from).contains(&at)
}

#[test]
fn without_coverage_a_door_shuts_on_a_room_that_no_region_takes() {
    let room = |x, y| {
        inside(x, 4) && inside(y, 4) && !(inside(x, 8) && inside(y, 8)) && !(x == 13 && y < 8)
    };
    assert_needed(Family::Coverage, room, (1, 0), (1, 1));
}

#[test]
fn without_non_emptiness_a_speck_vanishes() {
    assert_needed(
        Family::NonEmptiness,
        |x, y| x < 12 || (x, y) == (21, 13),
        (2, 0),
        (1, 0),
    );
}

#[test]
fn without_incompatibility_two_bars_merge() {
    assert_needed(
        Family::Incompatibility,
        |x, y| inside(x, 4) && inside(y, 8) && x != 13,
        (2, 0),
        (1, 0),
    );
}

#[test]
fn without_the_boundary_constraint_a_bridge_breaks() {
    assert_needed(
        Family::Boundary,
        |x, y| !inside(x, 8) || y == 13,
        (1, 0),
        (2, 0),
    );
}

#[test]
fn an_ablation_that_does_no_harm_is_still_unguaranteed() {
    let square = Mask::from_fn(16, 16, |x, y| x < 8 && y < 8).unwrap();
    for encoding in variants::whole() {
        for &family in Family::ALL {
            let options = Options::factor(4).encoding(encoding).without(family);
            let small = downsample(&square, &options).unwrap();
            assert_eq!(
                (small.status, small.same_tree, small.iou()),
                (Status::Unguaranteed, true, 1.0)
            );
        }
    }
}

//! The metrics. `tests/reference` compares the diagrams and their distances with GUDHI.

use fastrand::Rng;
use toposhrink::metrics::{Diagram, Interval, Metrics, Reference, bottleneck};
use toposhrink::{Border, Connectivity, Error, Grid, Mask, Options};

use crate::shapes::{discs, enlarged, mask};

fn measure(original: &Mask, small: &Mask, options: &Options) -> Result<Metrics, Error> {
    Reference::new(original, Border::Background, Connectivity::Eight)
        .measure(small, &Grid::new(original, options)?)
}

#[test]
fn overlaps_are_counted_in_the_pixels_of_the_original() {
    let metrics = measure(
        &mask("###.# ##... ....."),
        &mask("#.# ..#"),
        &Options::factor(2),
    )
    .unwrap();
    assert_eq!((metrics.iou, metrics.dice), (5.0 / 8.0, 10.0 / 13.0));
    assert_eq!((metrics.precision, metrics.recall), (5.0 / 7.0, 5.0 / 6.0));
}

#[test]
fn a_mask_matches_itself_perfectly() {
    for mask in [
        mask("."),
        mask("#"),
        mask("## ##"),
        discs(&mut Rng::with_seed(2), 70, 50, 8),
    ] {
        let m = measure(&mask, &mask, &Options::factor(1)).unwrap();
        assert_eq!(
            [
                m.iou,
                m.dice,
                m.precision,
                m.recall,
                m.cl_dice,
                m.skeleton_recall
            ],
            [1.0; 6]
        );
        assert_eq!(
            (m.betti_error, m.same_tree, m.ph_distance),
            (0, true, Some(0.0))
        );
    }
}

#[test]
fn equal_betti_numbers_are_not_the_same_tree() {
    let inside = mask("#####.. #...#.. #.#.#.. #...#.. #####..");
    let outside = mask("#####.. #...#.. #...#.# #...#.. #####..");
    let metrics = measure(&inside, &outside, &Options::factor(1)).unwrap();
    assert_eq!((metrics.betti_error, metrics.same_tree), (0, false));
}

#[test]
fn cl_dice_forgives_thickness_but_not_lost_length() {
    let line = Mask::from_fn(64, 12, |_, y| y == 5).unwrap();
    let against_line = |cell: fn(usize, usize) -> bool| {
        let small = Mask::from_fn(16, 3, cell).unwrap();
        measure(&line, &small, &Options::factor(4)).unwrap()
    };

    let thick = against_line(|_, y| y == 1);
    assert_eq!((thick.iou, thick.cl_dice), (0.25, 1.0));
    let half = against_line(|x, y| x < 8 && y == 1);
    assert_eq!((half.skeleton_recall, half.cl_dice), (0.5, 2.0 / 3.0));
    let empty = against_line(|_, _| false);
    assert_eq!(empty.cl_dice, 0.0);
}

#[test]
fn a_grid_of_other_sizes_is_refused() {
    let error = measure(&mask("#### ####"), &mask("###"), &Options::factor(2)).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the grid leads from 4x2 to 2x1, but the masks go from 4x2 to 3x1"
    );
}

#[test]
fn a_component_is_a_loop_and_a_hole_is_a_component() {
    let mut ring = Mask::from_fn(25, 25, |x, y| x.abs_diff(18).max(y.abs_diff(12)) == 1).unwrap();
    let unit = (12.0_f64.hypot(12.0) + 1.0) / 2.0;
    let is = |found: &[Interval], births: &[f64]| {
        let near = |(&(birth, death), expected): (&Interval, &f64)| {
            (birth - expected / unit).abs() + (death - 2.0).abs() < 1e-12
        };
        let lasting: Vec<&Interval> = found
            .iter()
            .filter(|(birth, death)| death - birth > 0.1)
            .collect();
        lasting.len() == births.len() && lasting.into_iter().zip(births).all(near)
    };

    let diagram = Diagram::of(&ring).unwrap();
    // The background closes round the ring at (20, 13), and the hole is at (18, 12).
    assert!(
        is(&diagram.components, &[0.0, 6.0]) && is(&diagram.loops, &[8.0_f64.hypot(1.0)]),
        "{diagram:?}"
    );

    ring.set(18, 12, true);
    assert!(is(&Diagram::of(&ring).unwrap().components, &[0.0]));
}

#[test]
fn unequal_factors_do_not_distort_the_diagram() {
    let small = Mask::from_fn(32, 128, |x, y| {
        (22..26).contains(&x) && (60..68).contains(&y)
    })
    .unwrap();
    let original = enlarged(&small, 8, 2);
    let diagram = Diagram::of(&original).unwrap();
    assert!(diagram.distance(&Diagram::of_shrunk(&small, &original).unwrap()) < 0.05);
    assert!(diagram.distance(&Diagram::of(&small).unwrap()) > 0.5);
}

/// Tries every partner, and the diagonal, for each point of `a`.
fn bottleneck_by_brute_force(a: &[Interval], b: &[Interval]) -> f64 {
    let alone = |(birth, death): &Interval| (death - birth) / 2.0;
    let Some((first, rest)) = a.split_first() else {
        return b.iter().map(alone).fold(0.0, f64::max);
    };

    let (birth, death) = first;
    let paired = b.iter().enumerate().map(|(i, (other_birth, other_death))| {
        let cost = (birth - other_birth).abs().max((death - other_death).abs());
        let others = [&b[..i], &b[i + 1..]].concat();
        cost.max(bottleneck_by_brute_force(rest, &others))
    });
    let unpaired = alone(first).max(bottleneck_by_brute_force(rest, b));
    paired.fold(unpaired, f64::min)
}

#[test]
fn the_bottleneck_distance_equals_brute_force_to_the_last_bit() {
    let mut rng = Rng::with_seed(3);
    for case in 0..3000 {
        let [a, b] = [rng.usize(..6), rng.usize(..6)].map(|points| {
            // Every other case is on a lattice, which is full of ties.
            let mut value = || {
                if case % 2 == 0 {
                    rng.f64()
                } else {
                    f64::from(rng.u8(..6))
                }
            };
            (0..points)
                .map(|_| (value(), value()))
                .map(|(birth, life)| (birth - 0.5, birth + 2.0 * life))
                .collect::<Vec<_>>()
        });
        assert_eq!(
            bottleneck(&a, &b),
            bottleneck_by_brute_force(&a, &b),
            "{a:?} {b:?}"
        );
    }
    assert!(bottleneck(&[(0.0, f64::INFINITY)], &[]).is_nan());
}

//! Thin parts of labels stay where they were.

use std::collections::BTreeSet;

use toposhrink::{
    Border, LabelOptions, ShrunkLabels, Status, downsample_labels, max_gap_of_labels,
};

use crate::oracle::{Dense, assert_admits};
use crate::random::Case;

fn places(sides: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..sides.iter().product::<usize>()).map(move |at| {
        [
            at % sides[0],
            at / sides[0] % sides[1],
            at / sides[0] / sides[1],
        ]
    })
}

/// The furthest that a block of `input` is from a cell of `output` that has one of its ids.
fn gap(case: &Case, input: &Dense, output: &Dense) -> Option<usize> {
    let block = |pixel: [usize; 3]| [0, 1, 2].map(|axis| pixel[axis] / case.factors[axis]);
    let demands: BTreeSet<_> = places(input.sides)
        .map(|pixel| (block(pixel), input.at(pixel)))
        .collect();
    let distance = |(block, id): ([usize; 3], i128)| {
        let axes = 0..2 + usize::from(input.is_volume);
        let to_ring = axes
            .filter(|_| id == 0 && case.border == Border::Background)
            .map(|axis| (block[axis] + 1).min(output.sides[axis] - block[axis]));
        let cells = places(output.sides).filter(|&cell| output.at(cell) == id);
        let to_cells =
            cells.filter_map(|cell| (0..3).map(|axis| cell[axis].abs_diff(block[axis])).max());
        to_cells.chain(to_ring).min()
    };
    demands
        .into_iter()
        .map(distance)
        .try_fold(0, |widest, distance| Some(widest.max(distance?)))
}

fn cells(small: &ShrunkLabels) -> Option<usize> {
    small.max_gap.map(|gap| gap.cells)
}

#[test]
fn the_gap_is_true_and_nearly_always_within_the_rule() {
    let mut needed = 0;
    let mut given_way = 0;
    for seed in 0..150 {
        let case = Case::new(seed);
        let image = case.input.image();
        let options = case.options().allow_loss(true);
        let small = downsample_labels(&image, &options.clone().within(1)).unwrap();
        let output = Dense::of(&small.image);
        assert_admits(
            &small.comparison,
            [&case.input, &output],
            (case.border, case.connectivity),
            &seed,
        );

        // To pair regions can only widen the gap by label, and the engine's own pairing is one way.
        let by_label = gap(&case, &case.input, &output);
        assert!(
            by_label <= cells(&small) && by_label.is_some() == small.max_gap.is_some(),
            "seed {seed}"
        );
        let Some(regions) = &small.regions else {
            continue;
        };
        let by_region = gap(
            &case,
            &Dense::of(&image.regions(case.connectivity)),
            &Dense::of(regions),
        );
        assert!(
            by_region.is_none() || cells(&small) <= by_region,
            "seed {seed}"
        );
        given_way += usize::from(cells(&small) > Some(1));

        let free = downsample_labels(&image, &options).unwrap();
        assert_eq!(free.max_gap, None);
        let measured = max_gap_of_labels(
            &image,
            &free.image,
            &free.grid,
            case.border,
            case.connectivity,
        )
        .unwrap();
        needed += usize::from(measured.is_some_and(|gap| gap.cells > 1));
    }
    assert!(needed > 4 * given_way.max(2), "{needed} {given_way}");
}

#[test]
fn a_thread_that_ends_in_the_open_keeps_its_length() {
    for is_volume in [false, true] {
        let depth = if is_volume { 24 } else { 1 };
        let input = Dense::draw([64, 24, depth], is_volume, |[x, y, z]| match x {
            ..8 => 7,
            8..56 if y == 9 + x / 16 && z == depth / 2 => 7,
            _ => 0,
        });
        let shrink = |options| downsample_labels(&input.image(), &options).unwrap();
        let tip = |small: &ShrunkLabels| {
            let output = Dense::of(&small.image);
            places(output.sides)
                .filter(|&cell| output.at(cell) == 7)
                .map(|[x, ..]| x)
                .max()
        };
        assert_eq!(tip(&shrink(LabelOptions::factor(4))), Some(1));
        for within in 1..4 {
            let small = shrink(LabelOptions::factor(4).within(within));
            assert_eq!(
                (tip(&small), cells(&small), small.status),
                (Some(13 - within), Some(within), Status::Feasible)
            );
        }
    }
}

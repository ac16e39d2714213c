//! Drawn cases whose answers are known.

use toposhrink::{
    Border, Connectivity, Error, LabelChange, LabelImage, LabelMethod, LabelOptions, Side,
    check_labels, downsample_labels,
};

use crate::oracle::{Dense, changes};

fn volume(id: impl Fn([f64; 3]) -> i128) -> Dense {
    Dense::draw([24; 3], true, |voxel| {
        id(voxel.map(|place| place as f64 - 11.0))
    })
}

/// How far a point is from the circle of `radius` round the z axis.
fn from_circle([x, y, z]: [f64; 3], radius: f64) -> f64 {
    (x.hypot(y) - radius).hypot(z)
}

fn torus() -> Dense {
    volume(|point| (from_circle(point, 8.0) < 0.9).into())
}

#[test]
fn thin_shapes_keep_their_betti_numbers_where_pooling_loses_them() {
    let cases = [
        ("a torus", torus(), [1, 1, 0]),
        (
            "a hollow ball",
            volume(|[x, y, z]| (7.0..8.0).contains(&x.hypot(y).hypot(z)).into()),
            [1, 0, 1],
        ),
        (
            "two linked rings",
            volume(|[x, y, z]| {
                i128::from(from_circle([x + 3.0, y, z], 6.0) < 0.8)
                    + 2 * i128::from(from_circle([x - 3.0, z, y], 6.0) < 0.8)
            }),
            [2, 2, 0],
        ),
        (
            "a sheet",
            volume(|[x, y, z]| (z == 0.0 && x.abs().max(y.abs()) < 9.0).into()),
            [1, 0, 0],
        ),
        (
            "a diagonal thread",
            volume(|[x, y, z]| (x == y && y == z).into()),
            [1, 0, 0],
        ),
    ];
    for (name, input, betti) in cases {
        for factor in [2, 4] {
            let options = LabelOptions::factor(factor);
            let small = downsample_labels(&input.image(), &options).unwrap();
            let after = small.comparison.after;
            assert_eq!(
                [after.components, after.tunnels, after.holes],
                betti,
                "{name} at {factor}"
            );
            assert_eq!(
                changes(
                    &input,
                    &Dense::of(&small.image),
                    Border::Background,
                    Connectivity::Eight
                ),
                Default::default(),
                "{name} at {factor}"
            );
        }
        let pooled = downsample_labels(
            &input.image(),
            &LabelOptions::factor(4).method(LabelMethod::Mode),
        )
        .unwrap();
        assert!(!pooled.comparison.is_same(), "{name}");
    }
}

#[test]
fn a_tunnel_that_closes_is_named_with_its_place() {
    let ring = |[x, y, z]: [f64; 3], centre: f64| from_circle([x - centre, y, z], 4.0) < 1.2;
    let before = volume(|point| 5 * i128::from(ring(point, -5.0) || ring(point, 5.0)));
    let after = volume(|point| {
        5 * i128::from(
            ring(point, -5.0) || from_circle([point[0] - 5.0, point[1], point[2]], 0.0) < 5.2,
        )
    });
    let found = check_labels(
        &before.image(),
        &after.image(),
        Border::Background,
        Connectivity::Eight,
    )
    .unwrap();
    let [difference] = found.differences[..] else {
        panic!("{found:?}")
    };
    assert_eq!(
        difference.change,
        LabelChange::Reshaped {
            label: 5,
            before: [1, 2, 0],
            after: [1, 1, 0]
        }
    );
    assert!(difference.place.x > 11, "{difference}");
}

#[test]
fn what_counting_rules_out_is_refused_with_the_count() {
    let dots = Dense::draw([16, 16, 1], false, |[x, y, _]| {
        if x % 2 + y % 2 == 0 {
            (1 + x + 16 * y) as i128
        } else {
            0
        }
    });
    let Err(Error::Infeasible(why)) = downsample_labels(&dots.image(), &LabelOptions::factor(2))
    else {
        panic!("it fits")
    };
    assert_eq!(
        why.count.unwrap(),
        "there are 64 regions that must not touch, and 8x8 cells have room for 16"
    );
}

#[test]
fn what_stays_stuck_is_named_with_its_place() {
    // The gap and the three labels need four rows, but no count says so.
    let options = LabelOptions::factors(1, 2, 1);
    let bands = Dense::draw([1, 6, 1], false, |[_, y, _]| [1, 0, 2, 3, 3, 0][y]);
    let Err(Error::Stuck(stuck)) = downsample_labels(&bands.image(), &options) else {
        panic!("it fits")
    };
    assert!(
        stuck
            .pairs
            .iter()
            .any(|pair| pair.sides.iter().any(|side| matches!(side, Side::Label(_)))),
        "{stuck}"
    );
}

#[test]
fn a_background_cell_takes_the_commonest_background_of_its_block() {
    let image = LabelImage::flat(6, 2, &[0, 255, 0, 0, 7, 7, 255, 255, 255, 0, 7, 7])
        .unwrap()
        .with_background([0, 255]);
    let small = downsample_labels(&image, &LabelOptions::factor(2)).unwrap();
    assert_eq!(small.image.to_vec(|id| id), [255, 0, 7]);
}

#[test]
fn with_no_background_zero_keeps_its_shape_too() {
    let gap = Dense::draw([12, 12, 1], false, |[x, y, _]| {
        if [x, y] == [5, 5] {
            0
        } else {
            1 + i128::from(x > 5)
        }
    });
    let count_zeros = |image: LabelImage| {
        downsample_labels(&image, &LabelOptions::factor(2))
            .unwrap()
            .image
            .to_vec(|id| id == 0)
            .iter()
            .filter(|&&is_zero| is_zero)
            .count()
    };
    assert_eq!(count_zeros(gap.image()), 0);
    assert_eq!(count_zeros(gap.image().with_background([])), 1);
}

#[test]
fn a_small_region_joins_the_neighbour_that_it_shares_most_with() {
    let image = LabelImage::flat(5, 3, &[1, 1, 2, 2, 2, 1, 1, 9, 2, 2, 1, 1, 2, 2, 2]).unwrap();
    let small = downsample_labels(&image, &LabelOptions::factor(1).min_area(2)).unwrap();
    assert_eq!(small.image.get(2, 1, 0), Some(2));
    assert_eq!(
        Vec::from_iter(small.removed.iter().map(|region| (
            region.side,
            region.place.x,
            region.area
        ))),
        [(Side::Label(9), 2, 1)]
    );
}

#[test]
fn a_small_region_is_not_carved_out_again_for_the_overlap() {
    let with_speck = |speck: i128| {
        Dense::draw([12, 12, 1], false, |[x, y, _]| match (x, y) {
            (2..4, 4..6) => speck,
            (0..8, 2..10) => 4,
            _ => 0,
        })
    };
    for factor in [1, 2] {
        let options = LabelOptions::factor(factor).min_area(5);
        let [joined, plain] = [6, 4].map(|id| downsample_labels(&with_speck(id).image(), &options));
        let joined = joined.unwrap();
        assert_eq!(joined.image, plain.unwrap().image);
        // The figures are still those of the input as it was.
        assert_eq!((joined.overlap.intersection, joined.bound), (60, 1.0));
    }
}

#[test]
fn a_small_region_that_joins_the_background_takes_the_id_beside_it() {
    let row = |ids: &[u8]| {
        LabelImage::flat(9, 1, ids)
            .unwrap()
            .with_background([0, 255])
    };
    let options = LabelOptions::factor(1).min_area(2);
    let small = downsample_labels(&row(&[0, 0, 7, 0, 0, 255, 7, 8, 255]), &options).unwrap();
    assert_eq!(small.image, row(&[0, 0, 0, 0, 0, 255, 255, 255, 255]));
}

#[test]
fn a_tight_image_is_answered_where_dropping_its_equal_slabs_is_enough() {
    // With so many ids, the contacts hold every pixel in place, and no move finds room.
    let answer = [
        [0, 9, 12, 7, 1],
        [12, 0, 7, 14, 5],
        [6, 3, 4, 3, 0],
        [11, 5, 14, 5, 11],
        [7, 9, 0, 13, 2],
    ];
    let (columns, rows) = ([0, 1, 2, 2, 3, 4], [0, 0, 0, 1, 2, 2, 3, 4, 4]);
    let input = Dense::draw([6, 9, 1], false, |[x, y, _]| answer[rows[y]][columns[x]]);
    for allow_loss in [false, true] {
        let options = LabelOptions::size(5, 5, 1).allow_loss(allow_loss);
        let small = downsample_labels(&input.image(), &options).unwrap();
        let output = Dense::of(&small.image);
        let changed = changes(&input, &output, Border::Background, Connectivity::Eight);
        assert_eq!(changed, Default::default());
    }
}

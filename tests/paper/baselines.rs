//! The baselines. `tests/reference` compares the resizing ones with OpenCV.

use fastrand::Rng;
use toposhrink::{
    Anchor, Border, Cancel, Error, Mask, Method, Options, Shortfall, Status, check, downsample,
};

use crate::shapes::{TOPOLOGIES, discs, enlarged, mask, rings};

/// The baselines that keep the topology or else fail.
const CAREFUL: [Method; 2] = [Method::Dilation, Method::Homotopic];

fn shrink(mask: &Mask, options: Options, method: Method) -> Mask {
    downsample(mask, &options.method(method)).unwrap().mask
}

#[test]
fn pooling_counts_only_the_pixels_of_a_partial_block() {
    let input = mask("#.### ..##. ##..#");
    let from_bottom = Options::factor(2).anchor(Anchor::BottomLeft);
    for (options, method, expected) in [
        (Options::factor(2), Method::Average, ".## #.#"),
        (Options::factor(2), Method::Max, "### #.#"),
        (Options::factor(2), Method::Min, ".#. #.#"),
        (from_bottom, Method::Min, ".## ..."),
        (Options::size(2, 1), Method::Average, "##"),
    ] {
        assert_eq!(shrink(&input, options, method), mask(expected), "{method}");
    }
}

#[test]
fn every_baseline_undoes_an_enlargement() {
    let small = mask("....... .####.. .#..#.# .####.. .......");
    for &method in Method::ALL.iter().filter(|&&method| method != Method::Sat) {
        for (across, down) in [(1, 1), (4, 4), (8, 4)] {
            let options = Options::factors(across, down).method(method);
            let result = downsample(&enlarged(&small, across, down), &options).unwrap();
            assert_eq!(
                (&result.mask, result.status, result.same_tree),
                (&small, Status::Unguaranteed, true),
                "{method}"
            );
        }
    }
}

#[test]
fn a_baseline_owns_up_to_a_changed_topology() {
    let speck = mask("........ ........ ...#.... ........");
    let same_tree = |method| {
        downsample(&speck, &Options::factor(2).method(method))
            .unwrap()
            .same_tree
    };
    assert_eq!(
        [Method::Average, Method::Nearest, Method::Max, Method::Acn].map(same_tree),
        [false, false, true, true]
    );
}

#[test]
fn crossing_numbers_keep_a_thin_line_and_refuse_other_factors() {
    let line = Mask::from_fn(16, 16, |x, y| y == 5 && (2..14).contains(&x)).unwrap();
    assert_eq!(
        shrink(&line, Options::factor(4), Method::Acn),
        mask(".... #### .... ....")
    );
    assert_eq!(
        shrink(&line, Options::size(4, 4), Method::Acn),
        mask(".... #### .... ....")
    );

    for options in [
        Options::factor(3),
        Options::factors(2, 6),
        Options::size(7, 7),
    ] {
        let error = downsample(&line, &options.method(Method::Acn)).unwrap_err();
        assert!(
            matches!(&error, Error::InvalidOption(cause) if cause.contains("powers of two")),
            "{error}"
        );
    }
}

#[test]
fn the_careful_baselines_keep_the_tree_whenever_they_answer() {
    let mut rng = Rng::with_seed(1);
    let mut answered = [0; 2];
    for case in 0..2000 {
        let side = if case % 4 == 0 { 8 } else { 48 };
        let width = rng.usize(1..side);
        let height = rng.usize(1..side);
        let count = rng.usize(..7);
        let input = discs(&mut rng, width, height, count);

        let (border, connectivity) = TOPOLOGIES[rng.usize(..4)];
        let by_size = Options::size(rng.usize(1..=width), rng.usize(1..=height));
        let scale = if rng.bool() {
            by_size
        } else {
            Options::factors(rng.usize(1..5), rng.usize(1..5))
        };
        let anchor = if rng.bool() {
            Anchor::TopLeft
        } else {
            Anchor::BottomLeft
        };
        let options = scale
            .anchor(anchor)
            .border(border)
            .connectivity(connectivity);

        for (method, answered) in CAREFUL.into_iter().zip(&mut answered) {
            match downsample(&input, &options.clone().method(method)) {
                Ok(small) => {
                    let kept = check(&input, &small.mask, border, connectivity).same_tree;
                    assert!(
                        kept && small.same_tree,
                        "{method}, {options:?}\n{input}\n{}",
                        small.mask
                    );
                    *answered += 1;
                }
                Err(error) => assert_eq!(error, Error::Unknown(Shortfall::Effort)),
            }
        }
    }
    assert!(answered.iter().all(|&count| count > 1500), "{answered:?}");
}

#[test]
fn the_careful_baselines_nest_to_any_depth() {
    let input = rings(100, 5);
    for method in CAREFUL {
        for (border, connectivity) in TOPOLOGIES {
            let options = Options::factor(3)
                .method(method)
                .border(border)
                .connectivity(connectivity);
            let small = downsample(&input, &options).unwrap();
            assert!(small.same_tree, "{method}");
            assert_eq!((small.components, small.holes), (5, 4), "{method}");
            assert!(small.iou() > 0.7, "{method}: {}", small.iou());
        }
    }
}

#[test]
fn dilation_thickens_a_speck_that_must_hold_a_hole() {
    let input = Mask::from_fn(40, 40, |x, y| x.abs_diff(20).max(y.abs_diff(20)) == 1).unwrap();
    let small = downsample(&input, &Options::factor(8).method(Method::Dilation)).unwrap();
    assert_eq!(
        (small.components, small.holes, small.mask.count()),
        (1, 1, 4)
    );
}

#[test]
fn the_careful_baselines_keep_a_band_across_the_image() {
    let band = Mask::from_fn(32, 32, |_, y| y == 13).unwrap();
    for method in CAREFUL {
        let options = Options::factor(4).method(method).border(Border::Keep);
        assert!(downsample(&band, &options).unwrap().same_tree, "{method}");
    }
}

#[test]
fn the_careful_baselines_fail_when_nothing_fits_or_they_are_cancelled() {
    let dots = Mask::from_fn(8, 8, |x, y| x % 2 == 0 && y % 2 == 0).unwrap();
    let cancel = Cancel::new();
    cancel.cancel();
    for method in CAREFUL {
        let options = Options::factor(4).method(method);
        assert_eq!(
            downsample(&dots, &options).unwrap_err(),
            Error::Unknown(Shortfall::Effort)
        );
        let error = downsample(&rings(100, 5), &options.cancel(cancel.clone())).unwrap_err();
        assert_eq!(error, Error::Unknown(Shortfall::Cancelled));
    }
}

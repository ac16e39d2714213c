//! What must hold of any right answer.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use toposhrink::{
    Cancel, Error, LabelMethod, LabelOptions, Progress, Shortfall, Status, check_labels,
    downsample_labels,
};

use crate::oracle::{Dense, assert_admits, overlap};
use crate::random::{Case, blocks};

#[test]
fn the_guarantee_holds_for_all_that_a_result_does_not_admit_to() {
    let mut lossy = 0;
    for seed in 0..180 {
        let case = Case::new(seed);
        let small =
            downsample_labels(&case.input.image(), &case.options().allow_loss(true)).unwrap();
        let output = Dense::of(&small.image);
        assert_admits(
            &small.comparison,
            [&case.input, &output],
            (case.border, case.connectivity),
            &seed,
        );
        assert_eq!(
            small.status == Status::Lossy,
            !small.comparison.is_same(),
            "seed {seed}"
        );
        assert_eq!(
            [small.overlap.intersection, small.overlap.union],
            overlap(&case.input, &output, case.factors),
            "seed {seed}"
        );
        assert!(small.overlap.iou() <= small.bound, "seed {seed}");
        assert!(
            output.ids.iter().all(|id| case.input.ids.contains(id)),
            "seed {seed}"
        );
        lossy += usize::from(small.status == Status::Lossy);
    }
    assert!((1..60).contains(&lossy), "{lossy} were lossy");
}

#[test]
fn the_verifier_and_the_oracle_find_the_same_in_what_the_baselines_break() {
    let mut broken = 0;
    for seed in 0..240 {
        let case = Case::new(seed);
        let method = [LabelMethod::Mode, LabelMethod::Nearest][seed as usize % 2];
        let small = downsample_labels(&case.input.image(), &case.options().method(method)).unwrap();
        let output = Dense::of(&small.image);
        assert_admits(
            &small.comparison,
            [&case.input, &output],
            (case.border, case.connectivity),
            &seed,
        );
        assert_eq!(small.status, Status::Unguaranteed);
        assert!(small.overlap.iou() <= small.bound, "seed {seed}");
        if method == LabelMethod::Nearest {
            assert_eq!(
                output,
                Dense::draw(output.sides, output.is_volume, |cell| case
                    .input
                    .at([0, 1, 2].map(|axis| cell[axis] * case.factors[axis])))
            );
        }
        broken += usize::from(!small.comparison.is_same());
    }
    assert!(broken > 100, "only {broken} were broken");
}

#[test]
fn the_verifier_and_the_oracle_agree_on_one_changed_pixel_in_noise() {
    for seed in 0..400 {
        let case = Case::new(seed);
        let mut rng = Rng::with_seed(seed);
        let is_volume = case.input.is_volume;
        let sides = if is_volume {
            [5, 4, rng.usize(1..5)]
        } else {
            [7, rng.usize(1..8), 1]
        };
        let before = Dense::draw(sides, is_volume, |_| [0, 1, 1, 1, 2][rng.usize(..5)]);
        let mut after = before.clone();
        after.ids[rng.usize(..before.ids.len())] = rng.i128(0..3);
        let found = check_labels(
            &before.image(),
            &after.image(),
            case.border,
            case.connectivity,
        )
        .unwrap();
        assert_admits(
            &found,
            [&before, &after],
            (case.border, case.connectivity),
            &seed,
        );
    }
}

#[test]
fn an_enlarged_image_comes_back_exactly() {
    for seed in 0..60 {
        let case = Case::new(seed);
        let sides = [0, 1, 2].map(|axis| case.input.sides[axis] * case.factors[axis]);
        let large = Dense::draw(sides, case.input.is_volume, |pixel| {
            case.input
                .at([0, 1, 2].map(|axis| pixel[axis] / case.factors[axis]))
        });
        let small = downsample_labels(&large.image(), &case.options()).unwrap();
        assert_eq!(
            (Dense::of(&small.image), small.status),
            (case.input, Status::Optimal),
            "seed {seed}"
        );
    }
}

#[test]
fn renumbering_ids_in_order_changes_nothing_else() {
    let renumber = |image: &Dense| Dense {
        ids: image
            .ids
            .iter()
            .map(|&id| if id == 0 { 0 } else { (id - 3) * (1 << 60) + 1 })
            .collect(),
        ..image.clone()
    };
    for seed in 0..30 {
        let case = Case::new(seed);
        let shrink = |input: &Dense| {
            Dense::of(
                &downsample_labels(&input.image(), &case.options().allow_loss(true))
                    .unwrap()
                    .image,
            )
        };
        assert_eq!(
            shrink(&renumber(&case.input)),
            renumber(&shrink(&case.input)),
            "seed {seed}"
        );
    }
}

#[test]
fn the_threads_change_nothing() {
    let image = blocks([200, 200, 1], false, &mut Rng::with_seed(3)).image();
    let [one, two] = [1, 2].map(|threads| {
        downsample_labels(&image, &LabelOptions::factor(2).threads(threads))
            .unwrap()
            .image
    });
    assert_eq!(one, two);
}

#[test]
fn any_size_can_be_asked_for() {
    for seed in 0..30 {
        let case = Case::new(seed);
        let size = case.input.sides.map(|side| (side * 5).div_ceil(7));
        let options = LabelOptions::size(size[0], size[1], size[2]).allow_loss(true);
        let small = downsample_labels(&case.input.image(), &options).unwrap();
        let output = Dense::of(&small.image);
        assert_eq!(output.sides, size);
        assert_admits(
            &small.comparison,
            [&case.input, &output],
            (Default::default(), Default::default()),
            &seed,
        );
    }
}

#[test]
fn a_least_area_leaves_no_smaller_region_and_no_new_label() {
    for seed in 0..60 {
        let case = Case::new(seed);
        let options = LabelOptions::factor(1)
            .border(case.border)
            .connectivity(case.connectivity)
            .min_area(6)
            .method(LabelMethod::Mode);
        let kept = downsample_labels(&case.input.image(), &options).unwrap();
        let regions = Dense::of(&kept.image.regions(case.connectivity));
        for region in regions.labels() {
            assert!(
                regions.ids.iter().filter(|&&id| id == region).count() >= 6,
                "seed {seed}"
            );
        }
        let changed = case
            .input
            .ids
            .iter()
            .zip(kept.image.to_vec(|id| id))
            .filter(|(a, b)| *a != b)
            .count() as u64;
        assert!(
            changed <= kept.removed.iter().map(|region| region.area).sum(),
            "seed {seed}"
        );
    }
}

#[test]
fn a_stop_gives_no_result_unless_losses_are_allowed() {
    let case = Case::new(1);
    let image = case.input.image();
    let cancel = Cancel::new();
    cancel.cancel();
    let stops = [
        (
            LabelOptions::factor(2).time_limit(Duration::ZERO),
            Shortfall::TimeLimit,
        ),
        (LabelOptions::factor(2).cancel(cancel), Shortfall::Cancelled),
    ];
    for (options, reason) in stops {
        assert_eq!(
            downsample_labels(&image, &options).unwrap_err(),
            Error::Unknown(reason)
        );
        let small = downsample_labels(&image, &options.allow_loss(true)).unwrap();
        assert_admits(
            &small.comparison,
            [&case.input, &Dense::of(&small.image)],
            (Default::default(), Default::default()),
            &reason,
        );
    }
}

#[test]
fn progress_counts_the_passes() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&seen);
    let options = LabelOptions::factors(4, 3, 1).on_progress(move |progress| {
        if let Progress::Deforming { pass, passes, .. } = progress {
            log.lock().unwrap().push([pass, passes]);
        }
    });
    downsample_labels(
        &Dense::draw([24, 24, 1], false, |[x, ..]| i128::from(x > 9)).image(),
        &options,
    )
    .unwrap();
    assert_eq!(*seen.lock().unwrap(), [[1, 4], [2, 4], [3, 4], [4, 4]]);
}

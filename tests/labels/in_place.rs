//! Shrinking in place, against the oracle and against every output of tiny images.

use std::time::Duration;

use fastrand::Rng;
use toposhrink::{
    Anchor, Cancel, Connectivity, Error, Keep, LabelGrid, LabelImage, LabelMethod, LabelOptions,
    Status, check_in_place, downsample_labels,
};

use crate::oracle::Dense;
use crate::random::Case;
use crate::scores::{Blocks, assert_best};

const PROMISES: [Keep; 2] = [Keep::Ids, Keep::Objects];

/// Noise of up to so many `ids`, in which a pixel is often like the one before it.
fn noise(sides: [usize; 3], ids: i128, rng: &mut Rng) -> Dense {
    let mut id = 0;
    Dense::draw(sides, sides[2] > 1, |_| {
        if rng.usize(..3) == 0 {
            id = rng.i128(-1..=ids).max(0);
        }
        id
    })
}

#[test]
fn no_output_of_a_tiny_image_is_better_than_is_claimed() {
    let [mut tried, mut short, mut spent] = [0; 3];
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let (sides, size) = [
            ([6, 5, 1], [3, 2, 1]),
            ([7, 4, 1], [4, 2, 1]),
            ([5, 2, 4], [3, 1, 2]),
        ][rng.usize(..3)];
        let input = noise(sides, rng.i128(1..8), &mut rng);
        let connectivity = Connectivity::ALL[rng.usize(..2)];
        let options = LabelOptions::size(size[0], size[1], size[2])
            .connectivity(connectivity)
            .budget([0.0, 0.03, 0.1, 1.0][rng.usize(..4)]);
        let image = input.image();
        let blocks = Blocks::of(
            &input,
            &LabelGrid::new(&image, &options).unwrap(),
            connectivity,
        );
        let Some(all) = blocks.every_score(1500) else {
            continue;
        };
        tried += 1;
        for keep in PROMISES {
            let small = downsample_labels(&image, &options.clone().keep(keep)).unwrap();
            let score = blocks.assert_reported(&small, &seed);
            let most = assert_best(&small, &score, &all, &seed);
            short += usize::from(keep == Keep::Objects && score.whole() < most);
            spent += usize::from(
                all.iter()
                    .any(|other| other.lost_labels.len() < score.lost_labels.len()),
            );
        }
    }
    assert!(
        tried > 400 && spent > 40,
        "{tried} were tried, and the budget bound in {spent}"
    );
    assert!(
        short * 20 < tried,
        "{short} of {tried} had fewer whole than fit"
    );
}

#[test]
fn all_that_a_result_reports_is_so() {
    let mut lossy = 0;
    for seed in 0..90 {
        let case = Case::new(seed);
        let factor = 2 + seed as usize % 5;
        let options = LabelOptions::factor(factor)
            .connectivity(case.connectivity)
            .anchor([Anchor::TopLeft, Anchor::BottomLeft][seed as usize / 5 % 2]);
        for keep in PROMISES {
            let small =
                downsample_labels(&case.input.image(), &options.clone().keep(keep)).unwrap();
            Blocks::of(&case.input, &small.grid, case.connectivity).assert_reported(&small, &seed);
            lossy += usize::from(small.status == Status::Lossy);
        }
    }
    assert!((10..170).contains(&lossy), "{lossy} were lossy");
}

#[test]
fn the_verifier_and_the_oracle_agree_on_any_small_image() {
    for seed in 0..150 {
        let case = Case::new(seed);
        let mut rng = Rng::with_seed(seed);
        let image = case.input.image();
        let pooled =
            downsample_labels(&image, &case.options().method(LabelMethod::Nearest)).unwrap();
        let mut output = Dense::of(&pooled.image);
        for _ in 0..rng.usize(..12) {
            let cell = rng.usize(..output.ids.len());
            output.ids[cell] = rng.i128(0..8);
        }
        let kept = check_in_place(
            &image,
            &output.image(),
            &pooled.grid,
            Keep::Objects,
            case.connectivity,
        )
        .unwrap();
        let score = Blocks::of(&case.input, &pooled.grid, case.connectivity).score(&output);
        let broken = kept
            .objects
            .unwrap()
            .broken
            .into_iter()
            .map(|own| (own.label, own.how));
        assert_eq!(Vec::from_iter(broken), score.broken(), "seed {seed}");
        assert_eq!(
            (kept.moved, kept.lost_labels),
            (score.moved, score.lost_labels),
            "seed {seed}"
        );
        assert!((kept.overlap.iou() - score.iou).abs() < 1e-9, "seed {seed}");
    }
}

fn crowded() -> Dense {
    noise([120, 90, 1], 700, &mut Rng::with_seed(1))
}

#[test]
fn results_repeat_on_any_number_of_threads() {
    let image = noise([400, 300, 1], 5000, &mut Rng::with_seed(2)).image();
    for keep in PROMISES {
        let options = LabelOptions::factor(8).keep(keep);
        let [one, many] = [1, 4]
            .map(|threads| downsample_labels(&image, &options.clone().threads(threads)).unwrap());
        assert_eq!(one.image, many.image);
    }
}

#[test]
fn no_time_still_gives_a_picture_in_place() {
    let input = noise([48, 40, 1], 200, &mut Rng::with_seed(3));
    for keep in PROMISES {
        let options = LabelOptions::factor(4)
            .keep(keep)
            .time_limit(Duration::ZERO);
        let small = downsample_labels(&input.image(), &options).unwrap();
        Blocks::of(&input, &small.grid, Connectivity::Eight).assert_reported(&small, &keep);
    }
}

#[test]
fn what_was_cut_short_is_not_taken_for_all_that_fits() {
    let cancel = Cancel::new();
    cancel.cancel();
    let options = LabelOptions::factor(8).keep(Keep::Objects);
    let is_cut_short = |options| {
        downsample_labels(&crowded().image(), &options)
            .unwrap()
            .is_cut_short
    };
    assert!(is_cut_short(options.clone().cancel(cancel)));
    assert!(is_cut_short(options.clone().time_limit(Duration::ZERO)));
    assert!(!is_cut_short(options));
}

#[test]
fn a_least_area_spends_no_budget_and_changes_no_regions_number() {
    // Label 2 is numbered after two rows of specks.
    let id = |[x, y, _]: [usize; 3]| match (x, y) {
        (16.., 4..) => 2,
        (..16, _) if x % 4 == 1 && y % 2 == 0 => 3,
        _ => 1,
    };
    let image = Dense::draw([32, 16, 1], false, id).image();
    let numbers = image.regions(Connectivity::Eight);
    for keep in [Keep::All, Keep::Objects] {
        let options = LabelOptions::factor(1).keep(keep).min_area(2).budget(0.01);
        let small = downsample_labels(&image, &options).unwrap();
        assert!(small.overlap.iou() < 0.9 && small.budgeted() == (1.0, 1.0));
        assert_eq!(small.regions.unwrap().get(20, 8, 0), numbers.get(20, 8, 0));
    }
}

#[test]
fn a_tie_favours_no_id_and_no_side() {
    let stripes = Dense::draw([64, 64, 1], false, |[x, _, _]| 1 + x as i128 % 2);
    let small =
        downsample_labels(&stripes.image(), &LabelOptions::factor(2).keep(Keep::Ids)).unwrap();
    let ones = small
        .image
        .to_vec(|id| id)
        .into_iter()
        .filter(|&id| id == 1)
        .count();
    assert!((450..575).contains(&ones), "{ones} of 1024");
}

#[test]
fn a_thin_line_stays_in_one_piece() {
    let mut line = Dense::draw([64, 32, 1], false, |[x, _, _]| {
        i128::from(!(16..48).contains(&x))
    });
    line.ids[13 * 64..14 * 64].fill(1);
    let options = LabelOptions::factor(4).keep(Keep::Objects);
    let whole = |options: LabelOptions| {
        downsample_labels(&line.image(), &options)
            .unwrap()
            .objects
            .unwrap()
            .whole
    };
    assert_eq!(whole(options.clone()), 1);
    assert_eq!(whole(options.method(LabelMethod::Mode)), 0);
}

#[test]
fn a_background_cell_has_an_id_of_its_own_block() {
    let ids: Vec<i32> = [[0, 0, 9, 9, 9, 5, 9, 9], [0, 0, 9, 9, 9, 9, 9, 9]].concat();
    let image = LabelImage::flat(8, 2, &ids)
        .unwrap()
        .with_background([0, 9]);
    for keep in PROMISES {
        let small = downsample_labels(&image, &LabelOptions::factor(2).keep(keep)).unwrap();
        assert_eq!(small.image.to_vec(|id| id), [0, 9, 5, 9]);
    }
}

#[test]
fn an_allowed_loss_keeps_the_picture_and_the_ids_that_fit() {
    let image = crowded().image();
    for factor in [4, 8] {
        let options = LabelOptions::factor(factor);
        let in_place = downsample_labels(&image, &options.clone().keep(Keep::Objects)).unwrap();
        let lossy = downsample_labels(&image, &options.allow_loss(true)).unwrap();
        assert_eq!((lossy.status, lossy.keep), (Status::Lossy, Keep::All));
        assert!(lossy.overlap.iou() >= lossy.bound - 0.1 - 1e-9);
        assert!(lossy.lost_labels.len() <= in_place.lost_labels.len());
        let changed = lossy.comparison.changed_labels();
        assert!(lossy.lost_labels.iter().all(|id| changed.contains(id)));
    }
}

/// Seven specks in one block must push a large label aside.
fn specks() -> LabelImage {
    let id = |[x, _, _]: [usize; 3]| if x < 7 { 2 + x as i128 } else { 1 };
    Dense::draw([96, 8, 1], false, id).image()
}

#[test]
fn keeping_all_is_held_to_a_budget_only_if_one_is_given() {
    let options = LabelOptions::factor(8);
    let costly = downsample_labels(&specks(), &options).unwrap();
    assert!(costly.status == Status::Feasible && costly.is_over_budget());
    let allowed = downsample_labels(&specks(), &options.clone().allow_loss(true)).unwrap();
    assert_eq!(allowed.image, costly.image);
    assert!(
        !downsample_labels(&specks(), &options.clone().budget(0.9))
            .unwrap()
            .is_over_budget()
    );

    let limited = options.budget(0.1);
    assert!(matches!(
        downsample_labels(&specks(), &limited),
        Err(Error::OverBudget { .. })
    ));
    let lossy = downsample_labels(&specks(), &limited.allow_loss(true)).unwrap();
    assert_eq!((lossy.status, lossy.lost_labels.len()), (Status::Lossy, 6));
}

#[test]
fn a_budget_out_of_range_is_refused() {
    for budget in [-0.1, 1.5, f64::NAN] {
        let result = downsample_labels(
            &specks(),
            &LabelOptions::factor(2).keep(Keep::Ids).budget(budget),
        );
        assert!(matches!(result, Err(Error::InvalidOption(_))), "{budget}");
    }
}

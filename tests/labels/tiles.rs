//! All the stages of a tiling, run in one process and held against the oracle.

use fastrand::Rng;
use toposhrink::internal::Tiling;
use toposhrink::{Error, LabelImage, LabelOptions};

use crate::oracle::{Dense, unexcused};
use crate::random::{Case, add_thread, blocks};

/// As [`Case::new`], but with several boxes along x and y, and so many threads.
fn case(seed: u64, threads: usize) -> Case {
    let mut case = Case::new(seed);
    let rng = &mut Rng::with_seed(seed);
    let is_volume = case.input.is_volume;
    let cells = if is_volume { 13..16 } else { 13..27 };
    let [width, height] = [0, 1].map(|axis| case.factors[axis] * rng.usize(cells.clone()));
    let depth = if is_volume { 4 } else { 1 };
    case.input = blocks([width, height, depth], is_volume, rng);
    for _ in 0..threads {
        add_thread(&mut case.input, rng);
    }
    case
}

fn tiling(image: &Dense, options: &LabelOptions) -> Tiling {
    let tiling = Tiling::new(image.sides, image.is_volume, 1, options).unwrap();
    assert!(tiling.cuts(None)[0].len() > 2);
    tiling
}

#[test]
fn labels_at_no_forced_place_keep_their_shapes_and_contacts_across_seams() {
    let mut lossy = 0;
    for seed in 0..24 {
        let case = case(seed, 8);
        let tiling = tiling(&case.input, &case.options().allow_loss(true));
        let (small, forced) = tiling.shrink(&case.input.image()).unwrap();
        let images = [&case.input, &Dense::of(&small)];
        let faults = unexcused(images, &forced, case.border, case.connectivity);
        assert_eq!(faults, Default::default(), "seed {seed}");
        lossy += usize::from(!forced.is_empty());
    }
    assert!((1..12).contains(&lossy), "{lossy} were lossy");
}

#[test]
fn a_box_with_no_room_is_stuck_unless_losses_are_allowed() {
    let stripes = Dense::draw([26, 1, 1], false, |[x, ..]| x as i128);
    let options = LabelOptions::factors(2, 1, 1);
    let failed = tiling(&stripes, &options).shrink(&stripes.image());
    assert!(matches!(failed, Err(Error::Stuck(_))), "{failed:?}");
    let lossy = tiling(&stripes, &options.allow_loss(true));
    assert_eq!(lossy.shrink(&stripes.image()).unwrap().1.len(), 12);
}

#[test]
fn each_background_id_stays_where_it_was() {
    let id = |x: usize, y: usize| match (x / 10 + y / 14) % 3 {
        0 => 255,
        1 => 0,
        _ => 7,
    };
    let [large, small] = [1, 2].map(|step| {
        Dense::draw([60 / step, 56 / step, 1], false, |[x, y, _]| {
            id(x * step, y * step)
        })
    });
    let marked = |image: &Dense| -> LabelImage { image.image().with_background([0, 255]) };
    let shrunk = tiling(&large, &LabelOptions::factor(2)).shrink(&marked(&large));
    assert_eq!(shrunk, Ok((marked(&small), Vec::new())));
}

//! The moves, forcing, and the choices that the engine makes when it finds no room.

use toposhrink_encodings::RegionId;

use super::attempt::Attempt;
use super::engine::{self, Forced, least_wrecked};
use super::force::force;
use super::pass::{Pass, Quota};
use super::realign::realigned_slabs;
use crate::base::error::{Error, Shortfall};
use crate::base::progress::Progress;
use crate::base::stop::Cancel;
use crate::base::tuning::deform::{LOSSY_ROUNDS, MOST_ROUNDS, WRECKED_GAP};
use crate::image::labels::drawn::drawn;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::options::labels::LabelOptions;
use crate::problem::labels::census::Census;
use crate::problem::labels::task::Task;
use crate::result::answer::Promise;
use crate::topology::labels::graph::RegionGraph;

fn with_task<R>(
    image: &LabelImage,
    options: &LabelOptions,
    run: impl FnOnce(&Task<'_>, RegionGraph) -> R,
) -> R {
    let grid = LabelGrid::new(image, options).unwrap().inner;
    let census = Census::of(image, &grid);
    let task = Task {
        original: image,
        kept: image,
        grid: &grid,
        census: &census,
        bound: census.best_iou(image),
        settings: &options.shared,
        stop: &options.shared.start_clock(),
    };
    run(&task, RegionGraph::of(image, &options.shared))
}

/// The labels of the field of `attempt`, which are their own ids in these drawings.
fn picture(attempt: &Attempt<'_, u8>) -> LabelImage {
    let state = &attempt.state;
    let regions = state.field.to_runs();
    LabelImage::of_regions(regions.map(|_, region| RegionId(state.label_of(region).0)))
}

#[test]
fn a_flip_is_made_only_if_it_keeps_all_three_rules() {
    let cases = [
        ("an end shortens", "1110", [2, 0], [3, 0], Some("1100")),
        ("a border moves", "1122", [1, 0], [2, 0], Some("1222")),
        ("a line breaks", "111 000", [1, 0], [1, 1], None),
        ("a speck vanishes", "10", [0, 0], [1, 0], None),
        ("a hole closes", "111 101 111", [1, 1], [0, 0], None),
        ("a face comes", "102", [1, 0], [0, 0], None),
        ("a face goes", "1120", [1, 0], [3, 0], None),
        ("a corner comes", "100 002", [1, 0], [0, 0], None),
    ];
    for (name, text, [x, y], [donor_x, donor_y], expected) in cases {
        with_task(&drawn(text), &LabelOptions::factor(1), |task, graph| {
            let mut attempt = Attempt::<u8>::new(task, &graph);
            let to = attempt.state.field.get([donor_x, donor_y, 0]);
            let is_made = attempt.state.flip([x, y, 0], to);
            assert_eq!(is_made, expected.is_some(), "{name}");
            assert_eq!(picture(&attempt), drawn(expected.unwrap_or(text)), "{name}");
            assert_eq!(attempt.state.ledger.faults, 0, "{name}");
        });
    }
}

/// `text` once its first pair along x is forced, when the labels with these numbers are `harmed`.
fn forced(text: &str, harmed: &[usize]) -> LabelImage {
    let options = LabelOptions::factors(2, 1, 1);
    with_task(&drawn(text), &options, |task, graph| {
        let mut attempt = Attempt::<u8>::new(task, &graph);
        let pass = Pass::new(task, &attempt.state.field.slabs, 0);
        let mut is_harmed: Vec<_> = (0..3).map(|label| harmed.contains(&label)).collect();
        let pairs = [[0, 1, 0]];
        assert!(force(&mut attempt.state, &pass, &pairs, &mut is_harmed));
        picture(&attempt)
    })
}

#[test]
fn forcing_spares_the_last_pixel_of_a_label_even_if_it_is_harmed() {
    // Either 1 vanishes, or 2 is cut in two.
    for harmed in [&[][..], &[1], &[2], &[1, 2]] {
        assert_eq!(forced("02 12 02", harmed), drawn("02 11 02"), "{harmed:?}");
    }
}

#[test]
fn forcing_takes_a_speck_of_a_harmed_label_before_it_harms_another() {
    assert_eq!(forced("0200 1200 0201", &[1]), drawn("0200 2200 0201"));
    assert_eq!(forced("0200 1200 0201", &[]), drawn("0200 1100 0201"));
}

#[test]
fn realigned_slabs_fill_every_block_with_equal_ones() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut realigned = 0;
    for _ in 0..2000 {
        let ids: Vec<u8> = (0..rng.usize(1..20)).map(|_| rng.u8(..9) / 7).collect();
        let image = LabelImage::flat(ids.len(), 1, &ids).unwrap();
        let cells = rng.usize(1..=ids.len());
        let grid = LabelGrid::new(&image, &LabelOptions::size(cells, 1, 1))
            .unwrap()
            .inner;
        let slabs = realigned_slabs(&image.runs, &grid);
        assert_eq!(slabs.is_some(), image.runs.all().len() <= cells, "{ids:?}");
        let Some([slabs, ..]) = slabs else {
            continue;
        };
        let blocks: Vec<_> = slabs.chunk_by(|a, b| a.block == b.block).collect();
        for (number, block) in (0..).zip(&blocks) {
            let first = ids[block[0].start as usize];
            assert_eq!(block[0].block, number, "{ids:?} in {cells}");
            assert!(block.iter().all(|slab| ids[slab.start as usize] == first));
        }
        assert_eq!(blocks.len(), cells, "{ids:?}");
        realigned += 1;
    }
    assert!(realigned > 500, "{realigned}");
}

#[test]
fn a_crowd_of_slabs_spreads_both_ways_and_moves_no_others() {
    let image = drawn("11000000234500000066");
    let grid = LabelGrid::new(&image, &LabelOptions::factors(2, 1, 1))
        .unwrap()
        .inner;
    let [slabs, ..] = realigned_slabs(&image.runs, &grid).unwrap();
    let blocks = [0, 1, 8, 9, 10, 11, 18, 19].map(|slab| slabs[slab].block);
    assert_eq!(blocks, [0, 0, 3, 4, 5, 6, 9, 9]);
}

#[test]
fn equal_slabs_are_dropped_along_every_axis_and_the_contacts_stay_true() {
    let volume =
        "1112 1112 3330 / 1112 1112 3330 / 2221 2221 0003 / 2221 2221 0003 / 2221 2221 0003";
    for (large, small) in [("1112 1112 3330", "12 30"), (volume, "12 30 / 21 03")] {
        let small = drawn(small);
        let options = LabelOptions::size(2, 2, small.depth()).within(0);
        with_task(&drawn(large), &options, |task, graph| {
            let mut attempt = Attempt::<u8>::by_dropping(task, &graph).unwrap();
            attempt.climb();
            assert_eq!(picture(&attempt), small);
            assert_eq!(attempt.state.ledger.faults, 0);
        });
    }
}

/// Three labels at random, which no smaller image has room for.
fn noise(seed: u64) -> LabelImage {
    let mut rng = fastrand::Rng::with_seed(seed);
    let ids: Vec<u8> = (0..8 * 8).map(|_| rng.u8(..4)).collect();
    LabelImage::flat(8, 8, &ids).unwrap()
}

#[test]
fn a_cancel_that_forbids_loss_forces_nothing() {
    let outcome = |flag: Cancel, at_pass: usize| {
        let raised = flag.clone();
        let options = LabelOptions::factor(4).allow_loss(true).cancel(flag);
        let options = options.on_progress(move |progress| {
            if matches!(progress, Progress::Deforming { pass, .. } if pass == at_pass) {
                raised.cancel();
            }
        });
        with_task(&noise(1), &options, |task, graph| {
            let answer = engine::deform(task, &graph, true)?;
            Ok(matches!(answer.promise, Promise::Forced))
        })
    };
    assert_eq!(outcome(Cancel::new(), 1), Ok(true));
    for pass in 1..=4 {
        let stopped = outcome(Cancel::new().forbidding_loss(), pass);
        assert_eq!(stopped, Err(Error::Unknown(Shortfall::Cancelled)), "{pass}");
    }
}

#[test]
fn of_attempts_that_are_all_wrecked_the_best_is_taken() {
    let options = LabelOptions::factor(3).allow_loss(true);
    let mut earlier_was_best = 0;
    for seed in 0..30 {
        with_task(&noise(seed), &options, |task, graph| {
            let attempt = |rounds| {
                let mut quota = Quota::new(0, rounds);
                let mut whole = Attempt::<u32>::new(task, &graph);
                assert_eq!(whole.descend(&mut quota), Ok(false));
                Forced::after(whole, &mut quota).unwrap()
            };
            let [second, third] = LOSSY_ROUNDS;
            let gaps = [MOST_ROUNDS, second, third].map(|rounds| attempt(rounds).gap());
            if gaps.iter().all(|&gap| gap > WRECKED_GAP) {
                let best = least_wrecked::<u32>(task, &graph, attempt(MOST_ROUNDS)).unwrap();
                assert_eq!(best.gap(), gaps.into_iter().fold(1.0, f64::min), "{seed}");
                earlier_was_best += usize::from(best.gap() < gaps[2]);
            }
        });
    }
    assert!(earlier_was_best > 0);
}

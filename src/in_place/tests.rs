//! The board's running counts, and faults planted behind the engine, against the verifier.

use fastrand::Rng;
use toposhrink_encodings::RegionId;

use super::board::Board;
use super::choices::{Choices, Offer};
use super::engine::InPlace;
use super::objects::Objects;
use crate::base::error::Error;
use crate::base::stop::Stop;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::options::choices::{Connectivity, Keep};
use crate::options::labels::LabelOptions;
use crate::problem::labels::census::Census;
use crate::result::answer::{Answer, Promise, Verifier};
use crate::topology::labels::regions::LabelRegions;
use crate::topology::labels::simple::Adjacency;
use crate::verify::in_place::measure::check_in_place;

fn noise(is_volume: bool, rng: &mut Rng) -> LabelImage {
    let most = rng.u8(1..5);
    let ids = Vec::from_iter((0..384).map(|_| rng.u8(..=most + 2).saturating_sub(2)));
    match is_volume {
        true => LabelImage::volume(8, 8, 6, &ids).unwrap(),
        false => LabelImage::flat(24, 16, &ids).unwrap(),
    }
}

#[test]
fn the_board_counts_as_the_verifier_does_through_changes_and_undoing() {
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let adjacency = Adjacency {
            is_volume: seed % 4 > 1,
            connects_at_corners: seed % 2 == 0,
        };
        let connectivity = [Connectivity::Eight, Connectivity::Four][seed as usize % 2];
        let image = noise(adjacency.is_volume, &mut rng);
        let grid = LabelGrid::new(&image, &LabelOptions::factor(2)).unwrap();
        let regions = LabelRegions::of(&image, adjacency.connects_at_corners);
        let census = Census::of_runs(
            &regions.runs,
            &grid.inner,
            regions.labels.len(),
            RegionId::index,
        );
        let choices = Choices::new(
            &census,
            &grid.inner,
            adjacency.is_volume,
            |region| region,
            regions.labels.clone(),
        );
        let labels = image.labels().len();
        let objects = Objects::of(&regions, labels, &choices, &grid.inner);
        let offers: Vec<Offer> = choices.all_offers().collect();
        let picks = choices.best_picks(choices.bound());
        let mut board = Board::new(&choices, &objects, picks, labels, adjacency);
        for _ in 0..40 {
            let mark = board.mark();
            for _ in 0..rng.usize(1..6) {
                board.set(offers[rng.usize(..offers.len())]);
            }
            if rng.bool() {
                board.undo(mark);
            }
            let value_of = |region: RegionId| image.value_of(choices.labels[region.index()]);
            let small = image.with_runs(choices.paint(&board.picks, value_of));
            let kept = check_in_place(&image, &small, &grid, Keep::Objects, connectivity).unwrap();
            assert_eq!(
                board.pieces.whole as u64,
                kept.objects.unwrap().whole,
                "seed {seed}"
            );
            assert_eq!(board.ids, labels - kept.lost_labels.len(), "seed {seed}");
            assert_eq!(board.picks.union, kept.overlap.union, "seed {seed}");
            assert_eq!(
                board.picks.intersection, kept.overlap.intersection,
                "seed {seed}"
            );
        }
    }
}

/// What the verifier says of the engine's answer, once `plant` has been at it.
fn fault_found(plant: impl FnOnce(&mut Answer)) -> Option<String> {
    let image = LabelImage::flat(8, 1, &[1, 1, 1, 1, 1, 2, 2, 2]).unwrap();
    let options = LabelOptions::factor(4).keep(Keep::Objects).budget(0.01);
    let grid = &LabelGrid::new(&image, &options).unwrap().inner;
    let settings = &options.shared;
    let stop: &Stop = &settings.start_clock();
    let engine = InPlace {
        image: &image,
        grid,
        settings,
        stop,
    };
    let mut answer = engine.keep_objects().unwrap();
    plant(&mut answer);
    match Verifier::new(&image, grid, settings).verify(&answer) {
        Ok(_) => None,
        Err(Error::Internal(fault)) => Some(fault),
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn an_answer_that_breaks_a_rule_or_its_own_bound_is_caught() {
    let painted =
        |ids: [u8; 2]| fault_found(|answer| answer.image = LabelImage::flat(2, 1, &ids).unwrap());
    assert_eq!(painted([1, 2]), None);
    assert!(painted([2, 2]).unwrap().contains("its block has none of"));
    assert!(painted([1, 1]).unwrap().contains("beyond the budget"));
    let promise = Promise::InPlace {
        is_best: false,
        whole_bound: Some(1),
    };
    assert!(
        fault_found(|answer| answer.promise = promise)
            .unwrap()
            .contains("said to fit")
    );
}

//! Answers with one defect each, drawn by hand.

use super::kept::{Breakage, Kept};
use super::measure::check_in_place;
use crate::base::place::Place;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::options::choices::{Connectivity, Keep};
use crate::options::labels::LabelOptions;

/// A digit is an id, and a space begins a row.
fn drawn(text: &str) -> LabelImage {
    let ids = Vec::from_iter(text.chars().filter_map(|digit| digit.to_digit(10)));
    let height = text.split(' ').count();
    LabelImage::flat(ids.len() / height, height, &ids).unwrap()
}

fn measure(original: &str, small: &str, connectivity: Connectivity) -> Kept {
    let original = drawn(original);
    let grid = LabelGrid::new(&original, &LabelOptions::factor(2)).unwrap();
    check_in_place(&original, &drawn(small), &grid, Keep::Objects, connectivity).unwrap()
}

fn broken(kept: &Kept) -> Vec<(i128, usize, Breakage)> {
    let objects = &kept.objects.as_ref().unwrap().broken;
    objects
        .iter()
        .map(|own| (own.label, own.place.x, own.how))
        .collect()
}

/// A bar with a thin middle, two objects of one label, and a speck of another.
const ORIGINAL: &str = "1111110222022030 1100110222022000";
const RIGHT: &str = "11102023";

fn of(small: &str) -> Kept {
    measure(ORIGINAL, small, Connectivity::Eight)
}

#[test]
fn a_right_answer_has_no_defect() {
    let kept = of(RIGHT);
    assert_eq!((kept.moved, kept.labels), (0, 3));
    assert_eq!(kept.objects.as_ref().unwrap().whole, 4);
    assert!(kept.is_lossless());
}

#[test]
fn a_label_outside_its_blocks_has_moved() {
    let kept = of("11112023");
    assert_eq!(
        (kept.moved, kept.moved_at),
        (1, Some(Place::new([6, 0, 0], false)))
    );
    assert!(kept.is_lossless());
}

#[test]
fn background_in_a_full_block_has_moved() {
    assert_eq!(of("01102023").moved, 1);
}

#[test]
fn an_id_that_the_original_lacks_has_moved() {
    assert_eq!(of("11172023").moved, 1);
}

#[test]
fn an_id_with_no_cell_is_lost_with_its_object() {
    let kept = of("11102020");
    assert_eq!((kept.moved, &kept.lost_labels), (0, &vec![3]));
    assert_eq!(broken(&kept), [(3, 14, Breakage::Lost)]);
}

#[test]
fn an_object_can_be_lost_while_its_id_lives() {
    let kept = of("11102003");
    assert!(kept.lost_labels.is_empty() && !kept.is_lossless());
    assert_eq!(broken(&kept), [(2, 11, Breakage::Lost)]);
}

#[test]
fn a_gap_splits_an_object() {
    assert_eq!(broken(&of("10102023")), [(1, 0, Breakage::Split)]);
}

#[test]
fn two_objects_in_one_region_are_both_merged() {
    assert_eq!(
        broken(&of("11102223")),
        [(2, 7, Breakage::Merged), (2, 11, Breakage::Merged)]
    );
}

#[test]
fn a_corner_joins_cells_only_if_labels_connect_there() {
    let at = |connectivity| broken(&measure("1100 1110 0011 0011", "10 01", connectivity));
    assert_eq!(at(Connectivity::Eight), []);
    assert_eq!(at(Connectivity::Four), [(1, 0, Breakage::Split)]);
}

#[test]
fn a_fragment_may_vanish_or_lie_beside_an_object() {
    for small in ["10", "11"] {
        let kept = measure("1101 1100", small, Connectivity::Eight);
        assert!(kept.is_lossless() && kept.objects.unwrap().count == 1);
    }
}

#[test]
fn a_cell_stands_for_the_first_of_two_equal_regions() {
    let kept = measure("1000 1000 1001 0101", "00 10", Connectivity::Four);
    assert_eq!(broken(&kept), [(1, 3, Breakage::Lost)]);
}

#[test]
fn the_budget_counts_from_the_best_in_place() {
    let kept = measure("1110 1100", "11", Connectivity::Eight);
    assert_eq!((kept.overlap.iou(), kept.bound), (0.625, 0.8));
    assert!(kept.is_within(0.175) && !kept.is_within(0.174));
}

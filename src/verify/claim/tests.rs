//! The verifier against wrong answers, one defect each.

use toposhrink_encodings::RegionId;

use super::*;
use crate::image::mask::Mask;
use crate::options::choices::{Border, Connectivity, Reach};
use crate::options::settings::Options;

/// A ring (1) round a lake (2) with an island (3), and a bar (4) outside.
const SCENE: &str = "
    111110004
    122210004
    123210004
    122210000
    111110000";

fn parse(text: &str) -> (Mask, Runs) {
    let mut labels = Runs::default();
    for row in text.split_whitespace() {
        for (end, digit) in (1..).zip(row.chars()) {
            labels.push(end, RegionId(digit.to_digit(10).unwrap()));
        }
        labels.end_row();
    }
    // Numbered by first pixel, the bar is region 2, the lake 3 and the island 4.
    let labels = labels.map(|region| RegionId([0, 1, 3, 4, 2, 5][region.index()]));
    let mask = text
        .replace(['1', '3', '4'], "#")
        .replace(['0', '2', '5'], ".")
        .parse()
        .unwrap();
    (mask, labels)
}

fn judge(output: &Mask, labels: &Runs, reach: usize) -> Result<(), Defect> {
    let input = parse(SCENE).0;
    let options = Options::factor(1).reach(Reach::Fixed(reach, reach));
    let grid = Grid::new(&input, &options).unwrap();
    let of = |mask| Components::of(mask, Border::Background, Connectivity::Eight);
    verify(
        &of(&input),
        &of(output),
        labels,
        &grid,
        &ReachMap::initial(&grid, &options),
    )
}

fn verdict(answer: &str) -> Result<(), Defect> {
    let (mask, labels) = parse(answer);
    judge(&mask, &labels, 9)
}

#[test]
fn right_answers_pass() {
    assert_eq!(verdict(SCENE), Ok(()));
    assert_eq!(
        verdict("011100000 122210000 123210400 122210000 011100000"),
        Ok(())
    );
}

#[test]
fn each_wrong_topology_is_named() {
    for (answer, fault) in [
        (
            "111110000 122210000 123210000 122210000 111110000",
            Defect::Vanished(2),
        ),
        (
            "111110004 111110004 111110004 111110000 111110000",
            Defect::Vanished(3),
        ),
        (
            "111114444 122210004 123210004 122210000 111110000",
            Defect::Merged(1, 2),
        ),
        (
            "111110004 122210004 132210004 122210000 111110000",
            Defect::Merged(1, 4),
        ),
        (
            "111110004 122210004 123200004 122210000 111110000",
            Defect::Merged(0, 3),
        ),
        (
            "111110004 122210000 123210004 122210000 111110000",
            Defect::Split(2),
        ),
        (
            "111110444 122210404 123210444 122210000 111110000",
            Defect::Split(0),
        ),
        // The island has left its lake, then changed places with the bar. The Betti numbers are
        // right.
        (
            "111110004 122210004 122210304 122210000 111110000",
            Defect::Nesting(4, 0),
        ),
        (
            "111110003 122210003 124210003 122210000 111110000",
            Defect::Nesting(4, 0),
        ),
        ("111110004 122210004 123210004 122210000", Defect::Size),
        (
            "111110004 122210004 123210004 122210050 111110000",
            Defect::Colour(3),
        ),
    ] {
        assert_eq!(verdict(answer), Err(fault), "{answer}");
    }
}

#[test]
fn labels_must_describe_the_mask() {
    let (mut mask, labels) = parse(SCENE);
    mask.set(8, 3, true);
    assert_eq!(judge(&mask, &labels, 9), Err(Defect::Colour(3)));
}

#[test]
fn a_region_may_not_go_beyond_the_reach() {
    let (mask, labels) = parse("111110000 122210000 123210400 122210000 111110000");
    assert_eq!(judge(&mask, &labels, 1), Err(Defect::Reach(6, 2)));
    assert_eq!(judge(&mask, &labels, 2), Ok(()));
}

#[test]
fn under_a_kept_border_contact_with_the_edge_may_not_change() {
    let options = Options::factor(1).reach(Reach::Fixed(1, 1));
    let (on, on_labels) = parse("000 110 000");
    let (off, off_labels) = parse("000 010 000");
    let grid = Grid::new(&on, &options).unwrap();
    let of = |mask| Components::of(mask, Border::Keep, Connectivity::Eight);
    let reach = ReachMap::initial(&grid, &options);
    assert_eq!(
        verify(&of(&on), &of(&off), &off_labels, &grid, &reach),
        Err(Defect::Edge(1))
    );
    assert_eq!(
        verify(&of(&off), &of(&on), &on_labels, &grid, &reach),
        Err(Defect::Edge(1))
    );
}

#[test]
fn a_contact_at_a_corner_joins_the_foreground_only_if_it_is_eight_connected() {
    let options = Options::factor(1).reach(Reach::Fixed(1, 1));
    let (apart, _) = parse("100 004");
    let (touching, labels) = parse("100 040");
    let grid = Grid::new(&apart, &options).unwrap();
    let verdict = |connectivity| {
        let of = |mask| Components::of(mask, Border::Background, connectivity);
        verify(
            &of(&apart),
            &of(&touching),
            &labels,
            &grid,
            &ReachMap::initial(&grid, &options),
        )
    };
    assert_eq!(verdict(Connectivity::Four), Ok(()));
    assert_eq!(verdict(Connectivity::Eight), Err(Defect::Merged(1, 2)));
}

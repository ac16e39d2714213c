//! The parts that carry pixels about, and the promises that the stages make.

use fastrand::Rng;

use super::canvas::Canvas;
use super::cover::{cover, grown};
use super::mosaic::Mosaic;
use super::packed::pack;
use super::tiling::{Extent, Job, Tiling};
use crate::image::labels::drawn::drawn;
use crate::options::labels::LabelOptions;

fn holds(extent: &Extent, cell: [usize; 3]) -> bool {
    (0..3).all(|axis| extent[axis].contains(&cell[axis]))
}

#[test]
fn every_cell_is_clear_of_the_seams_in_some_stage_of_a_pass() {
    for (sides, tile) in [([90, 70, 1], 24), ([75, 75, 60], 24), ([61, 90, 64], 30)] {
        let options = LabelOptions::factor(2);
        let tiling = Tiling::new(sides, sides[2] > 1, tile, &options).unwrap();
        let ends_pass = |job| matches!(job, Job::Equalise { is_last: true, .. });
        let last = tiling.stages.iter().position(|stage| ends_pass(stage.job));
        let cuts: Vec<_> = (0..=last.unwrap())
            .map(|stage| tiling.cuts(Some(stage)))
            .collect();

        let all = tiling.all_cells();
        let [width, height, depth] = tiling.grid.size();
        assert!(tiling.depth() > 0);
        for at in 0..width * height * depth {
            let cell = [at % width, at / width % height, at / width / height];
            let around = grown(&cell.map(|at| at..at + 1), tiling.depth(), &all);
            let is_clear = |cuts: &[Vec<usize>; 3]| {
                (0..3).all(|axis| !cuts[axis][1..].iter().any(|at| around[axis].contains(at)))
            };
            assert!(cuts.iter().any(is_clear), "{cell:?} of {sides:?}");
        }
    }
}

#[test]
fn windows_hold_each_cell_with_its_margin_and_follow_the_seams() {
    let limits = [0..40, 0..40, 0..1];
    let mut rng = Rng::with_seed(1);
    let on_a_seam = |turn: usize| [[20, rng.usize(..40), 0], [rng.usize(..40), 9, 0]][turn % 2];
    let cells: Vec<_> = (0..60).map(on_a_seam).collect();
    let windows = cover(cells.clone(), 2, &limits);
    for cell in cells {
        let around = grown(&cell.map(|at| at..at + 1), 2, &limits);
        let corners = [
            around.clone().map(|span| span.start),
            around.map(|span| span.end - 1),
        ];
        let has_room = |window: &Extent| corners.iter().all(|&corner| holds(window, corner));
        assert!(windows.iter().any(has_room), "{cell:?}");
    }
    assert!(!windows.iter().any(|window| holds(window, [5, 30, 0])));
}

#[test]
fn a_mosaic_reads_across_boxes_with_other_ids_and_refuses_a_gap() {
    let left = pack(&drawn("12 02"), [0; 3]);
    let right = pack(&drawn("73 33"), [2, 0, 0]);
    let mosaic = Mosaic::new(&[&right, &left], false).unwrap();
    assert_eq!(mosaic.crop(&[1..4, 0..2, 0..1]), Ok(drawn("273 233")));
    let fault = mosaic.crop(&[1..5, 0..2, 0..1]).unwrap_err();
    assert!(fault.to_string().contains("damaged"));
}

#[test]
fn a_box_that_is_cut_short_or_of_another_version_is_refused() {
    let image = drawn("120 002 / 300 000");
    let mut packed = pack(&image, [4, 5, 6]);
    assert_eq!(Mosaic::unpack(&packed, true), Ok(image));
    for length in 0..packed.len() {
        assert!(Mosaic::unpack(&packed[..length], true).is_err(), "{length}");
    }
    packed[0] += 1;
    assert!(Mosaic::unpack(&packed, true).is_err());
}

#[test]
fn a_canvas_frames_a_window_and_takes_back_only_its_inside() {
    let whole = [0..4, 0..3, 0..1];
    let mut canvas = Canvas::new(&drawn("1122 1102 3302"), whole.clone());
    let window = [0..2, 1..3, 0..1];
    assert_eq!(canvas.framed(&window, false), drawn("0112 0110 0330 0000"));
    canvas.paste(&window, &drawn("2222 2132 2302 2222"));
    assert_eq!(canvas.select(&whole, |_, _| true), drawn("1122 1302 3002"));
}

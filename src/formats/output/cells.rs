//! A small mask as a label image, with the cells that are missing.

use crate::formats::pixels::ids::MISSING;
use crate::image::grid::Grid;
use crate::image::labels::builder::LabelBuilder;
use crate::image::labels::image::LabelImage;
use crate::image::mask::Mask;
use crate::problem::labels::background::with_background_ids;
use crate::problem::labels::census::Census;

/// `mask` as the label `id` on 0. Any `missing` pixels are among its background.
pub fn labelled(mask: &Mask, id: i128, missing: Option<&Mask>) -> LabelImage {
    let mut builder = LabelBuilder::new(mask.sides(), false);
    builder.push_mask((mask, id), missing.map(|missing| (missing, MISSING)));
    builder.finish(|other| other != id)
}

/// The same for `small`, which is `input` shrunk on `grid`. A tie goes to the lower id, so a cell is
/// missing only if most of its block's background is.
pub fn with_missing(
    small: &Mask,
    id: i128,
    [input, missing]: [&Mask; 2],
    grid: &Grid,
) -> LabelImage {
    let small = labelled(small, id, None);
    // A caller may have painted over missing pixels since they were read.
    let mut missing = missing.clone();
    for y in 0..missing.height() {
        for (missing, painted) in missing.row_mut(y).iter_mut().zip(input.row(y)) {
            *missing &= !painted;
        }
    }
    if missing.count() == 0 {
        return small;
    }
    let original = labelled(input, id, Some(&missing));
    with_background_ids(&small, &original, grid, &Census::of(&original, grid))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::settings::Options;

    #[test]
    fn a_background_cell_follows_most_of_its_background() {
        // One of one missing, one of two, all foreground beside missing, and a foreground cell.
        let input: Mask = "###.##.# #.#.###.".parse().unwrap();
        let missing: Mask = "...#..#. .#.....#".parse().unwrap();
        let grid = Grid::new(&input, &Options::factor(2)).unwrap();
        let small = with_missing(&"...#".parse().unwrap(), 1, [&input, &missing], &grid);
        assert_eq!(small.to_vec(|id| id), [MISSING, 0, MISSING, 1]);

        let filled: Mask = "######## ########".parse().unwrap();
        let small = with_missing(&"...#".parse().unwrap(), 1, [&filled, &missing], &grid);
        assert_eq!(small.to_vec(|id| id), [0, 0, 0, 1]);
    }
}

//! Which cells of an output are missing.

use crate::image::grid::Grid;
use crate::image::labels::builder::LabelBuilder;
use crate::image::mask::Mask;
use crate::problem::labels::background::with_background_ids;
use crate::problem::labels::census::Census;

/// The ids of a mask as a label image. A tie goes to the lower, so a cell is missing only if most
/// of its block's background is.
const MISSING: i128 = 1;
const FOREGROUND: i128 = 2;

/// The missing cells of `small`, which is `input` shrunk on `grid`. The `missing` pixels are among
/// the input's background.
pub fn missing_cells(input: &Mask, missing: &Mask, small: &Mask, grid: &Grid) -> Mask {
    if missing.count() == 0 {
        return Mask::blank(small.width(), small.height());
    }
    let image_of = |mask: &Mask, missing| {
        let mut builder = LabelBuilder::new(mask.sides(), false);
        builder.push_mask((mask, FOREGROUND), missing);
        builder.finish(|id| id != FOREGROUND)
    };
    let original = image_of(input, Some((missing, MISSING)));
    let census = Census::of(&original, grid);
    with_background_ids(&image_of(small, None), &original, grid, &census)
        .mask(0, |id| id == MISSING)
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
        let small = "...#".parse().unwrap();
        assert_eq!(
            missing_cells(&input, &missing, &small, &grid),
            "#.#.".parse().unwrap()
        );
    }
}

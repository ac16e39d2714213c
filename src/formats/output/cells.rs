//! Which cells of an output are missing.
//!
//! A background cell is missing if most of its block's background is. A block that is all
//! foreground has none, so the blocks round it decide.

use crate::image::grid::Grid;
use crate::image::mask::Mask;

/// The missing cells of `small`, which is `input` shrunk on `grid`. The `missing` pixels are among
/// the input's background.
pub fn missing_cells(input: &Mask, missing: &Mask, small: &Mask, grid: &Grid) -> Mask {
    let mut cells = Mask::blank(small.width(), small.height());
    if missing.count() == 0 {
        return cells;
    }
    let mut background = small.clone();
    background.invert();
    for y in 0..small.height() {
        for x in background.runs(y).flatten() {
            cells.set(x, y, is_mostly_missing(input, missing, grid, x, y));
        }
    }
    cells
}

fn is_mostly_missing(input: &Mask, missing: &Mask, grid: &Grid, x: usize, y: usize) -> bool {
    // There is a missing pixel somewhere, so a large enough window has background.
    let mut margin = 0;
    loop {
        let columns = grid.x.grown(x, margin);
        let rows = grid.y.grown(y, margin);
        let area = columns.len() as u64 * rows.len() as u64;
        let background = area - input.count_in(columns.clone(), rows.clone());
        if background > 0 || area == input.width() as u64 * input.height() as u64 {
            return 2 * missing.count_in(columns, rows) > background;
        }
        margin = 2 * margin + 1;
    }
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

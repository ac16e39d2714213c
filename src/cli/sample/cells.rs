//! A label image to try the command on: cells that touch or nearly do, some with a nucleus.

use crate::image::labels::builder::LabelBuilder;
use crate::image::labels::image::LabelImage;

/// Cells along each side.
const ACROSS: usize = 6;
/// Ids are this far apart, so that a viewer shows them as different greys.
const ID_STEP: usize = 4;

struct Cell {
    centre: [f64; 2],
    radius: f64,
    /// The space that it leaves to its neighbours.
    gap: f64,
    /// The radius of its nucleus.
    nucleus: f64,
}

pub fn draw(side: usize) -> LabelImage {
    let mut rng = fastrand::Rng::with_seed(4);
    let pitch = side as f64 / (ACROSS as f64 + 0.8);
    let mut cell = |number: usize| Cell {
        centre: [number % ACROSS, number / ACROSS]
            .map(|place| (place as f64 + 0.65 + 0.5 * rng.f64()) * pitch),
        radius: pitch * (0.45 + 0.17 * rng.f64()),
        gap: [0.0, 0.0, 4.0][number % 3],
        nucleus: [0.0, 3.0, 0.0, 13.0][number % 4],
    };
    let cells: Vec<_> = (0..ACROSS * ACROSS).map(&mut cell).collect();
    let mut builder = LabelBuilder::new([side, side, 1], false);
    for pixel in 0..side * side {
        let x = pixel % side;
        builder.push(
            x + 1,
            (id_at(&cells, [x as f64, (pixel / side) as f64]) * ID_STEP) as i128,
        );
    }
    builder.finish(|id| id == 0)
}

/// The number of the cell or the nucleus at a point, from 1, or 0.
fn id_at(cells: &[Cell], [x, y]: [f64; 2]) -> usize {
    let from_centre = |cell: &Cell| (x - cell.centre[0]).hypot(y - cell.centre[1]);
    let mut depths: Vec<_> = cells
        .iter()
        .map(|cell| cell.radius - from_centre(cell))
        .zip(0..)
        .collect();
    depths.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (depth, number) = depths[0];
    let (next_depth, _) = depths[1];
    let cell = &cells[number];
    if depth < 0.0 || depth - next_depth < cell.gap {
        0
    } else if from_centre(cell) < cell.nucleus {
        cells.len() + 1 + number / 2
    } else {
        number + 1
    }
}

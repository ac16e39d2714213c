//! Adaptive crossing numbers (Decencière and Bilodeau, 2007), as Chen and Peng compute them.
//!
//! Each pixel is scored by how much its loss would threaten the topology, and each 2x2 block takes
//! the colour of its best pixel. Larger factors repeat that. Once one side is small enough, the
//! blocks are 2x1 or 1x2.

use crate::base::error::Error;
use crate::base::stop::Stop;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::topology::ring::{EDGES, Point, ring};

pub(super) fn shrink(
    mask: &Mask,
    grid: &Grid,
    options: &Options,
    stop: &Stop,
) -> Result<Mask, Error> {
    let grid_of = |mask: &Mask, across, down| {
        Grid::new(mask, &Options::factors(across, down).anchor(options.anchor))
    };
    let (mut across, mut down) = grid.factors();
    if !across.is_power_of_two() || !down.is_power_of_two() || grid_of(mask, across, down)? != *grid
    {
        return Err(Error::InvalidOption(format!(
            "acn only halves a mask, so it needs factors that are powers of two: it cannot take {}x{} to {}x{} \
             in these blocks",
            mask.width(),
            mask.height(),
            grid.width(),
            grid.height()
        )));
    }
    let mut small = mask.clone();
    while across > 1 || down > 1 {
        small = halve(&small, &grid_of(&small, across.min(2), down.min(2))?, stop)?;
        across = across.div_ceil(2);
        down = down.div_ceil(2);
    }
    Ok(small)
}

fn halve(mask: &Mask, grid: &Grid, stop: &Stop) -> Result<Mask, Error> {
    let mut half = Mask::blank(grid.width(), grid.height());
    for y in 0..grid.height() {
        super::go_on(stop)?;
        let top = grid.y.edge(y);
        let bottom = grid.y.edge(y + 1) - 1;
        for x in 0..grid.width() {
            let left = grid.x.edge(x);
            let right = grid.x.edge(x + 1) - 1;
            // The last of equal maxima wins, so ties go clockwise from the top left.
            let pixels = [(left, bottom), (right, bottom), (right, top), (left, top)];
            let colours = pixels.map(|(x, y)| mask.get(x, y));
            let best = if colours == [colours[0]; 4] {
                None
            } else {
                (0..4).max_by_key(|&i| score(mask, pixels[i]))
            };
            half.set(x, y, colours[best.unwrap_or(0)]);
        }
    }
    Ok(half)
}

fn score(mask: &Mask, (x, y): Point) -> u32 {
    const NORTH_SOUTH: u8 = 0b0001_0001;
    const EAST_WEST: u8 = 0b0100_0100;
    if x == 0 || y == 0 || x + 1 == mask.width() || y + 1 == mask.height() {
        return 0;
    }
    let colour = mask.get(x, y);
    let alike = ring((x, y), |(x, y)| mask.get(x, y) == colour);
    match (alike.count_ones(), alike & EDGES) {
        (0, _) | (4.., 0) => 5,
        (1..=3, _) => (alike & !alike.rotate_left(1)).count_ones(),
        (_, NORTH_SOUTH | EAST_WEST) => 2,
        _ => 1,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_neighbourhood_has_its_score() {
        for (picture, expected) in [
            ("... .#. ...", 5),
            ("#.# .#. #.#", 5),
            ("##. .#. ...", 1),
            ("... ### ...", 2),
            ("#.# .#. .#.", 3),
            ("### .#. ###", 2),
            ("### ### ...", 1),
            ("### #.# ###", 5),
        ] {
            let mask: Mask = picture.parse().unwrap();
            assert_eq!(
                (score(&mask, (1, 1)), score(&mask, (0, 1))),
                (expected, 0),
                "{picture}"
            );
        }
    }
}

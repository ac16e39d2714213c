//! Adaptive crossing numbers (Decencière and Bilodeau, 2007), as Chen and Peng compute them.
//!
//! Each pixel is scored by how much its loss would threaten the topology, and each 2x2 block takes
//! the colour of its best pixel. Larger factors repeat that. Once one side is small enough, the
//! blocks are 2x1 or 1x2.

use super::checkpoint::checkpoint;
use crate::base::error::Error;
use crate::base::stop::Stop;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::topology::ring::{EDGES, Point, ring};

/// The bits of a ring for the neighbours above and below.
const NORTH_SOUTH: u8 = 0b0001_0001;
/// The bits of a ring for the neighbours on the left and the right.
const EAST_WEST: u8 = 0b0100_0100;
/// The score of a pixel that would be lost altogether, which is above every crossing number.
const ISOLATED: u32 = 5;

pub(super) fn shrink(
    mask: &Mask,
    grid: &Grid,
    options: &Options,
    stop: &Stop,
) -> Result<Mask, Error> {
    let grid_of = |mask: &Mask, across, down| {
        Grid::new(
            mask,
            &Options::factors(across, down).anchor(options.shared.anchor),
        )
    };
    let (mut across, mut down) = grid.factors();
    let are_powers = across.is_power_of_two() && down.is_power_of_two();
    // A target size can have such factors and still cut other blocks.
    if !are_powers || grid_of(mask, across, down)? != *grid {
        return Err(Error::InvalidOption(format!(
            "acn only halves a mask, so it needs factors that are powers of two: \
             it cannot take {}x{} to {}x{} in these blocks",
            mask.width(),
            mask.height(),
            grid.width(),
            grid.height()
        )));
    }

    let mut small = mask.clone();
    while across > 1 || down > 1 {
        let halves = grid_of(&small, across.min(2), down.min(2))?;
        small = halve(&small, &halves, stop)?;
        across = across.div_ceil(2);
        down = down.div_ceil(2);
    }
    Ok(small)
}

fn halve(mask: &Mask, grid: &Grid, stop: &Stop) -> Result<Mask, Error> {
    let mut half = Mask::blank(grid.width(), grid.height());
    for y in 0..grid.height() {
        checkpoint(stop)?;
        let top = grid.y.edge(y);
        let bottom = grid.y.edge(y + 1) - 1;
        for x in 0..grid.width() {
            let left = grid.x.edge(x);
            let right = grid.x.edge(x + 1) - 1;
            // The last of equal maxima wins, so ties go clockwise from the top left.
            let pixels = [(left, bottom), (right, bottom), (right, top), (left, top)];
            half.set(x, y, best_colour(mask, pixels));
        }
    }
    Ok(half)
}

/// The colour of the last of the `pixels` with the highest score.
fn best_colour(mask: &Mask, pixels: [Point; 4]) -> bool {
    let colours = pixels.map(|(x, y)| mask.get(x, y));
    // Most blocks have one colour, and need no scores.
    if colours == [colours[0]; 4] {
        return colours[0];
    }
    let best = (0..pixels.len()).max_by_key(|&i| score(mask, pixels[i]));
    colours[best.unwrap_or(0)]
}

/// The adaptive crossing number of a pixel, or zero on the image's edge.
fn score(mask: &Mask, (x, y): Point) -> u32 {
    if x == 0 || y == 0 || x + 1 == mask.width() || y + 1 == mask.height() {
        return 0;
    }

    let colour = mask.get(x, y);
    let alike = ring((x, y), |(x, y)| mask.get(x, y) == colour);
    match (alike.count_ones(), alike & EDGES) {
        (0, _) | (4.., 0) => ISOLATED,
        // A colour that is scarce here counts as 8-connected: one for each run round the ring.
        (1..=3, _) => (alike & !alike.rotate_left(1)).count_ones(),
        // Otherwise it counts as 4-connected, and the pixel matters more on a straight line.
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
            assert_eq!(score(&mask, (1, 1)), expected, "{picture}");
            assert_eq!(score(&mask, (0, 1)), 0, "{picture}");
        }
    }
}

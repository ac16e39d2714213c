//! Checking what a box hands on, against its pixels as they were last verified.
//!
//! Each pixel must have the label of the cell that it falls in. The box is then what is handed on,
//! enlarged, and the two have the same topology. A pixel may differ only at a forced place that
//! names both its old and its new label. So a label that no place names has the same pixels as
//! before, and with them the same shape, and the same contacts with every other such label.

use rustc_hash::FxHashMap;

use super::overlap::each_overlap;
use crate::base::place::{Place, Side, StuckPair};
use crate::image::axis::Axis;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::PerAxis;

/// A box, and along each axis the place in the original at which each of its slabs starts.
pub struct PlacedBox<'a> {
    pub image: &'a LabelImage,
    pub starts: PerAxis<Vec<u32>>,
}

impl PlacedBox<'_> {
    fn side_of_run(&self, run: usize) -> Side {
        let label = self.image.label_of(self.image.runs.all()[run].value);
        self.image
            .id_of(label)
            .map_or(Side::Background, Side::Label)
    }
}

pub fn check_handover(
    verified: &PlacedBox<'_>,
    written: &PlacedBox<'_>,
    forced: &[StuckPair],
) -> Result<(), String> {
    let grid = grid_between(verified, written).ok_or("the slabs are not those that were due")?;
    let mut excused: FxHashMap<_, _> = forced
        .iter()
        .map(|pair| (coordinates(pair.place), pair.sides))
        .collect();

    let mut fault = None;
    let [pixels, cells] = [verified, written].map(|placed| &placed.image.runs);
    each_overlap(pixels, cells, &grid, |runs, row, columns| {
        let mut sides = [verified.side_of_run(runs[0]), written.side_of_run(runs[1])];
        if sides[0] == sides[1] {
            return;
        }
        sides.sort_unstable();
        let [y, z] = cells.place_of(row);
        for x in columns {
            let cell = [grid.x.block_of(x), y, z];
            let at = [0, 1, 2].map(|axis| written.starts[axis][cell[axis]] as usize);
            // A place excuses one pixel, since the other of its pair stays.
            if excused.remove(&at) != Some(sides) {
                let [one, other] = sides;
                let place = Place::new(at, cells.is_volume);
                fault.get_or_insert_with(|| format!("{one} and {other} were confused at {place}"));
            }
        }
    });
    match fault {
        Some(fault) => Err(fault),
        None if excused.is_empty() => Ok(()),
        None => Err("a place is said to be forced where nothing changed".to_owned()),
    }
}

fn coordinates(place: Place) -> PerAxis<usize> {
    [place.x, place.y, place.z.unwrap_or(0)]
}

/// The slabs of `verified` that each of `written` stands for, if those share them out.
fn grid_between(verified: &PlacedBox<'_>, written: &PlacedBox<'_>) -> Option<Grid> {
    let along = |axis: usize| {
        let [old, new] = [verified, written].map(|placed| &placed.starts[axis]);
        if [old.len(), new.len()] != [verified, written].map(|placed| placed.image.sides()[axis]) {
            return None;
        }
        let edge = |start| old.binary_search(start).ok().map(|slab| slab as u32);
        let edges = new.iter().map(edge).chain([Some(old.len() as u32)]);
        Axis::by_edges(edges.collect::<Option<_>>()?)
    };
    Some(Grid::of_axes([along(0)?, along(1)?, along(2)?]))
}

//! Which objects are whole, given the region that each cell stands for.

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use super::kept::{Breakage, BrokenObject, KeptObjects};
use crate::base::place::Place;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::{PerAxis, RunImage};
use crate::verify::labels::regions::{BACKGROUND, Numbering, Piece};

/// For each region, whether it is an object.
fn find_objects(regions: &[Piece], labels: usize, grid: &Grid) -> Vec<bool> {
    let longest = grid
        .axes()
        .into_iter()
        .map(|axis| axis.longest() as u64)
        .max();
    let mut most = vec![0; labels + 1];
    for region in regions {
        most[region.label.index()] = region.area.max(most[region.label.index()]);
    }
    let is_object = |(number, region): (usize, &Piece)| {
        let most = &mut most[region.label.index()];
        // Only the first of a label's largest regions finds its area there.
        let is_largest = region.area == *most && std::mem::take(most) > 0;
        number != BACKGROUND.index() && (is_largest || Some(region.area) >= longest)
    };
    regions.iter().enumerate().map(is_object).collect()
}

/// Those cells of one object that lie in one region of the small image.
#[derive(Clone, Copy)]
struct Part {
    cells: usize,
    first: PerAxis<usize>,
}

/// For an `original` with these `regions`, which the cells of a small image stand for as in `origins`.
/// That image's own are `pieces`.
pub fn judge(
    (original, regions): (&LabelImage, &Numbering),
    (small, pieces): (&LabelImage, &Numbering),
    origins: &RunImage<RegionId>,
    grid: &Grid,
) -> KeptObjects {
    let is_object = find_objects(&regions.pieces, original.labels().len(), grid);
    let mut parts = FxHashMap::<[RegionId; 2], Part>::default();
    for row in 0..origins.rows() {
        let [y, z] = origins.place_of(row);
        let mut run = small.runs.indices(row).start;
        for (columns, region) in origins.spans(row).filter(|(_, own)| is_object[own.index()]) {
            // Cells that stand for one region have one label, so they lie in one run.
            while small.runs.all()[run].end as usize <= columns.start {
                run += 1;
            }
            let first = [columns.start, y, z];
            let part = parts.entry([region, pieces.region_of_run[run]]);
            part.or_insert(Part { cells: 0, first }).cells += columns.len();
        }
    }

    let mut objects_in = vec![0_u32; pieces.pieces.len()];
    for [_, piece] in parts.keys() {
        objects_in[piece.index()] += 1;
    }
    // For each object: its parts, and the smallest with its piece.
    let mut found = vec![(0_u32, None); is_object.len()];
    for ([object, piece], part) in parts {
        let (count, smallest) = &mut found[object.index()];
        let own = (part.cells, piece, part.first);
        *count += 1;
        *smallest = Some(smallest.map_or(own, |other| own.min(other)));
    }

    let objects = || (regions.pieces.iter().zip(&found).zip(&is_object)).filter(|(_, is)| **is);
    let block_of = |cell: PerAxis<usize>| [0, 1, 2].map(|axis| grid.axes()[axis].span(cell[axis]));
    let broken = objects().filter_map(|((region, &(count, smallest)), _)| {
        let (how, near) = match smallest {
            None => (Breakage::Lost, region.first),
            Some((_, _, cell)) if count > 1 => (
                Breakage::Split,
                block_of(cell).map(|span| span.start.midpoint(span.end)),
            ),
            Some((_, piece, _)) if objects_in[piece.index()] > 1 => {
                (Breakage::Merged, region.first)
            }
            Some(_) => return None,
        };
        Some(BrokenObject {
            label: original.id_of(region.label)?,
            place: Place::new(region.first, original.is_volume()),
            area: region.area,
            how,
            near,
        })
    });
    let broken = Vec::from_iter(broken);
    let count = objects().count() as u64;
    KeptObjects {
        count,
        whole: count - broken.len() as u64,
        broken,
    }
}

//! The verifier's own numbering of the regions of a label image.

use toposhrink_encodings::RegionId;

use super::meet::meet_earlier_rows;
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::Label;
use crate::image::labels::runs::PerAxis;
use crate::verify::sets::Sets;

/// The region that all background is part of.
pub const BACKGROUND: RegionId = RegionId(0);

/// A region.
#[derive(Clone, Copy, Debug, Default)]
pub struct Piece {
    pub label: Label,
    pub first: PerAxis<usize>,
    pub area: u64,
    /// In a volume, once it is measured; else 0.
    pub euler: i64,
}

pub struct Numbering {
    /// The background, and then the regions in the order of their first pixels.
    pub pieces: Vec<Piece>,
    pub region_of_run: Vec<RegionId>,
}

impl Numbering {
    pub fn of(image: &LabelImage, connects_at_corners: bool) -> Self {
        let runs = image.runs.all();
        let mut sets = Sets::new(runs.len());
        for row in 0..image.runs.rows() {
            let join = |own: usize, other: usize, shares_face| {
                let value = runs[own].value;
                let is_alike = value == runs[other].value && !image.is_background(value);
                if is_alike && (shares_face || connects_at_corners) {
                    sets.unite(own, other);
                }
            };
            meet_earlier_rows(&image.runs, row, connects_at_corners, join);
        }

        let mut pieces = vec![Piece::default()];
        let mut region_of_run = Vec::with_capacity(runs.len());
        for row in 0..image.runs.rows() {
            for (index, (columns, value)) in image.runs.indices(row).zip(image.runs.spans(row)) {
                let label = image.label_of(value);
                let region = match sets.lowest(index) {
                    _ if label == Label::NONE => BACKGROUND,
                    first if first < index => region_of_run[first],
                    _ => {
                        let [y, z] = image.runs.place_of(row);
                        let first = [columns.start, y, z];
                        pieces.push(Piece {
                            label,
                            first,
                            ..Piece::default()
                        });
                        RegionId(pieces.len() as u32 - 1)
                    }
                };
                pieces[region.index()].area += columns.len() as u64;
                region_of_run.push(region);
            }
        }
        Self {
            pieces,
            region_of_run,
        }
    }
}

//! The tags that give a TIFF its place in the world.

use tiff::tags::Tag;

use super::codes::RPC_COEFFICIENTS;
use super::directory::Directory;
use crate::formats::codec::placement::Placement;
use crate::formats::error::Result;

/// The GeoTIFF key that says whether whole coordinates are pixels' corners or centres, and its
/// value for centres.
const RASTER_TYPE: u16 = 1025;
const PIXEL_IS_POINT: u16 = 2;

/// Where the rational polynomials have the offset and the scale of columns, and of rows.
const RPC_OFFSETS: [usize; 2] = [3, 2];
const RPC_SCALES: [usize; 2] = [8, 7];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Georeference {
    /// The size of a pixel in x, y and z.
    pub scale: Vec<f64>,
    /// Sets of six: a column, a row, a layer, and the x, y and z that they lie at.
    pub tie_points: Vec<f64>,
    /// Four rows of four, from pixels to the world.
    pub matrix: Vec<f64>,
    /// The rational polynomials of a camera, from the world to pixels.
    pub rpc: Vec<f64>,
    /// GeoTIFF's keys, in sets of four after a header of four. They may point into the next two.
    pub keys: Vec<u16>,
    pub key_numbers: Vec<f64>,
    /// In whatever encoding it has, since the keys point into it by byte.
    pub key_text: Vec<u8>,
}

impl Georeference {
    pub fn read(directory: &mut Directory<'_, '_>) -> Result<Self> {
        Ok(Self {
            scale: directory.reals(Tag::ModelPixelScaleTag)?,
            tie_points: directory.reals(Tag::ModelTiepointTag)?,
            matrix: directory.reals(Tag::ModelTransformationTag)?,
            rpc: directory.reals(RPC_COEFFICIENTS)?,
            keys: directory.integers(Tag::GeoKeyDirectoryTag)?,
            key_numbers: directory.reals(Tag::GeoDoubleParamsTag)?,
            key_text: directory.bytes(Tag::GeoAsciiParamsTag)?,
        })
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Whether it says where pixels lie, and not only in what system.
    pub fn has_transform(&self) -> bool {
        !self.tie_points.is_empty() || !self.matrix.is_empty()
    }

    /// The length of the step from one column (0) or row (1) to the next, whichever way it runs.
    pub fn spacing(&self, axis: usize) -> Option<f64> {
        let by_matrix = || Some(self.matrix.get(axis)?.hypot(*self.matrix.get(4 + axis)?));
        let scale = self.scale.get(axis).copied();
        scale.filter(|scale| scale.is_normal()).or_else(by_matrix)
    }

    /// Makes the tags speak of cells instead of pixels, along columns (0) or rows (1).
    pub fn place(&mut self, axis: usize, placement: Placement) {
        self.place_rpc(axis, placement.centred());
        let placement = if self.pixel_is_point() {
            placement.centred()
        } else {
            placement
        };
        self.place_matrix(axis, placement);
        // A tie point moves by the scale of a pixel, so the scale changes last.
        self.place_tie_points(axis, placement);
        if let Some(scale) = self.scale.get_mut(axis) {
            *scale *= placement.step;
        }
    }

    fn place_rpc(&mut self, axis: usize, Placement { start, step }: Placement) {
        if let Ok([offset, scale]) = self
            .rpc
            .get_disjoint_mut([RPC_OFFSETS[axis], RPC_SCALES[axis]])
        {
            *offset = (*offset - start) / step;
            *scale /= step;
        }
    }

    /// Whether whole coordinates are the centres of pixels, rather than their corners.
    fn pixel_is_point(&self) -> bool {
        // A key is its id, the tag that holds its value or 0 for itself, a count and the value.
        let wanted = [RASTER_TYPE, 0, 1, PIXEL_IS_POINT];
        let (keys, _) = self.keys.as_chunks();
        keys.iter().skip(1).any(|&key| key == wanted)
    }

    fn place_matrix(&mut self, axis: usize, Placement { start, step }: Placement) {
        let (rows, _) = self.matrix.as_chunks_mut::<4>();
        for row in rows {
            row[3] += row[axis] * start;
            row[axis] *= step;
        }
    }

    fn place_tie_points(&mut self, axis: usize, Placement { start, step }: Placement) {
        let (points, _) = self.tie_points.as_chunks_mut::<6>();

        // Many readers expect a lone tie point at the first pixel, so its world end moves instead.
        if let [point] = points
            && let Some(&scale) = self.scale.get(axis)
        {
            // Rows run against y.
            let per_pixel = if axis == 0 { scale } else { -scale };
            point[3 + axis] += (start - point[axis]) * per_pixel;
            point[axis] = 0.0;
            return;
        }
        for point in points {
            point[axis] = (point[axis] - start) / step;
        }
    }
}

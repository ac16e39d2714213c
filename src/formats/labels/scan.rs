//! From a raster to label images.

use image::metadata::Orientation;

use super::shading::refuse_shading;
use crate::base::memory;
use crate::formats::error::{Result, refuse};
use crate::formats::options::{ReadOptions, Value};
use crate::formats::pixels::ids::{IdCoding, MISSING};
use crate::formats::pixels::marker::{Marker, has_no_data};
use crate::formats::pixels::orientation;
use crate::formats::pixels::raster::{Raster, runs};
use crate::formats::pixels::stacking::Stacking;
use crate::image::labels::builder::{LabelBuilder, check_sides};
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::RunImage;
use crate::image::mask::Mask;

/// The runs at which an image is first tested for shading, so that a large photograph is not read
/// to its end.
const EARLY_RUNS: usize = 1 << 19;

pub struct Scanned {
    pub images: Vec<LabelImage>,
    pub coding: IdCoding,
    /// What marks missing data, if the file has or declares any.
    pub marker: Option<Marker>,
}

/// The images of `raster`: one for each slice, or with a `stacking`, one for each volume.
pub fn scan(
    mut raster: Raster<'_>,
    stacking: Option<Stacking>,
    options: &ReadOptions,
) -> Result<Scanned> {
    if raster.lossy {
        refuse!(
            "its compression is lossy, which blurs ids into each other; use the labels as \
             they were before it"
        );
    }
    let shape = raster.shape;
    let is_volume = stacking.is_some();
    let stacking = stacking.unwrap_or(Stacking::FLAT);
    let sides = [shape.width, shape.height, stacking.depth];
    check_sides(sides)?;
    let mut builders: Vec<_> = (0..shape.slices / stacking.depth)
        .map(|_| LabelBuilder::new(sides, is_volume))
        .collect();

    // Tiles that are left out are zeros to other programs, unless a value marks missing data.
    let gaps = raster
        .gaps
        .take()
        .filter(|gaps| gaps.are_declared || raster.no_data.is_some());
    let mut reader = RowReader::new(&raster, gaps.is_some());
    let mut held = 0;
    let mut growth = memory::Growth::default();
    raster.scan(|slice, y, row| {
        let builder = &mut builders[stacking.volume_of(slice)];
        let before = builder.so_far().0.all().len();
        held -= builder.bytes();
        reader.read(
            row,
            gaps.as_ref().map(|gaps| (&gaps.masks[slice], y)),
            builder,
        )?;
        held += builder.bytes();
        growth.reach(held)?;
        let (runs, ids) = builder.so_far();
        let is_due =
            (before..runs.all().len()).contains(&EARLY_RUNS) || runs.rows() == sides[1] * sides[2];
        if is_due && !options.trusts_labels {
            refuse_shading(runs, ids, options)?;
        }
        Ok(())
    })?;

    let RowReader { coding, marker, .. } = reader;
    let background = options
        .background
        .as_deref()
        .unwrap_or(&[Value::Integer(0)]);
    let is_background =
        |id| id == MISSING || background.iter().any(|&value| coding.is_named(id, value));
    let finish = |builder: LabelBuilder| turn(builder.finish(is_background), raster.orientation);
    Ok(Scanned {
        images: builders.into_iter().map(finish).collect(),
        coding,
        marker,
    })
}

struct RowReader {
    coding: IdCoding,
    no_data: Option<Value>,
    marker: Option<Marker>,
}

impl RowReader {
    fn new(raster: &Raster<'_>, has_gaps: bool) -> Self {
        Self {
            coding: IdCoding {
                layout: raster.layout.clone(),
                inverted_white: raster.inverted_white,
                rounding: raster.rounding,
            },
            no_data: raster.no_data,
            marker: raster
                .no_data
                .map(Marker::NoData)
                .or(has_gaps.then_some(Marker::Mask)),
        }
    }

    /// Adds `row`, of which the pixels in one row of a mask may be missing.
    fn read(
        &mut self,
        row: &[u8],
        gaps: Option<(&Mask, usize)>,
        builder: &mut LabelBuilder,
    ) -> Result<()> {
        let size = self.coding.layout.size();
        let width = row.len() / size;
        let mut start = 0;
        for gap in gaps
            .into_iter()
            .flat_map(|(mask, y)| mask.runs(y))
            .chain(std::iter::once(width..width))
        {
            for run in runs(&row[start * size..gap.start * size], size) {
                builder.push(start + run.columns.end, self.id_of(run.pixel)?);
            }
            if !gap.is_empty() {
                builder.push(gap.end, MISSING);
            }
            start = gap.end;
        }
        Ok(())
    }

    #[inline]
    fn id_of(&mut self, bytes: &[u8]) -> Result<i128> {
        let layout = &self.coding.layout;
        if self
            .no_data
            .is_some_and(|no_data| has_no_data(layout, bytes, no_data))
        {
            return Ok(MISSING);
        }
        // A palette's transparency is only how it is shown.
        if layout.depth.kind() == 'f' || layout.channels.has_alpha() || layout.key.is_some() {
            let pixel = layout.decode(bytes);
            if pixel.is_nan() || pixel.alpha == 0.0 {
                self.marker.get_or_insert_with(|| {
                    if pixel.is_nan() {
                        Marker::Nan
                    } else {
                        Marker::Transparent(bytes.to_vec())
                    }
                });
                return Ok(MISSING);
            }
        }
        self.coding.id_of(bytes)
    }
}

/// The image as it is seen.
fn turn(stored: LabelImage, turning: Orientation) -> LabelImage {
    if orientation::is_upright(turning) {
        return stored;
    }
    let [width, height, depth] = stored.sides();
    let [reverses_x, reverses_y] = orientation::reverses(turning);
    let transposes = orientation::transposes(turning);
    let sides = if transposes {
        [height, width, depth]
    } else {
        [width, height, depth]
    };
    let mut seen = RunImage::new(sides, stored.is_volume());
    for row in 0..sides[1] * depth {
        let [line, z] = seen.place_of(row);
        for column in 0..sides[0] {
            let [x, y] = if transposes {
                [line, column]
            } else {
                [column, line]
            };
            let x = if reverses_x { width - 1 - x } else { x };
            let y = if reverses_y { height - 1 - y } else { y };
            seen.push(column + 1, stored.runs.get([x, y, z]));
        }
    }
    stored.with_runs(seen)
}

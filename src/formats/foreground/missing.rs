//! Finding a file's missing pixels, which are neither foreground nor evidence for any rule.

use super::histogram::Histogram;
use super::view::{Carrier, View};
use crate::formats::error::Result;
use crate::formats::options::{ReadOptions, Value};
use crate::formats::pixels::layout::{Channels, Layout, Pixel};
use crate::formats::pixels::marker::{Marker, Missing, has_no_data};
use crate::formats::pixels::raster::{Raster, runs};
use crate::image::mask::Mask;

/// The missing pixels, and the values that could stand in for them.
pub struct Located {
    pub missing: Missing,
    /// The darkest pixel that is not missing, if there is one.
    pub darkest: Option<Vec<u8>>,
    /// Whether the first missing pixel holds zero, as a background does.
    pub is_zero: bool,
}

/// The values that mean "missing" in one file.
struct Signs {
    no_data: Option<Value>,
    nan: bool,
    transparency: bool,
}

impl Signs {
    fn of(raster: &Raster<'_>, histogram: &Histogram, options: &ReadOptions) -> Self {
        // A histogram that stopped early has not seen every value.
        let may_have_nan = histogram.pixels().any(Pixel::is_nan)
            || (!histogram.complete && raster.layout.depth.kind() == 'f');
        // Where only alpha varies it is the picture, unless it marks the extent of a map's empty
        // band.
        let layout = &raster.layout;
        let is_validity = || match View::new(layout.clone(), histogram).carrier {
            Carrier::Both => true,
            Carrier::Alpha => {
                layout.channels == Channels::GreyAlpha && histogram.pixels().all(Pixel::is_black)
            }
            Carrier::Colour | Carrier::Index => false,
        };
        // GDAL stores the no-data value of a grey PNG as its transparent level.
        let has_key = layout.key.is_some() && layout.channels == Channels::Grey;
        Self {
            no_data: raster.no_data,
            nan: may_have_nan && !options.names_nan(),
            transparency: (raster.is_georeferenced || has_key) && is_validity(),
        }
    }

    /// What marks the pixel in `bytes` as missing, if anything does.
    fn marker(&self, layout: &Layout, bytes: &[u8], pixel: &Pixel) -> Option<Marker> {
        if let Some(no_data) = self.no_data
            && has_no_data(layout, bytes, no_data)
        {
            Some(Marker::NoData(no_data))
        } else if self.nan && pixel.is_nan() {
            Some(Marker::Nan)
        } else if self.transparency && pixel.alpha == 0.0 {
            Some(Marker::Transparent(bytes.to_vec()))
        } else {
            None
        }
    }
}

/// The missing data of `raster`, whose values are counted in `histogram`. `None` if it neither has
/// nor declares any.
pub fn locate(
    raster: &mut Raster<'_>,
    histogram: &Histogram,
    options: &ReadOptions,
) -> Result<Option<Located>> {
    let signs = Signs::of(raster, histogram, options);
    let gaps = raster.gaps.take();
    if signs.no_data.is_none() && !signs.nan && !signs.transparency && gaps.is_none() {
        return Ok(None);
    }
    let has_validity_mask = gaps.as_ref().is_some_and(|gaps| gaps.are_declared);
    let mut masks = gaps.map_or_else(|| raster.shape.blank(), |gaps| gaps.masks);

    let layout = raster.layout.clone();
    let mut marker = signs.no_data.map(Marker::NoData);
    let mut darkest: Option<(f64, Vec<u8>)> = None;
    let mut is_zero = None;
    raster.scan(|slice, y, row| {
        for run in runs(row, layout.size()) {
            let pixel = layout.decode(run.pixel);
            if let Some(found) = signs.marker(&layout, run.pixel, &pixel) {
                masks[slice].fill(y, run.columns.clone(), true);
                marker.get_or_insert(found);
            }
            let level = pixel.brightness();
            if masks[slice].count_in(run.columns.clone(), y..y + 1) == run.columns.len() as u64 {
                is_zero.get_or_insert_with(|| run.pixel.iter().all(|&byte| byte == 0));
            } else if darkest.as_ref().is_none_or(|(least, _)| level < *least) {
                darkest = Some((level, run.pixel.to_vec()));
            }
        }
        Ok(())
    })?;

    if masks.iter().all(|mask| mask.count() == 0) {
        masks.clear();
    }
    let marker = match marker {
        Some(marker) => marker,
        None if has_validity_mask => Marker::Mask,
        None => Marker::Unmarked,
    };
    Ok(Some(Located {
        missing: Missing {
            masks,
            marker,
            layout,
        },
        darkest: darkest.map(|(_, bytes)| bytes),
        is_zero: is_zero == Some(true),
    }))
}

/// Takes the `missing` pixels out of `mask`.
pub fn clear(mask: &mut Mask, missing: &Mask) {
    for y in 0..mask.height() {
        for (word, gone) in mask.row_mut(y).iter_mut().zip(missing.row(y)) {
            *word &= !gone;
        }
    }
}

//! Label images from an array in memory.

use super::scan::scan;
use crate::base::error::Error;
use crate::formats::array::{Sample, raster_of};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::stacking::Stacking;
use crate::image::labels::image::LabelImage;

/// The label images that lie end to end in `samples`, by the rules of
/// [`read_labels`](crate::formats::read_labels). With a `depth` they are volumes. Floats must be
/// whole numbers or NaN, which becomes
/// [`LabelSource::MISSING`](crate::formats::LabelSource::MISSING).
///
/// # Errors
/// [`Error::InvalidMask`] if the samples are not a whole number of images, or are not labels.
pub fn labels_in<T: Sample>(
    samples: &[T],
    width: usize,
    height: usize,
    depth: Option<usize>,
    options: &ReadOptions,
) -> Result<Vec<LabelImage>, Error> {
    let raster = raster_of(samples, width, height, options)?;
    if depth.is_some_and(|depth| !raster.shape.slices.is_multiple_of(depth)) {
        return Err(Error::InvalidMask(
            "the samples are not a whole number of volumes".to_owned(),
        ));
    }
    let stacking = depth.map(|depth| Stacking { depth, stride: 1 });
    let scanned =
        scan(raster, stacking, options).map_err(|fault| Error::InvalidMask(fault.to_string()))?;
    Ok(scanned.images)
}

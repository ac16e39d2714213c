//! Telling whole numbers with rounding errors from real numbers.
//!
//! Resampling leaves a mask's zeros at 1e-15, and nibabel stores a label 2 as 1.99997 to fit an
//! integer type. Such values are taken as whole only if all of a file's are so near to whole.

use super::histogram::Histogram;
use crate::formats::error::{Fault, Result};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::raster::{Raster, runs};

/// The error of a few operations in single precision, as a share of the file's largest value. So a
/// file of tiny values alone has next to no allowance, and keeps them.
const RELATIVE_ERROR: f64 = 4e-6;
/// The most that arithmetic is ever allowed, however large the values.
const MOST_ARITHMETIC_ERROR: f64 = 0.01;
/// The most that storage is ever allowed. Coarser steps make real fractions look like errors.
const MOST_ERROR: f64 = 0.125;

/// Whether `raster`, whose values are counted in `histogram`, has rounding errors and nothing
/// worse.
pub fn is_noisy(
    raster: &mut Raster<'_>,
    histogram: &Histogram,
    options: &ReadOptions,
) -> Result<bool> {
    let layout = raster.layout.clone();
    let error = |value: f64| (value - value.round()).abs();
    let errors = || histogram.pixels().flat_map(|pixel| pixel.colour).map(error);
    // Whoever names a fraction means the values as they are stored.
    if !matches!(layout.depth, Depth::F32 | Depth::F64)
        || options.names_fraction()
        || !errors().any(|error| error > 0.0)
        || errors().any(|error| error > MOST_ERROR)
    {
        return Ok(false);
    }

    // The histogram may have stopped early, since noise makes every value different.
    let mut largest = 0.0_f64;
    let mut worst = 0.0_f64;
    let scanned = raster.scan(|_, _, row| {
        for run in runs(row, layout.depth.size()) {
            let value = layout.depth.get(run.pixel).value;
            if value.is_finite() {
                largest = largest.max(value.abs());
                worst = worst.max(error(value));
            }
        }
        if worst > MOST_ERROR {
            Err(Fault::Stopped)
        } else {
            Ok(())
        }
    });
    match scanned {
        Ok(()) => {
            let of_storage = if raster.rounding <= MOST_ERROR {
                raster.rounding
            } else {
                0.0
            };
            let of_arithmetic = (RELATIVE_ERROR * largest).min(MOST_ARITHMETIC_ERROR);
            Ok(worst <= of_storage + of_arithmetic && largest > MOST_ERROR)
        }
        Err(Fault::Stopped) => Ok(false),
        Err(fault) => Err(fault),
    }
}

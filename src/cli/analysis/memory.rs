//! What measuring a mask will need of memory.

use std::path::Path;

use crate::base::memory::Promise;
use crate::base::tuning::memory::{MASK_RUN, MEASURED_PIXEL};
use crate::cli::failure::Failure;
use crate::image::mask::Mask;
use crate::pipeline::memory::promise_for_runs;

/// For a `mask` of the file `path`. Above so many `dense_pixels`, nothing is held for each pixel.
pub fn promise_for_measuring(
    mask: &Mask,
    dense_pixels: u64,
    path: &Path,
) -> Result<Promise, Failure> {
    let for_pixels = |pixels| match pixels <= dense_pixels {
        true => pixels * MEASURED_PIXEL,
        false => pixels / 2,
    };
    promise_for_runs(mask, MASK_RUN, for_pixels).map_err(|error| Failure::from(error).about(path))
}

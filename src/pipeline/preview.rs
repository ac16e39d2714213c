//! Running the baseline that a preview shows beside a result.

use super::labels::downsample_labels;
use super::masks::downsample;
use super::memory::{promise_for_comparing, promise_in_place};
use super::small_regions::without_small_regions;
use crate::base::error::Error;
use crate::formats::preview::Preview;
use crate::formats::preview::labels::Shown;
use crate::image::labels::image::LabelImage;
use crate::image::mask::Mask;
use crate::options::choices::Keep;
use crate::options::labels::{LabelMethod, LabelOptions};
use crate::options::method::Method;
use crate::options::settings::Options;
use crate::result::shrunk::Shrunk;
use crate::verify::in_place::measure::check_in_place;
use crate::verify::labels::compare::check_labels;

const POOLING: &str = "Mode pooling";

impl Preview {
    /// Adds a row for `shrunk`, which `options` made from `mask`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if `shrunk` was made from a mask of another size, or at another
    /// scale.
    pub fn add(&mut self, mask: &Mask, options: &Options, shrunk: &Shrunk) -> Result<(), Error> {
        let shared = &options.shared;
        let averaging = Options::at(shared.scale)
            .method(Method::Average)
            .anchor(shared.anchor)
            .border(shared.border)
            .connectivity(shared.connectivity);
        let average = downsample(mask, &averaging)?;
        if average.grid != shrunk.grid || shrunk.mask.sides() != average.grid.size() {
            return Err(misfit("mask"));
        }
        self.draw_masks(mask, options, &average, shrunk);
        Ok(())
    }

    /// Adds a row for `small`, which `options` made from the label image `image`, with mode pooling
    /// in the middle. What each breaks of the promise that was asked for is circled.
    /// A volume gets three rows, one for each axis that it is seen along.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if `small` does not have the size that `options` give.
    pub fn add_labels(
        &mut self,
        image: &LabelImage,
        options: &LabelOptions,
        small: &LabelImage,
    ) -> Result<(), Error> {
        let shared = &options.shared;
        let pooled = downsample_labels(image, &options.clone().method(LabelMethod::Mode))?;
        if small.sides() != pooled.grid.size() || small.is_volume() != image.is_volume() {
            return Err(misfit("image"));
        }
        let name = match options.method {
            LabelMethod::Deform => "toposhrink",
            baseline => baseline.name(),
        };
        let grid = &pooled.grid;
        let (keep, connectivity) = (shared.keep, shared.connectivity);
        // What the minimum area has removed is no loss of either.
        let (cleaned, _) = without_small_regions(image, shared);
        let (_memory, shown) = if keep == Keep::All {
            let memory = promise_for_comparing(image, connectivity)?;
            let found = check_labels(&cleaned, small, shared.border, connectivity)?;
            let mode = Shown::whole(POOLING, &pooled.image, &pooled.comparison);
            (memory, [mode, Shown::whole(name, small, &found)])
        } else {
            let memory = promise_in_place(image, &grid.inner, Keep::Objects, connectivity)?;
            let show = |name, small| -> Result<_, Error> {
                let kept = check_in_place(&cleaned, small, grid, keep, connectivity)?;
                Ok(Shown::in_place(name, [&cleaned, small], &kept))
            };
            (memory, [show(POOLING, &pooled.image)?, show(name, small)?])
        };
        self.draw_labels(image, &grid.inner, shared, shown)
    }
}

fn misfit(noun: &str) -> Error {
    Error::InvalidOption(format!(
        "the result was not made from this {noun} at this scale"
    ))
}

//! What a call will need of memory, so that too large an image is an error and no abort.

use crate::base::error::Error;
use crate::base::memory::{self, Promise};
use crate::base::tuning::memory::{
    CELL, CELL_IN_PLACE, CHANGED_REGION, LABEL_RUN, LABELLING_RUN, MASK_RUN, MASK_RUN_IN_REPAIR,
    NEGLIGIBLE_AT_WORST, REGION, REGION_IN_PLACE, RULE_RUN,
};
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::mask::Mask;
use crate::options::choices::{Connectivity, Keep};
use crate::options::labels::{LabelMethod, LabelOptions};
use crate::options::settings::Options;
use crate::topology::labels::regions::LabelRegions;

/// Promises the `need` of so many things as `count` finds. That takes a pass over the image, which
/// is spared where memory would suffice even for the `most` that there can be.
fn promise_for(
    need: impl Fn(u64) -> u64,
    most: u64,
    count: impl FnOnce() -> Result<u64, Error>,
) -> Result<Promise, Error> {
    let is_plentiful = need(most) < NEGLIGIBLE_AT_WORST || memory::is_free(need(most));
    memory::promise(need(if is_plentiful { 0 } else { count()? }))
}

/// For shrinking `mask` and verifying the result.
pub(crate) fn promise_for_mask(mask: &Mask, options: &Options) -> Result<Promise, Error> {
    let for_a_run = if options.shared.allow_loss || options.shared.within.is_some() {
        MASK_RUN_IN_REPAIR
    } else {
        MASK_RUN
    };
    // There are up to two more masks of its size, of a bit for each pixel.
    promise_for_runs(mask, for_a_run, |pixels| pixels / 4)
}

/// For work on `mask` that takes so much for each run, and `for_pixels` besides.
pub(crate) fn promise_for_runs(
    mask: &Mask,
    for_a_run: u64,
    for_pixels: impl Fn(u64) -> u64,
) -> Result<Promise, Error> {
    let pixels = mask.width() as u64 * mask.height() as u64;
    let need = |runs| for_pixels(pixels) + runs * for_a_run;
    let runs_in = |y| 2 * mask.runs(y).count() as u64 + 1;
    promise_for(need, pixels, || Ok((0..mask.height()).map(runs_in).sum()))
}

/// For shrinking `image` on `grid` and verifying the result.
pub(crate) fn promise_for_labels(
    image: &LabelImage,
    grid: &Grid,
    options: &LabelOptions,
) -> Result<Promise, Error> {
    let allow_loss = options.shared.allow_loss;
    if options.shared.keep != Keep::All {
        return promise_in_place(
            image,
            grid,
            options.shared.keep,
            options.shared.connectivity,
        );
    }
    if options.method != LabelMethod::Deform {
        return promise_for_comparing(image, options.shared.connectivity);
    }
    let for_a_region = if allow_loss { CHANGED_REGION } else { REGION };
    let cells: u64 = grid.size().iter().map(|&side| side as u64).product();
    let rules = u64::from(options.shared.min_area > 1) + u64::from(options.shared.within.is_some());
    let for_rules = rules * RULE_RUN * image.runs.all().len() as u64;
    let besides = |regions: u64| {
        let bytes = match regions {
            ..=0xff => 1,
            0x100..=0xffff => 2,
            _ => 4,
        };
        // After a pass that forces, half the pixels are held again in four bytes each.
        image.runs.pixels() * (bytes + 2 * u64::from(allow_loss)) + cells * CELL + for_rules
    };
    let for_regions = for_a_region[usize::from(image.is_volume())];
    promise_for_regions(image, options.shared.connectivity, |regions| {
        regions * for_regions + besides(regions)
    })
}

/// For listing what another image has changed of `image`.
pub(crate) fn promise_for_comparing(
    image: &LabelImage,
    connectivity: Connectivity,
) -> Result<Promise, Error> {
    let for_a_region = CHANGED_REGION[usize::from(image.is_volume())];
    promise_for_regions(image, connectivity, |regions| regions * for_a_region)
}

/// For shrinking `image` in place, or for measuring what another has kept so.
pub(crate) fn promise_in_place(
    image: &LabelImage,
    grid: &Grid,
    keep: Keep,
    connectivity: Connectivity,
) -> Result<Promise, Error> {
    let cells: u64 = grid.size().iter().map(|&side| side as u64).product();
    let besides = |regions| regions * REGION_IN_PLACE + cells * CELL_IN_PLACE;
    if keep == Keep::Ids {
        let runs = image.runs.all().len() as u64;
        return memory::promise(runs * LABEL_RUN + besides(image.labels().len() as u64));
    }
    promise_for_regions(image, connectivity, besides)
}

fn promise_for_regions(
    image: &LabelImage,
    connectivity: Connectivity,
    besides: impl Fn(u64) -> u64,
) -> Result<Promise, Error> {
    let runs = image.runs.all().len() as u64;
    let need = |regions| runs * LABEL_RUN + besides(regions);
    promise_for(need, runs, || {
        let _promise = memory::promise(runs * LABELLING_RUN)?;
        let regions = LabelRegions::of(image, connectivity == Connectivity::Eight);
        Ok(regions.labels.len() as u64)
    })
}

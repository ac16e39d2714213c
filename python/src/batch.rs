//! The images of a batch, side by side. Threads last for one call, so a forked process inherits
//! none.

use std::sync::atomic::{AtomicUsize, Ordering};

use pyo3::prelude::*;
use toposhrink::internal::{share, threads};
use toposhrink::{Cancel, Error, Mask, Shortfall, Shrunk};

use crate::failure::failure;
use crate::interrupt;
use crate::keywords::Keywords;

/// Shrinks every mask and returns what `keep` takes of each result, or raises the first failure in
/// order.
pub fn shrink<T: Send>(
    py: Python<'_>,
    masks: &[Mask],
    keywords: &Keywords<'_>,
    keep: fn(Shrunk) -> T,
) -> PyResult<Vec<T>> {
    let options = keywords.options()?;
    solve_each(py, masks, keywords, |mask, threads, cancel| {
        toposhrink::downsample(
            mask,
            &options.clone().threads(threads).cancel(cancel.clone()),
        )
        .map(keep)
    })
}

/// The same for any images. `solve` is given one, the threads that it may use, and the flag that
/// ends it.
pub fn solve_each<I: Sync, T: Send>(
    py: Python<'_>,
    images: &[I],
    keywords: &Keywords<'_>,
    solve: impl Fn(&I, usize, &Cancel) -> Result<T, Error> + Sync,
) -> PyResult<Vec<T>> {
    // Threads go to the images first, and any that are left over to the work within each.
    let mut workers = 1;
    let mut within = keywords.threads()?;
    if images.len() > 1 {
        workers = threads(within);
        within = (workers / images.len()).max(1);
    }

    let work = |cancel: &Cancel| {
        until_failure(images, workers, |image| {
            if cancel.is_cancelled() {
                return Err(Error::Unknown(Shortfall::Cancelled));
            }
            solve(image, within, cancel)
        })
    };
    let results = if images.len() == 1 {
        interrupt::one_search(py, work)?
    } else {
        interrupt::many_searches(py, work)?
    };
    results
        .into_iter()
        .enumerate()
        .map(|(position, result)| result.map_err(|error| failure(position, error)))
        .collect()
}

/// An image of the batch, with its result once there is one.
struct BatchItem<T> {
    position: usize,
    result: Option<Result<T, Error>>,
}

/// The results in order, at least as far as the first failure. Nothing is started after a failure.
fn until_failure<I: Sync, T: Send>(
    images: &[I],
    workers: usize,
    work: impl Fn(&I) -> Result<T, Error> + Sync,
) -> Vec<Result<T, Error>> {
    let mut items: Vec<_> = (0..images.len())
        .map(|position| BatchItem {
            position,
            result: None,
        })
        .collect();

    // An item may be taken up before a later one fails, and get here only afterwards. It must still
    // run, as it may be the first failure in order. So this is a position, and not a flag.
    let first_failure = AtomicUsize::new(usize::MAX);
    share(&mut items, workers, |item| {
        if item.position > first_failure.load(Ordering::Relaxed) {
            return;
        }
        let result = work(&images[item.position]);
        if result.is_err() {
            first_failure.fetch_min(item.position, Ordering::Relaxed);
        }
        item.result = Some(result);
    });

    items.into_iter().map_while(|item| item.result).collect()
}

//! The images of a batch, side by side. Threads last for one call, so a forked process inherits
//! none.

use std::sync::atomic::{AtomicUsize, Ordering};

use pyo3::prelude::*;
use toposhrink::internal::{share, threads};
use toposhrink::{Cancel, Error, Mask, Options, Shortfall, Shrunk};

use crate::failure::failure;
use crate::interrupt;
use crate::keywords::Keywords;

/// How the threads of one call are shared. They go to the images first, and any that are left over
/// to the work within each.
#[derive(Clone, Copy)]
pub struct Batch {
    images: usize,
    workers: usize,
    threads_each: usize,
}

impl Batch {
    pub fn new(images: usize, keywords: &Keywords<'_>) -> PyResult<Self> {
        let allowed = keywords.threads()?;
        if images <= 1 {
            return Ok(Self {
                images,
                workers: 1,
                threads_each: allowed,
            });
        }
        let workers = threads(allowed);
        Ok(Self {
            images,
            workers,
            threads_each: (workers / images).max(1),
        })
    }

    /// Runs `work` without the GIL, until a signal's handler raises.
    pub fn run<T: Send>(self, py: Python<'_>, work: impl Fn(&Cancel) -> T + Sync) -> PyResult<T> {
        if self.images == 1 {
            interrupt::one_search(py, work)
        } else {
            interrupt::many_searches(py, work)
        }
    }

    /// What `solve` gives for each image, or the first failure in order. It is given an image and
    /// the threads that it may use.
    pub fn solve_each<I: Sync, T: Send>(
        self,
        images: &[I],
        cancel: &Cancel,
        solve: impl Fn(&I, usize) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Failed> {
        let results = until_failure(images, self.workers, |image| {
            if cancel.is_cancelled() {
                return Err(Error::Unknown(Shortfall::Cancelled));
            }
            solve(image, self.threads_each)
        });
        let numbered = results.into_iter().enumerate();
        numbered
            .map(|(position, result)| result.map_err(|error| Failed { position, error }))
            .collect()
    }

    /// Shrinks every mask, and returns what `keep` takes of each result.
    pub fn shrink<T: Send>(
        self,
        masks: &[Mask],
        options: &Options,
        cancel: &Cancel,
        keep: fn(Shrunk) -> T,
    ) -> Result<Vec<T>, Failed> {
        self.solve_each(masks, cancel, |mask, threads| {
            let options = options.clone().threads(threads).cancel(cancel.clone());
            toposhrink::downsample(mask, &options).map(keep)
        })
    }
}

/// An image that gave no result.
pub struct Failed {
    position: usize,
    error: Error,
}

impl From<Failed> for PyErr {
    fn from(failed: Failed) -> Self {
        failure(failed.position, failed.error)
    }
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

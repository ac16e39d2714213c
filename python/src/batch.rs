//! The images of a batch, side by side. Threads last for one call, so a forked process inherits
//! none.

use std::num::NonZero;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use pyo3::prelude::*;
use toposhrink::{Cancel, Error, Mask, Shortfall, Shrunk};

use crate::failure::failure;
use crate::interrupt;
use crate::keywords::Keywords;

/// Shrinks every mask and returns what `keep` takes of each result, or raises the first failure in
/// order.
pub fn shrink<T: Send + Sync>(
    py: Python<'_>,
    masks: &[Mask],
    keywords: &Keywords<'_>,
    keep: fn(Shrunk) -> T,
) -> PyResult<Vec<T>> {
    let mut options = keywords.options()?;
    let mut threads = keywords.threads()?;
    if masks.len() > 1 {
        if threads == 0 {
            threads = thread::available_parallelism().map_or(1, NonZero::get);
        }
        options = options.threads((threads / masks.len()).max(1));
    }
    let work = |cancel: &Cancel| {
        let options = options.clone().cancel(cancel.clone());
        until_failure(masks, threads, |mask| match cancel.is_cancelled() {
            true => Err(Error::Unknown(Shortfall::Cancelled)),
            false => toposhrink::downsample(mask, &options).map(keep),
        })
    };
    let results = if masks.len() == 1 {
        interrupt::one_search(py, work)
    } else {
        interrupt::many_searches(py, work)
    }?;
    results
        .into_iter()
        .enumerate()
        .map(|(at, result)| result.map_err(|error| failure(at, error)))
        .collect()
}

/// The results in order, at least as far as the first failure. Nothing is started after a failure.
fn until_failure<T: Send + Sync>(
    masks: &[Mask],
    threads: usize,
    work: impl Fn(&Mask) -> Result<T, Error> + Sync,
) -> Vec<Result<T, Error>> {
    let results: Vec<OnceLock<_>> = masks.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let drain = || {
        loop {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(mask) = masks.get(at) else { return };
            if results[at].get_or_init(|| work(mask)).is_err() {
                next.fetch_max(masks.len(), Ordering::Relaxed);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads.min(masks.len()) {
            // If the system refuses a thread, the others take its share.
            _ = thread::Builder::new().spawn_scoped(scope, drain);
        }
        drain();
    });
    results
        .into_iter()
        .map_while(OnceLock::into_inner)
        .collect()
}

//! Sharing work among scoped threads. Threads last for one call, so a small call pays nothing to
//! start and a forked process inherits no dead workers.

use std::num::NonZero;
use std::panic::resume_unwind;
use std::sync::{Mutex, PoisonError};
use std::thread;

/// The threads that a setting of `requested` stands for; 0 means one on each core.
#[must_use]
pub fn threads(requested: usize) -> usize {
    match requested {
        0 => thread::available_parallelism().map_or(1, NonZero::get),
        _ => requested,
    }
}

/// Calls `work` on every item, on up to `threads` threads. Items are started in order.
pub fn share<T: Send>(items: &mut [T], threads: usize, work: impl Fn(&mut T) + Sync) {
    share_with_scratch(items, threads, |item, (): &mut ()| work(item));
}

/// [`share`], where each thread has scratch space of its own.
pub(crate) fn share_with_scratch<T: Send, S: Default>(
    items: &mut [T],
    threads: usize,
    work: impl Fn(&mut T, &mut S) + Sync,
) {
    let helpers = threads.min(items.len()).saturating_sub(1);
    let queue = Mutex::new(items.iter_mut());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || {
        let mut scratch = S::default();
        while let Some(item) = next() {
            work(item, &mut scratch);
        }
    };
    if helpers == 0 {
        return drain();
    }
    thread::scope(|scope| {
        for _ in 0..helpers {
            // If the system refuses a thread, the others take its share.
            _ = thread::Builder::new().spawn_scoped(scope, drain);
        }
        drain();
    });
}

/// Runs both jobs, side by side if `together`.
pub(crate) fn join<A: Send, B: Send>(
    together: bool,
    a: impl Fn() -> A + Sync,
    b: impl FnOnce() -> B,
) -> (A, B) {
    if !together {
        return (a(), b());
    }
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, &a);
        let second = b();
        let first = match helper {
            Ok(helper) => helper.join().unwrap_or_else(|panic| resume_unwind(panic)),
            Err(_refused) => a(),
        };
        (first, second)
    })
}

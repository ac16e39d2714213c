//! Sharing work among scoped threads. There is no pool, so a small call pays nothing to start and
//! a forked process inherits no dead workers.

use std::num::NonZero;
use std::sync::{Mutex, PoisonError};
use std::thread;

/// The threads that a setting of `requested` stands for; 0 means one on each core.
pub(crate) fn threads(requested: usize) -> usize {
    if requested > 0 { requested } else { thread::available_parallelism().map_or(1, NonZero::get) }
}

/// Calls `work` on every item, on up to `threads` threads that each have their own scratch space.
pub(crate) fn for_each<T: Send, S: Default>(items: &mut [T], threads: usize, work: impl Fn(&mut T, &mut S) + Sync) {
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
pub(crate) fn join<A: Send, B: Send>(together: bool, a: impl Fn() -> A + Sync, b: impl FnOnce() -> B) -> (A, B) {
    if !together {
        return (a(), b());
    }
    thread::scope(|scope| {
        let other = thread::Builder::new().spawn_scoped(scope, &a);
        let second = b();
        (
            other.map_or_else(|_| a(), |other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
            second,
        )
    })
}

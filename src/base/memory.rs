//! Finding out that memory will not suffice, while that can still be an error.
//!
//! An allocation that fails ends the process. So each step whose memory grows with the image first
//! asks here whether the system would grant that much. Asking touches no page, and costs a system
//! call. A system that grants more than it has, and later kills the process, cannot be told apart.

use std::hint::black_box;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use super::error::Error;
use super::tuning::memory::{NEGLIGIBLE, PIECE, SPARE};

static PROMISES: Mutex<Promises> = Mutex::new(Promises {
    held: Vec::new(),
    waiting: Vec::new(),
});
static RELEASED: Condvar = Condvar::new();

struct Promises {
    /// What each step that is running expects to need.
    held: Vec<(ThreadId, u64)>,
    /// The threads that wait for another's step to end.
    waiting: Vec<ThreadId>,
}

impl Promises {
    fn lock() -> MutexGuard<'static, Self> {
        PROMISES.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the system would grant so many `bytes` besides all that is promised.
    fn have_room_for(&self, bytes: u64) -> bool {
        let promised = self.held.iter().map(|&(_, bytes)| bytes);
        let all = promised.chain([bytes]).fold(SPARE, u64::saturating_add);
        // A system with no limit still refuses one request for more than all its memory. An estimate
        // may be that high for an image that fits, so it is asked for in pieces.
        let pieces = (0..all).step_by(PIECE as usize);
        let granted: Option<Vec<_>> = pieces.map(|start| ask(PIECE.min(all - start))).collect();
        granted.is_some()
    }
}

/// Keeps other threads from counting on the same memory, until it is dropped.
#[must_use]
pub(crate) struct Promise(Option<(ThreadId, u64)>);

impl Drop for Promise {
    fn drop(&mut self) {
        let Some(own) = self.0 else {
            return;
        };
        let mut promises = Promises::lock();
        if let Some(place) = promises.held.iter().position(|&held| held == own) {
            promises.held.swap_remove(place);
        }
        RELEASED.notify_all();
    }
}

/// Whether so many `bytes` could be promised at once.
pub(crate) fn is_free(bytes: u64) -> bool {
    Promises::lock().have_room_for(bytes)
}

/// Promises a step about so many `bytes`, in allocations of any size. Where memory is short, steps
/// take turns, so a step that holds a promise must not wait for another thread that asks for one.
pub(crate) fn promise(bytes: u64) -> Result<Promise, Error> {
    if bytes < NEGLIGIBLE {
        return Ok(Promise(None));
    }
    let own = thread::current().id();
    let mut promises = Promises::lock();
    while !promises.have_room_for(bytes) {
        let will_end = |&(holder, _): &_| holder != own && !promises.waiting.contains(&holder);
        if !promises.held.iter().any(will_end) {
            return Err(Error::OutOfMemory { bytes });
        }
        promises.waiting.push(own);
        promises = RELEASED
            .wait(promises)
            .unwrap_or_else(PoisonError::into_inner);
        promises.waiting.retain(|&thread| thread != own);
    }
    promises.held.push((own, bytes));
    Ok(Promise(Some((own, bytes))))
}

/// Checks that one allocation of so many `bytes`, which is about to be made, will succeed.
#[cfg(feature = "formats")]
pub(crate) fn check(bytes: u64) -> Result<(), Error> {
    if bytes < NEGLIGIBLE {
        return Ok(());
    }
    let _promise = promise(bytes)?;
    ask(bytes).map(drop).ok_or(Error::OutOfMemory { bytes })
}

/// So many zero bytes.
#[cfg(feature = "formats")]
pub(crate) fn zeros(length: usize) -> Result<Vec<u8>, Error> {
    check(length as u64)?;
    Ok(vec![0; length])
}

fn ask(bytes: u64) -> Option<Vec<u8>> {
    let mut room = Vec::new();
    room.try_reserve_exact(bytes.try_into().ok()?).ok()?;
    // An allocation that is never used could be optimised away, and would then always succeed.
    Some(black_box(room))
}

/// Watches something that grows to a size that is not known beforehand.
#[cfg(feature = "formats")]
#[derive(Default)]
pub(crate) struct Growth {
    next_check: u64,
}

#[cfg(feature = "formats")]
impl Growth {
    /// Fails unless what now takes so many `bytes` can grow by a quarter. A list that is full moves
    /// to twice its room.
    #[inline]
    pub fn reach(&mut self, bytes: u64) -> Result<(), Error> {
        if bytes < self.next_check {
            return Ok(());
        }
        self.next_check = bytes + bytes / 4;
        promise(2 * self.next_check).map(drop)
    }
}

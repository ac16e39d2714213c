//! Finding out that memory will not suffice, while that can still be an error.
//!
//! An allocation that fails ends the process. So each step whose memory grows with the image first
//! asks here whether the system would grant that much. Asking touches no page, and costs a system
//! call. A system that grants more than it has, and later kills the process, cannot be told apart.

use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering};

use super::error::Error;
use super::tuning::memory::{NEGLIGIBLE, PIECE, SPARE};

/// What the steps that are running, on any thread, expect to need.
static PROMISED: AtomicU64 = AtomicU64::new(0);

/// Keeps other threads from counting on the same memory, until it is dropped.
#[must_use]
pub(crate) struct Promise(u64);

impl Drop for Promise {
    fn drop(&mut self) {
        PROMISED.fetch_sub(self.0, Ordering::Relaxed);
    }
}

/// Promises a step about so many `bytes`, in allocations of any size.
pub(crate) fn promise(bytes: u64) -> Result<Promise, Error> {
    if bytes < NEGLIGIBLE {
        return Ok(Promise(0));
    }
    let to_others = PROMISED.fetch_add(bytes, Ordering::Relaxed);
    let promise = Promise(bytes);
    // A system with no limit still refuses one request for more than all its memory. An estimate
    // may be that high for an image that fits, so it is asked for in pieces.
    let all = bytes.saturating_add(to_others).saturating_add(SPARE);
    let pieces = (0..all).step_by(PIECE as usize);
    let granted: Option<Vec<_>> = pieces.map(|start| ask(PIECE.min(all - start))).collect();
    granted.map(|_| promise).ok_or(Error::OutOfMemory { bytes })
}

/// Checks that one allocation of so many `bytes`, which is about to be made, will succeed.
pub(crate) fn check(bytes: u64) -> Result<(), Error> {
    if bytes < NEGLIGIBLE {
        return Ok(());
    }
    let _whole = ask(bytes).ok_or(Error::OutOfMemory { bytes })?;
    promise(NEGLIGIBLE)
        .map(drop)
        .map_err(|_| Error::OutOfMemory { bytes })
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

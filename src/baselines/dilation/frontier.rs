//! A priority queue of moves that also watches the clock.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::error::Error;
use crate::base::stop::Stop;
use crate::baselines::checkpoint::checkpoint;

/// Moves between two looks at the clock.
const CLOCK_INTERVAL: u64 = 1 << 12;

/// The fields are in the order of their priority.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued<T> {
    worth: u64,
    serial: Reverse<u64>,
    item: T,
}

/// Moves that are worth something: the best first and, among equals, the oldest.
pub(super) struct Frontier<T> {
    heap: BinaryHeap<Queued<T>>,
    pushed: u64,
}

impl<T: Ord> Frontier<T> {
    pub fn new() -> Self {
        Self {
            heap: BinaryHeap::new(),
            pushed: 0,
        }
    }

    /// Adds `item`, unless it is worth nothing.
    pub fn push(&mut self, worth: u64, item: T) {
        if worth == 0 {
            return;
        }
        self.pushed += 1;
        let serial = Reverse(self.pushed);
        self.heap.push(Queued {
            worth,
            serial,
            item,
        });
    }

    /// The next move, or an error if work must end now.
    pub fn pop(&mut self, stop: &Stop) -> Result<Option<T>, Error> {
        let Some(next) = self.heap.pop() else {
            return Ok(None);
        };
        let Reverse(serial) = next.serial;
        if serial % CLOCK_INTERVAL == 0 {
            checkpoint(stop)?;
        }
        Ok(Some(next.item))
    }
}

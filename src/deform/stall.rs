//! Seeing that a search for room will not end well, before its work is spent.

use crate::base::tuning::deform::stall::{
    FEW_PAIRS, LEAST_SPAN, MARGIN, PATIENCE_DIVISOR, SPAN_DIVISOR,
};

/// Watches the stuck pairs of one pass.
pub struct Stall {
    /// The work of all passes, and that at which this one must end.
    quota: u64,
    limit: u64,
    /// The fewest pairs so far, and the work at which it got there.
    fewest: (usize, u64),
    /// The same when the span that is now being watched began.
    span: (usize, u64),
}

impl Stall {
    /// For a pass that starts with so many `pairs` after so much `work`.
    pub fn new(pairs: usize, work: u64, [quota, limit]: [u64; 2]) -> Self {
        Self {
            quota,
            limit,
            fewest: (pairs, work),
            span: (pairs, work),
        }
    }

    /// Whether it is time to give up, with so many `pairs` after so much `work`.
    pub fn is_hopeless(&mut self, pairs: usize, work: u64) -> bool {
        if pairs < self.fewest.0 {
            self.fewest = (pairs, work);
        }
        let (fewest, since) = self.fewest;
        // The last few come free by luck, at no rate to speak of.
        if fewest <= FEW_PAIRS {
            return work - since > (self.quota / PATIENCE_DIVISOR).max(LEAST_SPAN);
        }
        let (before, start) = self.span;
        if work - start < (self.quota / SPAN_DIVISOR).max(LEAST_SPAN) {
            return false;
        }
        self.span = (fewest, work);
        let spans_left = self.limit.saturating_sub(work) as f64 / (work - start) as f64;
        MARGIN * (before - fewest) as f64 * spans_left < fewest as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The millions of work after which it gives up on a search with so many `pairs` after each.
    fn end_of(pairs: impl Fn(u64) -> usize) -> Option<u64> {
        let mut stall = Stall::new(pairs(0), 0, [100_000_000; 2]);
        (1..95).find(|&work| stall.is_hopeless(pairs(work), work * 1_000_000))
    }

    #[test]
    fn only_a_search_that_would_not_finish_is_ended() {
        assert_eq!(end_of(|work| 1000 - 10 * work as usize), None);
        assert_eq!(end_of(|work| 1000 - work as usize), Some(10));
        assert_eq!(end_of(|work| 1000 - 40 * work.min(20) as usize), Some(30));
        assert_eq!(end_of(|_| 3), Some(34));
    }
}

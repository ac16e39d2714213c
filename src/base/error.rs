//! The ways in which a call gives no result.

use std::fmt;

use super::place::Stuck;
use super::region::Region;

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The pixels given do not make a mask.
    #[error("{0}")]
    InvalidMask(String),
    /// An option is out of range, or does not go with another.
    #[error("{0}")]
    InvalidOption(String),
    /// The size asked for would enlarge the mask.
    #[error(
        "the size {}x{} is above the input's {}x{}",
        requested.0, requested.1, input.0, input.1
    )]
    SizeAboveInput {
        /// The width and height asked for.
        requested: (usize, usize),
        /// The input's width and height.
        input: (usize, usize),
    },
    /// The problem is too large for the way in which it was asked to be solved.
    #[error("{0}")]
    TooLarge(String),
    /// The system would not grant the memory that the image needs.
    #[error("there is not enough memory: it needs about {} MB more", bytes.div_ceil(1_000_000))]
    OutOfMemory {
        /// About what the next step would have taken.
        bytes: u64,
    },
    /// It is proven that no valid result exists within the reach allowed.
    #[error("{0}")]
    Infeasible(Box<Infeasibility>),
    /// The search ended with neither a result nor a proof that there is none.
    #[error("no valid result was found, and none was ruled out: {0}")]
    Unknown(Shortfall),
    /// The engine for labels and volumes used up its effort, and these places still had no room.
    #[error("{0}")]
    Stuck(Box<Stuck>),
    /// The result that was found lies further below the bound than the [budget](crate::Options::budget)
    /// allows. A better one may exist.
    #[error(
        "the search ended at an IoU of {iou:.3} of a possible {bound:.3}, which is beyond the budget of {budget}"
    )]
    #[non_exhaustive]
    OverBudget {
        /// The IoU of that result.
        iou: f64,
        /// The best of any image of that size.
        bound: f64,
        /// As it was given.
        budget: f64,
    },
    /// The solver failed, or the verifier rejected its answer. This is a bug in toposhrink.
    #[error("internal error, please report it: {0}")]
    Internal(String),
}

/// What a search ran out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortfall {
    /// The bounded effort of a search that is not [`exact`](crate::Options::exact), or the moves
    /// open to a baseline.
    Effort,
    /// The [time limit](crate::Options::time_limit).
    TimeLimit,
    /// It was [cancelled](crate::Options::cancel).
    Cancelled,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Effort => "the search used up its effort",
            Self::TimeLimit => "the time limit was reached",
            Self::Cancelled => "the search was interrupted",
        })
    }
}

/// Why a mask cannot fit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Infeasibility {
    /// The regions that the proof involves, smallest first.
    pub regions: Vec<Region>,
    /// The count that proves it, in words, if the proof is by counting. No reach helps then.
    pub count: Option<String>,
    /// Whether a larger reach might help.
    pub reach_limited: bool,
}

impl fmt::Display for Infeasibility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 4;
        if let Some(count) = &self.count {
            return write!(f, "the topology cannot fit: {count}");
        }
        f.write_str(if self.reach_limited {
            "the topology cannot be kept within the reach"
        } else {
            "the topology cannot fit"
        })?;

        for (i, region) in self.regions.iter().take(SHOWN).enumerate() {
            write!(
                f,
                "{}{region}",
                if i == 0 { ": no room for " } else { ", " }
            )?;
        }
        match self.regions.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

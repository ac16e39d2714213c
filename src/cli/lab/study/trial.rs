//! What came of one configuration on one task.

use std::time::Duration;

use crate::base::error::Error;
use crate::base::statistics::Statistics;
use crate::options::variant::Solver;
use crate::result::shrunk::{Shrunk, Status};

/// By how much of a bound a value may exceed it through rounding alone.
const ROUNDING: f64 = 1e-12;

/// How good a result is, and the work that it took.
pub struct Solved {
    pub optimal: bool,
    pub value: f64,
    pub bound: f64,
    pub work: Statistics,
}

pub enum Ending {
    Solved(Solved),
    Infeasible,
    Unknown,
    /// The configuration cannot take the task, for this reason.
    Refused(String),
}

impl Ending {
    /// Its name, which heads the column that counts it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Solved(solved) if solved.optimal => "optimal",
            Self::Solved(_) => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
            Self::Refused(_) => "refused",
        }
    }

    /// Whether this is a result that `other` rules out.
    fn beats(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Solved(ours), Self::Solved(theirs)) => {
                ours.value > theirs.bound + theirs.bound.abs() * ROUNDING
            }
            (Self::Solved(_), Self::Infeasible) => true,
            _ => false,
        }
    }
}

pub struct Trial {
    pub ending: Ending,
    pub time: Duration,
    /// Whether its SAT solver says how many conflicts it met.
    pub counts_conflicts: bool,
}

impl Trial {
    pub fn new(result: Result<Shrunk, Error>, time: Duration, solver: Solver) -> Self {
        let ending = match result {
            Ok(small) => Ending::Solved(Solved {
                optimal: small.status == Status::Optimal,
                value: small.value,
                bound: small.bound,
                work: small.statistics,
            }),
            Err(Error::Infeasible(_)) => Ending::Infeasible,
            Err(Error::Unknown(_)) => Ending::Unknown,
            Err(error) => Ending::Refused(error.to_string()),
        };
        Self {
            ending,
            time,
            counts_conflicts: solver != Solver::Varisat,
        }
    }

    pub fn solved(&self) -> Option<&Solved> {
        match &self.ending {
            Ending::Solved(solved) => Some(solved),
            _ => None,
        }
    }

    /// Why it was refused, if it was.
    pub fn refusal(&self) -> Option<&str> {
        match &self.ending {
            Ending::Refused(why) => Some(why),
            _ => None,
        }
    }

    /// Whether one of the two trials found what the other ruled out.
    pub fn contradicts(&self, other: &Self) -> bool {
        self.ending.beats(&other.ending) || other.ending.beats(&self.ending)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trial(ending: Ending) -> Trial {
        Trial {
            ending,
            time: Duration::ZERO,
            counts_conflicts: true,
        }
    }

    fn answer(value: f64, bound: f64) -> Trial {
        trial(Ending::Solved(Solved {
            optimal: false,
            value,
            bound,
            work: Statistics::default(),
        }))
    }

    #[test]
    fn an_answer_contradicts_a_lower_bound_and_a_refutation() {
        assert!(answer(5.0, 5.0).contradicts(&answer(6.0, 9.0)));
        assert!(answer(6.0, 9.0).contradicts(&answer(5.0, 5.0)));
        assert!(trial(Ending::Infeasible).contradicts(&answer(1.0, 2.0)));

        assert!(!answer(5.0, 6.0).contradicts(&answer(6.0, 6.0)));
        assert!(!trial(Ending::Unknown).contradicts(&answer(1.0, 2.0)));
    }
}

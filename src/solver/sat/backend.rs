//! What the oracle asks of a SAT solver.

use rustsat::types::{Clause, Lit};

use crate::base::error::Error;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Sat,
    /// Assumptions that cannot all hold; none if the clauses alone are unsatisfiable.
    Unsat(Vec<Lit>),
    /// The conflict limit or the stop came first.
    Unknown,
}

/// What a solver has done so far. One that does not count leaves these at zero.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub conflicts: u64,
    /// Cache lines visited.
    pub ticks: u64,
}

pub(crate) trait Sat: Send {
    fn add(&mut self, clause: &Clause) -> Result<(), Error>;

    /// Solves under `assumptions`, giving up after `conflicts` if the solver can count them.
    fn solve(&mut self, assumptions: &[Lit], conflicts: u64) -> Result<Answer, Error>;

    /// The value of `literal` in the model of the last call, which was satisfiable.
    fn value(&self, literal: Lit) -> bool;

    /// Asks that `literal` be tried first.
    fn prefer(&mut self, literal: Lit) -> Result<(), Error>;

    fn counts(&self) -> Counts;
}

pub(crate) fn failure(cause: impl std::fmt::Display) -> Error {
    Error::Internal(format!("the SAT solver failed: {cause}"))
}

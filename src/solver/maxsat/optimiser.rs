//! What every MaxSAT search offers.

use rustsat::types::Lit;

use crate::base::error::Error;
use crate::solver::sat::oracle::Oracle;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// The cheapest model shown in this call is the cheapest there is.
    Optimal,
    Unsatisfiable,
    /// The work limit or the stop came first.
    Unfinished,
}

/// A MaxSAT search. Between calls its oracle may gain clauses and the search may gain costs.
pub(crate) trait Optimiser: Send {
    /// Makes a model in which `literal` is true cost `weight` more. Each variable is charged once.
    fn charge(&mut self, literal: Lit, weight: u64);

    /// Replaces all costs by these, and keeps what still holds of its reasoning. Returns `false` if
    /// it has added clauses that hold only for the old costs; the oracle is then of no more use.
    fn recharge(&mut self, _costs: &[(Lit, u64)], _oracle: &mut Oracle) -> Result<bool, Error> {
        Ok(false)
    }

    /// Searches until the oracle's work reaches `limit`. `on_model` is shown each model while the
    /// oracle holds it, and returns the least cost of any model that the caller knows of.
    fn minimise(
        &mut self,
        oracle: &mut Oracle,
        limit: u64,
        on_model: &mut dyn FnMut(&Oracle) -> u64,
    ) -> Result<Verdict, Error>;

    /// No model costs less.
    fn lower_bound(&self) -> u64;
}

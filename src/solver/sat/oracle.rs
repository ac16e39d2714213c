//! A SAT solver whose work is metered.

use rustsat::instances::ManageVars;
use rustsat::types::Lit;
use toposhrink_encodings::Formula;

use super::backend::{Answer, Sat};
#[cfg(feature = "cadical")]
use super::cadical;
use super::varisat;
use crate::base::error::Error;
use crate::base::statistics::Statistics;
use crate::base::stop::Stop;
use crate::options::variant::Solver;

/// A solver, the clauses waiting to go to it, and a count of its work.
pub(crate) struct Oracle {
    /// Clauses added here reach the solver at its next call.
    pub formula: Formula,
    solver: Box<dyn Sat>,
    has_budgets: bool,
    stop: Stop,
    clauses: u64,
    calls: u64,
    /// The work that the solver's own counts miss.
    overhead: u64,
    pub cores: u64,
}

/// Work is counted in units of roughly a nanosecond, from counts that repeat exactly.
mod price {
    pub const START: u64 = 50_000;
    pub const CLAUSE: u64 = 200;
    pub const CALL: u64 = 1_000;
    pub const VARIABLE_PER_CALL: u64 = 5;
    pub const ASSUMPTION: u64 = 20;
    pub const TICK: u64 = 16;
    pub const CONFLICT: u64 = 6_000;
    /// Learnt clauses grow with the assumptions.
    pub const ASSUMPTION_PER_CONFLICT: u64 = 3;
}

impl Oracle {
    pub fn new(solver: Solver, stop: &Stop) -> Result<Self, Error> {
        let has_budgets = solver != Solver::Varisat;
        let solver: Box<dyn Sat> = match solver {
            #[cfg(feature = "cadical")]
            Solver::Cadical => Box::new(cadical::Cadical::new(stop.clone())?),
            #[cfg(not(feature = "cadical"))]
            Solver::Cadical => {
                return Err(Error::InvalidOption(
                    "this build lacks the cadical feature".to_owned(),
                ));
            }
            Solver::Varisat => Box::new(varisat::Varisat::new(stop.clone())),
        };
        let formula = Formula::default();
        Ok(Self {
            formula,
            solver,
            has_budgets,
            stop: stop.clone(),
            clauses: 0,
            calls: 0,
            overhead: price::START,
            cores: 0,
        })
    }

    /// Solves under `assumptions`, with at most `conflicts`, and no more than fit before the
    /// oracle's [`work`](Self::work) reaches `limit`.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        conflicts: u64,
        limit: u64,
    ) -> Result<Answer, Error> {
        if self.work() >= limit || self.stop.is_due() {
            return Ok(Answer::Unknown);
        }
        let waiting = std::mem::take(&mut self.formula.clauses);
        self.clauses += waiting.len() as u64;
        for (i, clause) in waiting.iter().enumerate() {
            // A stop is final, so the clauses that it leaves out are never missed.
            if i % 65536 == 65535 && self.stop.is_due() {
                return Ok(Answer::Unknown);
            }
            self.solver.add(clause)?;
        }
        let variables = u64::from(self.formula.variables.n_used());
        let assumed = assumptions.len() as u64;
        let (before, ticks) = self.solver.counts();
        let typical_ticks = ((ticks + 10 * variables) / (before + 10)).min(variables);
        let each = price::CONFLICT
            + price::ASSUMPTION_PER_CONFLICT * assumed
            + price::TICK * typical_ticks;
        let affordable = limit.saturating_sub(self.work()) / each + 1;
        let answer = self.solver.solve(assumptions, conflicts.min(affordable))?;
        let each_assumption =
            price::ASSUMPTION + price::ASSUMPTION_PER_CONFLICT * (self.solver.counts().0 - before);
        self.overhead +=
            price::CALL + price::VARIABLE_PER_CALL * variables + each_assumption * assumed;
        self.calls += 1;
        Ok(answer)
    }

    /// Drops members of the unsatisfiable `core`, last first, while a few `conflicts` each show
    /// that the rest is still unsatisfiable.
    pub fn minimise(
        &mut self,
        mut core: Vec<Lit>,
        conflicts: u64,
        limit: u64,
    ) -> Result<Vec<Lit>, Error> {
        /// The most variables of a formula that a solver with no budgets is trusted to try.
        const SMALL: u32 = 2000;
        if !self.has_budgets && self.formula.variables.n_used() > SMALL {
            return Ok(core);
        }
        let mut needed = 0;
        while core.len() > needed.max(1) && self.work() < limit && !self.stop.is_due() {
            let at = core.len() - 1 - needed;
            let dropped = core.remove(at);
            if let Answer::Unsat(mut smaller) = self.solve(&core, conflicts, limit)? {
                smaller.sort_unstable();
                needed = core[at..]
                    .iter()
                    .filter(|literal| smaller.binary_search(literal).is_ok())
                    .count();
                core.retain(|literal| smaller.binary_search(literal).is_ok());
            } else {
                core.insert(at, dropped);
                needed += 1;
            }
        }
        Ok(core)
    }

    pub fn value(&self, literal: Lit) -> bool {
        self.solver.value(literal)
    }

    pub fn prefer(&mut self, literal: Lit) -> Result<(), Error> {
        self.solver.prefer(literal)
    }

    pub fn conflicts(&self) -> u64 {
        self.solver.counts().0
    }

    pub fn work(&self) -> u64 {
        let (conflicts, ticks) = self.solver.counts();
        self.overhead
            + price::CLAUSE * self.clauses
            + price::CONFLICT * conflicts
            + price::TICK * ticks
    }

    pub fn statistics(&self) -> Statistics {
        Statistics {
            variables: self.formula.variables.n_used().into(),
            clauses: self.clauses,
            sat_calls: self.calls,
            conflicts: self.solver.counts().0,
            cores: self.cores,
            ..Statistics::default()
        }
    }
}

//! A SAT solver whose work is metered.

use rustsat::instances::ManageVars;
use rustsat::types::Lit;
use toposhrink_encodings::Formula;

use super::backend::{Answer, Counts, Sat};
#[cfg(feature = "cadical")]
use super::cadical;
use super::varisat;
use crate::base::error::Error;
use crate::base::statistics::Statistics;
use crate::base::stop::Stop;
use crate::base::tuning::cores::MOST_VARIABLES_UNBUDGETED;
use crate::base::tuning::sat_price as price;
use crate::options::variant::Solver;

/// Clauses between two looks at the clock.
const CLOCK_INTERVAL: usize = 1 << 16;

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
        Ok(Self {
            formula: Formula::default(),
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
        for (count, clause) in (1..).zip(waiting.iter()) {
            // A stop is final, so the clauses that it leaves out are never missed.
            if count % CLOCK_INTERVAL == 0 && self.stop.is_due() {
                return Ok(Answer::Unknown);
            }
            self.solver.add(clause)?;
        }

        let assumed = assumptions.len() as u64;
        // The extra conflict lets every call make progress.
        let affordable = limit.saturating_sub(self.work()) / self.work_per_conflict(assumed) + 1;
        let conflicts_before = self.conflicts();
        let answer = self.solver.solve(assumptions, conflicts.min(affordable))?;

        let new_conflicts = self.conflicts() - conflicts_before;
        let per_assumption = price::ASSUMPTION + price::ASSUMPTION_PER_CONFLICT * new_conflicts;
        self.overhead +=
            price::CALL + price::VARIABLE_PER_CALL * self.variables() + per_assumption * assumed;
        self.calls += 1;
        Ok(answer)
    }

    /// A guess from the calls so far, since a solver takes its limit in conflicts.
    fn work_per_conflict(&self, assumptions: u64) -> u64 {
        let counts = self.solver.counts();
        let ticks = counts.ticks + price::PRIOR_CONFLICTS * self.variables();
        let conflicts = counts.conflicts + price::PRIOR_CONFLICTS;
        let typical_ticks = (ticks / conflicts).min(self.variables());
        price::CONFLICT + price::ASSUMPTION_PER_CONFLICT * assumptions + price::TICK * typical_ticks
    }

    fn variables(&self) -> u64 {
        self.formula.variables.n_used().into()
    }

    /// Drops members of the unsatisfiable `core`, last first, while a few `conflicts` each show
    /// that the rest is still unsatisfiable.
    pub fn minimise(
        &mut self,
        mut core: Vec<Lit>,
        conflicts: u64,
        limit: u64,
    ) -> Result<Vec<Lit>, Error> {
        // A solver that cannot be cut short might take as long over one try as over the search.
        if !self.has_budgets && self.variables() > MOST_VARIABLES_UNBUDGETED.into() {
            return Ok(core);
        }
        // So many members at the end have been tried, and are needed.
        let mut needed = 0;
        while core.len() > needed.max(1) && self.work() < limit && !self.stop.is_due() {
            let at = core.len() - 1 - needed;
            let dropped = core.remove(at);
            if let Answer::Unsat(mut smaller) = self.solve(&core, conflicts, limit)? {
                smaller.sort_unstable();
                let stays = |literal: &Lit| smaller.binary_search(literal).is_ok();
                needed = core[at..].iter().copied().filter(stays).count();
                core.retain(stays);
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
        self.solver.counts().conflicts
    }

    pub fn work(&self) -> u64 {
        let Counts { conflicts, ticks } = self.solver.counts();
        self.overhead
            + price::CLAUSE * self.clauses
            + price::CONFLICT * conflicts
            + price::TICK * ticks
    }

    pub fn statistics(&self) -> Statistics {
        Statistics {
            variables: self.variables(),
            clauses: self.clauses,
            sat_calls: self.calls,
            conflicts: self.conflicts(),
            cores: self.cores,
            ..Statistics::default()
        }
    }
}

//! varisat: pure Rust, with no limits, phases or counts.

use ::varisat::ExtendFormula;
use rustsat::types::{Clause, Lit};

use super::{Answer, Sat, failure};
use crate::Error;

#[derive(Default)]
pub(super) struct Varisat {
    solver: ::varisat::Solver<'static>,
    model: Vec<bool>,
}

// SAFETY: the solver is not `Send` only because it has room for a proof writer and for proof
// processors, which are trait objects. This wrapper keeps it private and never gives it either.
#[allow(unsafe_code)]
unsafe impl Send for Varisat {}

fn theirs(literal: &Lit) -> ::varisat::Lit {
    ::varisat::Lit::from_index(literal.vidx(), literal.is_pos())
}

impl Sat for Varisat {
    fn add(&mut self, clause: &Clause) -> Result<(), Error> {
        self.solver.add_clause(&clause.iter().map(theirs).collect::<Vec<_>>());
        Ok(())
    }

    fn solve(&mut self, assumptions: &[Lit], _conflicts: u64) -> Result<Answer, Error> {
        self.solver.assume(&assumptions.iter().map(theirs).collect::<Vec<_>>());
        if !self.solver.solve().map_err(failure)? {
            let core = self.solver.failed_core().unwrap_or_default().iter();
            return Ok(Answer::Unsat(core.map(|lit| Lit::new(lit.index() as u32, lit.is_negative())).collect()));
        }
        self.model.clear();
        for literal in self.solver.model().unwrap_or_default() {
            self.model.resize(self.model.len().max(literal.index() + 1), false);
            self.model[literal.index()] = literal.is_positive();
        }
        Ok(Answer::Sat)
    }

    fn value(&self, literal: Lit) -> bool {
        self.model.get(literal.vidx()).is_some_and(|&value| value) == literal.is_pos()
    }

    fn prefer(&mut self, _literal: Lit) -> Result<(), Error> {
        Ok(())
    }

    fn counts(&self) -> (u64, u64) {
        (0, 0)
    }
}

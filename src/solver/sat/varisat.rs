//! varisat: pure Rust, with no limits, phases or counts.
//!
//! It cannot be asked to stop, but it gives up when it cannot write its proof. So it writes one to
//! a [`Fuse`], which keeps nothing and fails once the stop is due. The solver is unusable after
//! that, so a budget of conflicts is ignored, unless it is so small that the call is only a
//! *probe*, such as a try at shortening a core. A probe that runs long blows the fuse too, and the
//! solver is built again.
//!
//! Its cores cannot be taken on trust. Version 0.2.2 leaves marks on fixed variables when it traces
//! one, and gives their slots to new variables, so that a later trace can end too soon. Each core
//! is therefore solved again, and one that turns out satisfiable is replaced by a new solver's
//! first.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use ::varisat::solver::SolverError;
use ::varisat::{CnfFormula, ExtendFormula, ProofFormat, Solver};
use rustsat::types::{Clause, Lit};

use super::backend::{Answer, Counts, Sat, failure};
use crate::base::error::Error;
use crate::base::stop::Stop;
use crate::base::tuning::cores::{PROBE_BYTES, PROBE_CONFLICTS};

/// A writer that keeps nothing, and fails once it is out of bytes or of time.
#[derive(Clone)]
struct Fuse {
    stop: Stop,
    /// The bytes that it will still take.
    left: Arc<AtomicUsize>,
}

impl io::Write for Fuse {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let left = self.left.load(Ordering::Relaxed);
        if bytes.len() > left || self.stop.is_due() {
            return Err(io::ErrorKind::TimedOut.into());
        }
        self.left.store(left - bytes.len(), Ordering::Relaxed);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) struct Varisat {
    /// Built from `clauses` when it is next needed.
    solver: Option<Solver<'static>>,
    clauses: CnfFormula,
    fuse: Fuse,
    /// Whether a probe has run long since the last full call. Further ones are then declined.
    declines_probes: bool,
    model: Vec<bool>,
}

// SAFETY: the solver is not `Send` only because it has room for a proof writer and for proof
// processors, which are trait objects. This wrapper keeps it private, gives it no processor, and
// gives it a writer that `run` requires to be `Send`.
#[allow(unsafe_code)]
unsafe impl Send for Varisat {}

fn to_varisat(literal: &Lit) -> ::varisat::Lit {
    ::varisat::Lit::from_index(literal.vidx(), literal.is_pos())
}

impl Varisat {
    pub fn new(stop: Stop) -> Self {
        let fuse = Fuse {
            stop,
            left: Arc::new(AtomicUsize::new(usize::MAX)),
        };
        Self {
            solver: None,
            clauses: CnfFormula::new(),
            fuse,
            declines_probes: false,
            model: Vec::new(),
        }
    }

    /// One call, which may write `bytes` of proof. A core is as the solver gives it.
    fn run(&mut self, assumptions: &[Lit], bytes: usize) -> Result<Answer, Error> {
        let solver = self.solver.get_or_insert_with(|| {
            let mut solver = Solver::new();
            // Its own format is the only one that allows clauses to be added between calls.
            solver.write_proof(
                Box::new(self.fuse.clone()) as Box<dyn io::Write + Send>,
                ProofFormat::Varisat,
            );
            solver.add_formula(&self.clauses);
            solver
        });
        solver.assume(&assumptions.iter().map(to_varisat).collect::<Vec<_>>());
        self.fuse.left.store(bytes, Ordering::Relaxed);
        let result = solver.solve();
        self.fuse.left.store(usize::MAX, Ordering::Relaxed);
        match result {
            Ok(true) => {
                self.model.clear();
                for literal in solver.model().unwrap_or_default() {
                    self.model
                        .resize(self.model.len().max(literal.index() + 1), false);
                    self.model[literal.index()] = literal.is_positive();
                }
                Ok(Answer::Sat)
            }
            Ok(false) => {
                let core = solver.failed_core().unwrap_or_default().iter();
                Ok(Answer::Unsat(
                    core.map(|lit| Lit::new(lit.index() as u32, lit.is_negative()))
                        .collect(),
                ))
            }
            Err(SolverError::ProofIoError { .. }) => {
                self.solver = None;
                Ok(Answer::Unknown)
            }
            Err(error) => Err(failure(error)),
        }
    }

    fn run_checked(&mut self, assumptions: &[Lit], bytes: usize) -> Result<Answer, Error> {
        let answer = self.run(assumptions, bytes)?;
        let Answer::Unsat(core) = &answer else {
            return Ok(answer);
        };
        if core.is_empty() || core.len() == assumptions.len() {
            return Ok(answer);
        }
        match self.run(core, bytes)? {
            Answer::Unsat(_) => Ok(answer),
            Answer::Unknown => Ok(Answer::Unknown),
            Answer::Sat => {
                tracing::trace!("varisat gave a core that has a model");
                self.solver = None;
                self.run(assumptions, bytes)
            }
        }
    }
}

impl Sat for Varisat {
    fn add(&mut self, clause: &Clause) -> Result<(), Error> {
        let literals: Vec<_> = clause.iter().map(to_varisat).collect();
        self.clauses.add_clause(&literals);
        if let Some(solver) = &mut self.solver {
            solver.add_clause(&literals);
        }
        Ok(())
    }

    fn solve(&mut self, assumptions: &[Lit], conflicts: u64) -> Result<Answer, Error> {
        let is_probe = conflicts <= PROBE_CONFLICTS;
        if is_probe && self.declines_probes {
            return Ok(Answer::Unknown);
        }
        let answer =
            self.run_checked(assumptions, if is_probe { PROBE_BYTES } else { usize::MAX })?;
        self.declines_probes = answer == Answer::Unknown;
        Ok(answer)
    }

    fn value(&self, literal: Lit) -> bool {
        self.model.get(literal.vidx()).is_some_and(|&value| value) == literal.is_pos()
    }

    fn prefer(&mut self, _literal: Lit) -> Result<(), Error> {
        Ok(())
    }

    fn counts(&self) -> Counts {
        Counts::default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solver() -> Varisat {
        Varisat::new(Stop::default())
    }

    /// Random use of the interface, as a core-guided search makes it: clauses, new variables and
    /// assumptions in turn. The bare solver gives wrong cores on some of these seeds.
    #[test]
    fn every_core_is_unsatisfiable() {
        let mut cores = 0;
        let mut wrong_when_bare = 0;
        for seed in 0..1500 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut checked = solver();
            let mut bare = solver();
            let mut clauses = Vec::new();
            for variables in 4..16 {
                let literal =
                    |random: &mut fastrand::Rng| Lit::new(random.u32(..variables), random.bool());
                for length in [random.usize(1..4), random.usize(2..4)] {
                    let clause: Clause = (0..length).map(|_| literal(&mut random)).collect();
                    checked.add(&clause).unwrap();
                    bare.add(&clause).unwrap();
                    clauses.push(clause);
                }
                let assumptions: Vec<Lit> = (0..4).map(|_| literal(&mut random)).collect();
                let is_wrong = |answer: Answer| {
                    let Answer::Unsat(core) = answer else {
                        return None;
                    };
                    let mut fresh = solver();
                    for clause in &clauses {
                        fresh.add(clause).unwrap();
                    }
                    Some(fresh.run(&core, usize::MAX).unwrap() == Answer::Sat)
                };
                wrong_when_bare += usize::from(
                    is_wrong(bare.run(&assumptions, usize::MAX).unwrap()) == Some(true),
                );
                let verdict = is_wrong(checked.solve(&assumptions, u64::MAX).unwrap());
                assert_ne!(verdict, Some(true), "seed {seed}");
                cores += usize::from(verdict.is_some());
            }
        }
        assert!(
            cores > 1000 && wrong_when_bare > 0,
            "{cores} cores, {wrong_when_bare} wrong when bare"
        );
    }
}

//! One run of a fresh solver, with its DRAT proof kept in memory.

use std::io::{self, Write};

use rustsat::instances::Cnf;
use varisat::ExtendFormula;

use crate::base::error::Error;
use crate::base::stop::Stop;
use crate::options::variant::Solver;
use crate::solver::sat::backend::failure;

/// The longest proof, in bytes.
const LONGEST: usize = 1 << 30;

/// A proof that refuses to grow once it is too long or the stop is due.
struct Proof {
    text: Vec<u8>,
    stop: Stop,
}

impl Proof {
    /// Why a solver ended with no verdict.
    fn shortfall(&self) -> Error {
        if self.text.len() > LONGEST {
            return Error::TooLarge(format!(
                "the proof would be longer than {} MiB",
                LONGEST >> 20
            ));
        }
        self.stop.error()
    }
}

impl Write for Proof {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.text.len() > LONGEST || self.stop.is_due() {
            return Err(io::ErrorKind::TimedOut.into());
        }
        self.text.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A refutation of `clauses`, or `None` if they have a model.
pub(super) fn refute(clauses: &Cnf, solver: Solver, stop: &Stop) -> Result<Option<Vec<u8>>, Error> {
    let mut proof = Proof {
        text: Vec::new(),
        stop: stop.clone(),
    };
    let satisfiable = match solver {
        #[cfg(feature = "cadical")]
        Solver::Cadical => cadical::run(clauses, &mut proof)?,
        _ => run_varisat(clauses, &mut proof)?,
    };
    if satisfiable.ok_or_else(|| proof.shortfall())? {
        return Ok(None);
    }
    // A solver may leave out the last step, when loading the clauses was enough.
    if !proof
        .text
        .split(|&byte| byte == b'\n')
        .any(|line| line.trim_ascii() == b"0")
    {
        proof.text.extend(b"0\n");
    }
    Ok(Some(proof.text))
}

fn run_varisat(clauses: &Cnf, proof: &mut Proof) -> Result<Option<bool>, Error> {
    let mut solver = varisat::Solver::new();
    solver.write_proof(proof, varisat::ProofFormat::Drat);
    // The proof uses the solver's own numbers, which it gives out in the order of first mention.
    let variables = clauses
        .iter()
        .flatten()
        .map(|literal| literal.vidx() + 1)
        .max()
        .unwrap_or(0);
    for _ in 0..variables {
        solver.new_var();
    }
    for clause in clauses {
        let literals = clause
            .iter()
            .map(|literal| varisat::Lit::from_index(literal.vidx(), literal.is_pos()));
        solver.add_clause(&literals.collect::<Vec<_>>());
    }
    match solver
        .solve()
        .and_then(|satisfiable| solver.close_proof().map(|()| satisfiable))
    {
        Err(varisat::solver::SolverError::ProofIoError { .. }) => Ok(None),
        result => result.map(Some).map_err(failure),
    }
}

#[cfg(feature = "cadical")]
mod cadical {
    use std::io::Write;

    use rustsat::instances::Cnf;
    use rustsat::solvers::{ControlSignal, Solve, SolverResult, Terminate};
    use rustsat_cadical::{CaDiCaL, CaDiCaLClause, ClauseId, TraceProof};

    use super::Proof;
    use crate::base::error::Error;
    use crate::base::stop::Cancel;
    use crate::solver::sat::backend::failure;

    /// Writes CaDiCaL's steps to a proof, and raises `broken` when that takes no more.
    struct Tracer {
        proof: Proof,
        broken: Cancel,
    }

    impl Tracer {
        fn step(&mut self, prefix: &str, clause: &CaDiCaLClause) {
            let literals: String = clause
                .iter()
                .map(|literal| format!("{} ", literal.to_ipasir()))
                .collect();
            if self
                .proof
                .write_all(format!("{prefix}{literals}0\n").as_bytes())
                .is_err()
            {
                self.broken.cancel();
            }
        }
    }

    impl TraceProof for Tracer {
        fn add_derived_clause(
            &mut self,
            _: ClauseId,
            _: bool,
            clause: &CaDiCaLClause,
            _: &[ClauseId],
        ) {
            self.step("", clause);
        }

        fn delete_clause(&mut self, _: ClauseId, _: bool, clause: &CaDiCaLClause) {
            self.step("d ", clause);
        }
    }

    pub(super) fn run(clauses: &Cnf, proof: &mut Proof) -> Result<Option<bool>, Error> {
        let mut solver = CaDiCaL::default();
        let broken = Cancel::new();
        let stop = proof.stop.clone();
        // Without new variables, every step follows by unit propagation.
        solver.set_option("factor", 0).map_err(failure)?;
        let tracer = Tracer {
            proof: Proof {
                text: Vec::new(),
                stop: stop.clone(),
            },
            broken: broken.clone(),
        };
        let handle = solver.connect_proof_tracer(tracer, false);
        let watched = broken.clone();
        solver.attach_terminator(move || {
            if watched.is_cancelled() || stop.is_due() {
                ControlSignal::Terminate
            } else {
                ControlSignal::Continue
            }
        });
        let result = clauses
            .iter()
            .try_for_each(|clause| solver.add_clause_ref(clause))
            .and_then(|()| solver.solve());
        *proof = solver
            .disconnect_proof_tracer(handle)
            .map_err(failure)?
            .proof;
        let result = result.map_err(failure)?;
        Ok(
            (result != SolverResult::Interrupted && !broken.is_cancelled())
                .then_some(result == SolverResult::Sat),
        )
    }
}

//! A proof by CaDiCaL, whose tracer reports each step.

use std::io::Write;

use rustsat::instances::Cnf;
use rustsat::solvers::{ControlSignal, Solve, SolverResult, Terminate};
use rustsat_cadical::{CaDiCaL, CaDiCaLClause, ClauseId, TraceProof};

use super::drat::{Conclusion, DratBuffer};
use crate::base::error::Error;
use crate::base::stop::{Cancel, Stop};
use crate::solver::sat::backend::failure;
use crate::solver::sat::cadical::with_default_options;

/// Writes CaDiCaL's steps to a proof, and raises `broken` when that takes no more.
struct Tracer {
    proof: DratBuffer,
    broken: Cancel,
}

impl Tracer {
    fn step(&mut self, prefix: &str, clause: &CaDiCaLClause) {
        let literals: String = clause
            .iter()
            .map(|literal| format!("{} ", literal.to_ipasir()))
            .collect();
        let line = format!("{prefix}{literals}0\n");
        if self.proof.write_all(line.as_bytes()).is_err() {
            self.broken.cancel();
        }
    }
}

impl TraceProof for Tracer {
    fn add_derived_clause(&mut self, _: ClauseId, _: bool, clause: &CaDiCaLClause, _: &[ClauseId]) {
        self.step("", clause);
    }

    fn delete_clause(&mut self, _: ClauseId, _: bool, clause: &CaDiCaLClause) {
        self.step("d ", clause);
    }
}

pub(super) fn run(clauses: &Cnf, proof: &mut DratBuffer, stop: &Stop) -> Result<Conclusion, Error> {
    let mut solver = with_default_options()?;
    // Without new variables, every step follows by unit propagation.
    solver.set_option("factor", 0).map_err(failure)?;

    // The solver owns its tracer while it runs, so that has a buffer of its own.
    let broken = Cancel::new();
    let tracer = Tracer {
        proof: DratBuffer::new(stop),
        broken: broken.clone(),
    };
    let handle = solver.connect_proof_tracer(tracer, false);
    solver.attach_terminator(terminator(broken.clone(), stop.clone()));

    let result = load_and_solve(&mut solver, clauses);
    let tracer = solver.disconnect_proof_tracer(handle).map_err(failure)?;
    *proof = tracer.proof;

    Ok(match result? {
        // A proof with a step missing proves nothing.
        _ if broken.is_cancelled() => Conclusion::Interrupted,
        SolverResult::Interrupted => Conclusion::Interrupted,
        SolverResult::Sat => Conclusion::Satisfiable,
        SolverResult::Unsat => Conclusion::Refuted,
    })
}

fn terminator(broken: Cancel, stop: Stop) -> impl FnMut() -> ControlSignal {
    move || {
        if broken.is_cancelled() || stop.is_due() {
            ControlSignal::Terminate
        } else {
            ControlSignal::Continue
        }
    }
}

fn load_and_solve(solver: &mut CaDiCaL, clauses: &Cnf) -> Result<SolverResult, Error> {
    for clause in clauses {
        solver.add_clause_ref(clause).map_err(failure)?;
    }
    solver.solve().map_err(failure)
}

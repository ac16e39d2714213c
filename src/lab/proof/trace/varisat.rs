//! A proof by varisat, which is stopped only by a write that fails.

use rustsat::instances::Cnf;
use varisat::solver::SolverError;
use varisat::{ExtendFormula, Lit, ProofFormat, Solver};

use super::drat::{Conclusion, DratBuffer};
use crate::base::error::Error;
use crate::solver::sat::backend::failure;

pub(super) fn run(clauses: &Cnf, proof: &mut DratBuffer) -> Result<Conclusion, Error> {
    let mut solver = Solver::new();
    solver.write_proof(proof, ProofFormat::Drat);
    load(&mut solver, clauses);

    match solve_and_flush(&mut solver) {
        Ok(true) => Ok(Conclusion::Satisfiable),
        Ok(false) => Ok(Conclusion::Refuted),
        Err(SolverError::ProofIoError { .. }) => Ok(Conclusion::Interrupted),
        Err(error) => Err(failure(error)),
    }
}

fn load(solver: &mut Solver, clauses: &Cnf) {
    // The proof uses the solver's own numbers, which it gives out in the order of first mention.
    let mentioned = clauses.iter().flatten().map(|literal| literal.vidx() + 1);
    for _ in 0..mentioned.max().unwrap_or(0) {
        solver.new_var();
    }

    for clause in clauses {
        let literals: Vec<Lit> = clause
            .iter()
            .map(|literal| Lit::from_index(literal.vidx(), literal.is_pos()))
            .collect();
        solver.add_clause(&literals);
    }
}

fn solve_and_flush(solver: &mut Solver) -> Result<bool, SolverError> {
    let satisfiable = solver.solve()?;
    solver.close_proof()?;
    Ok(satisfiable)
}

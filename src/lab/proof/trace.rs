//! One run of a fresh solver, with its DRAT proof kept in memory.

#[cfg(feature = "cadical")]
mod cadical;
mod drat;
mod varisat;

use rustsat::instances::Cnf;

use self::drat::{Conclusion, DratBuffer};
use crate::base::error::Error;
use crate::base::stop::Stop;
use crate::options::variant::Solver;

/// A refutation of `clauses`, or `None` if they have a model.
pub(super) fn refute(clauses: &Cnf, solver: Solver, stop: &Stop) -> Result<Option<Vec<u8>>, Error> {
    let mut proof = DratBuffer::new(stop);
    let conclusion = match solver {
        #[cfg(feature = "cadical")]
        Solver::Cadical => cadical::run(clauses, &mut proof, stop)?,
        _ => varisat::run(clauses, &mut proof)?,
    };
    match conclusion {
        Conclusion::Satisfiable => Ok(None),
        Conclusion::Refuted => Ok(Some(proof.finish())),
        Conclusion::Interrupted => Err(proof.shortfall()),
    }
}

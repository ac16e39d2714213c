//! CaDiCaL, set up for many short incremental calls.

use rustsat::solvers::{ControlSignal, PhaseLit, Solve, SolveIncremental, SolverResult, Terminate};
use rustsat::types::{Clause, Lit, TernaryVal};
use rustsat_cadical::{CaDiCaL, Config, Limit, Statistic};

use super::backend::{Answer, Counts, Sat, failure};
use crate::base::error::Error;
use crate::base::stop::Stop;

/// Lucky phases would ignore the initial phase, which is false so that costs start unpaid. The rest
/// cost more than they save on small formulas, and profiling reads the clock in every call. With
/// `ilb`, a call keeps the part of the last one's trail that their assumptions share.
const OPTIONS: [(&str, i32); 9] = [
    ("ilb", 2),
    ("lucky", 0),
    ("phase", 0),
    ("inprocessing", 0),
    ("preprocesslight", 0),
    ("eagersubsume", 0),
    ("stabilize", 0),
    ("walk", 0),
    ("profile", 0),
];

/// The variables that make CaDiCaL trace to a file, and end the process at its second solver.
const TRACE_VARIABLES: [&str; 2] = ["CADICAL_LIDRUP_TRACE", "CADICALLIDRUPTRACE"];

/// A solver with the options that it is built with. It starts with those of any `CADICAL_*`
/// variables, which would change results.
pub fn with_default_options() -> Result<CaDiCaL<'static, 'static>, Error> {
    if let Some(name) = TRACE_VARIABLES
        .iter()
        .find(|name| std::env::var_os(name).is_some())
    {
        return Err(Error::InvalidOption(format!(
            "the environment variable {name} stops CaDiCaL from running twice; unset it"
        )));
    }
    let mut solver = CaDiCaL::default();
    solver.set_configuration(Config::Default).map_err(failure)?;
    // That leaves out the options for checks and messages. A build with no messages lacks `quiet`.
    solver.set_option("check", 0).map_err(failure)?;
    let _ = solver.set_option("quiet", 1);
    Ok(solver)
}

pub(super) struct Cadical {
    solver: CaDiCaL<'static, 'static>,
    /// Variables that the solver has been told of. It ignores the phases of others.
    declared: u32,
    counts: Counts,
}

impl Cadical {
    pub fn new(stop: Stop) -> Result<Self, Error> {
        let mut solver = with_default_options()?;
        for (name, value) in OPTIONS {
            solver.set_option(name, value).map_err(failure)?;
        }
        solver.attach_terminator(move || {
            if stop.is_due() {
                ControlSignal::Terminate
            } else {
                ControlSignal::Continue
            }
        });
        Ok(Self {
            solver,
            declared: 0,
            counts: Counts::default(),
        })
    }
}

impl Sat for Cadical {
    fn add(&mut self, clause: &Clause) -> Result<(), Error> {
        self.solver.add_clause_ref(clause).map_err(failure)
    }

    fn solve(&mut self, assumptions: &[Lit], conflicts: u64) -> Result<Answer, Error> {
        self.solver
            .set_limit(Limit::Conflicts(i32::try_from(conflicts).unwrap_or(-1)))
            .map_err(failure)?;
        let result = self.solver.solve_assumps(assumptions).map_err(failure)?;
        self.counts = Counts {
            conflicts: self.solver.get_statistic(Statistic::Conflicts),
            ticks: self.solver.get_statistic(Statistic::Ticks),
        };
        Ok(match result {
            SolverResult::Sat => Answer::Sat,
            // The wrapper gives the core as a clause, which negates the assumptions.
            SolverResult::Unsat => Answer::Unsat(
                self.solver
                    .core()
                    .map_err(failure)?
                    .into_iter()
                    .map(|lit| !lit)
                    .collect(),
            ),
            SolverResult::Interrupted => Answer::Unknown,
        })
    }

    fn value(&self, literal: Lit) -> bool {
        // A variable that no clause mentions is false.
        matches!(
            self.solver.lit_val(literal.var().pos_lit()),
            Ok(TernaryVal::True)
        ) == literal.is_pos()
    }

    fn prefer(&mut self, literal: Lit) -> Result<(), Error> {
        if literal.vidx32() >= self.declared {
            self.declared = literal.vidx32() + 1;
            self.solver.reserve(literal.var()).map_err(failure)?;
        }

        self.solver.phase_lit(literal).map_err(failure)
    }

    fn counts(&self) -> Counts {
        self.counts
    }
}

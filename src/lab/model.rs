//! A problem as one formula, refused by its size before it is written.

use rustsat::types::Lit;
use toposhrink_encodings::Formula;
use toposhrink_encodings::whole::{Corner, Cover, Cuts, Distance, Encoder, Table, Tree};

use super::limits;
use crate::base::error::Error;
use crate::options::variant::Encoding;
use crate::problem::statement::Problem;
use crate::problem::tally::Tally;
use crate::solver::sat::backend::failure;

/// Cells between two looks at the clock.
const CLOCK_INTERVAL: usize = 64;

/// Literals that take as much memory as a short clause does.
const LITERALS_PER_CLAUSE: u64 = 20;

/// What a formula is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Formalism {
    /// A solver that knows only Boolean variables.
    Clauses,
    /// A solver that has integers of its own.
    IntegerProgram,
}

/// The one place that knows which encoder each name stands for.
fn encoder(encoding: Encoding, formalism: Formalism, cover: &Cover) -> Box<dyn Encoder> {
    match encoding {
        Encoding::Lazy => Box::new(Cuts::new(cover)),
        Encoding::CornerOrder if formalism == Formalism::IntegerProgram => {
            Box::new(Corner::new(cover, Distance::Integer))
        }
        Encoding::CornerOrder => Box::new(Corner::new(cover, Distance::Order)),
        Encoding::CornerBinary => Box::new(Corner::new(cover, Distance::Binary)),
        Encoding::Tree => Box::new(Tree::new(cover)),
    }
}

/// The variables of a problem's cells.
pub(super) struct Model<'a> {
    pub problem: &'a Problem<'a>,
    pub cover: Cover<'a>,
    /// The paper's points for each atom.
    pub points: Vec<u64>,
}

impl<'a> Model<'a> {
    /// Lists every cell's candidates at `reach`, and gives them the first variables of `formula`.
    pub fn new(
        problem: &'a Problem<'a>,
        reach: (usize, usize),
        formula: &mut Formula,
    ) -> Result<Self, Error> {
        let variant = &problem.options.variant;
        let cells = problem.grid.width() as u64 * problem.grid.height() as u64;
        limits::CELLS.check(cells, variant.encoding)?;
        limits::CANDIDATES.check(most_candidates(problem, reach), variant.encoding)?;

        let mut table = Table::new(problem.tree(), problem.cells);
        let mut points = Vec::new();
        let mut tally = Tally::new();
        for (index, cell) in problem.cells.cells().enumerate() {
            if index % CLOCK_INTERVAL == 0 && problem.stop.is_due() {
                return Err(problem.stop.error());
            }
            problem.tally(cell, reach, &mut tally);
            table.push(tally.iter().map(|candidate| candidate.region));
            points.extend(tally.iter().map(|candidate| candidate.points));
        }

        Ok(Self {
            problem,
            cover: Cover::new(table, variant.families, formula),
            points,
        })
    }

    /// Writes the hard clauses, and returns the encoder of connectivity, unless that is switched
    /// off.
    pub fn write(
        &self,
        formalism: Formalism,
        formula: &mut Formula,
    ) -> Result<Option<Box<dyn Encoder>>, Error> {
        let _span = tracing::info_span!("encode").entered();
        let variant = &self.problem.options.variant;

        // The cover is checked first, since making an encoder takes memory in proportion to it.
        let mut estimate = self.cover.size();
        limits::CLAUSES.check(estimate, variant.encoding)?;
        let mut encoder = variant
            .families
            .boundary
            .then(|| encoder(variant.encoding, formalism, &self.cover));
        if let Some(encoder) = &encoder {
            estimate += encoder.size();
            limits::CLAUSES.check(estimate, variant.encoding)?;
        }
        limits::CLAUSES.check_memory(estimate)?;

        self.cover.write(variant.amo, formula).map_err(failure)?;
        self.write_demands(formula)?;
        if let Some(encoder) = &mut encoder {
            encoder.write(&self.cover, formula).map_err(failure)?;
        }
        tracing::debug!(estimate, clauses = formula.clauses.len());
        Ok(encoder)
    }

    /// Adds a clause for each demand, unless they may give way.
    fn write_demands(&self, formula: &mut Formula) -> Result<(), Error> {
        let problem = self.problem;
        if problem.options.has_automatic_reach() {
            return Ok(());
        }
        // A long clause takes the memory of several short ones.
        let mut size = formula.clauses.len() as u64;
        for (index, demand) in problem.all_demands().enumerate() {
            if index % CLOCK_INTERVAL == 0 && problem.stop.is_due() {
                return Err(problem.stop.error());
            }
            let before = formula.clauses.len();
            self.cover.write_demand(demand, formula);
            if formula.clauses.len() > before {
                size += 1 + formula.clauses[before].len() as u64 / LITERALS_PER_CLAUSE;
                limits::CLAUSES.check(size, problem.options.variant.encoding)?;
            }
        }
        Ok(())
    }

    /// Whether each atom holds in a model that gives `value_of` each literal.
    pub fn taken(&self, value_of: impl Fn(Lit) -> bool) -> Vec<bool> {
        self.cover
            .bits()
            .iter()
            .map(|bit| bit.value(&value_of))
            .collect()
    }
}

/// A bound on the candidates of all cells, which takes no look at the pixels.
fn most_candidates(problem: &Problem, reach: (usize, usize)) -> u64 {
    let cells_near = |region| {
        let near = problem.cells_near(region, reach);
        let width = (near.max.x - near.min.x + 1) as u64;
        let height = (near.max.y - near.min.y + 1) as u64;
        width * height
    };
    problem.tree().regions().map(cells_near).sum()
}

//! A problem as one formula, refused by its size before it is written.

use rustsat::types::Lit;
use toposhrink_encodings::Formula;
use toposhrink_encodings::whole::{Corner, Cover, Cuts, Distance, Encoder, Table, Tree};

use crate::base::error::Error;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::options::variant::Encoding;
use crate::problem::simplify::Simplified;
use crate::problem::statement::Problem;
use crate::problem::tally::Tally;
use crate::solver::sat::backend::failure;

const MOST_CLAUSES: u64 = 20_000_000;
const MOST_CELLS: u64 = 1 << 23;
/// By the regions' bounding boxes, which overstate them.
const MOST_CANDIDATES: u64 = 1 << 26;
/// What a clause takes, on its way to CaDiCaL and inside it.
const BYTES_PER_CLAUSE: u64 = 200;

/// What a formula is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Clauses,
    /// A solver that has integers of its own.
    IntegerProgram,
}

/// The one place that knows which encoder each name stands for.
fn encoder(encoding: Encoding, target: Target, cover: &Cover) -> Box<dyn Encoder> {
    match encoding {
        Encoding::Lazy => Box::new(Cuts::new(cover)),
        Encoding::CornerOrder if target == Target::IntegerProgram => {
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
        let cells = problem.grid.width() as u64 * problem.grid.height() as u64;
        refuse(problem, cells, MOST_CELLS, "cells")?;
        let boxes = problem
            .tree()
            .regions()
            .map(|region| problem.cells_near(region, reach));
        let candidates = boxes.map(|near| {
            (near.max.x - near.min.x + 1) as u64 * (near.max.y - near.min.y + 1) as u64
        });
        refuse(problem, candidates.sum(), MOST_CANDIDATES, "candidates")?;

        let mut table = Table::new(problem.tree(), problem.cells);
        let mut points = Vec::new();
        let mut tally = Tally::new();
        for (index, cell) in problem.cells.cells().enumerate() {
            if index % 64 == 0 && problem.stop.is_due() {
                return Err(problem.stop.error());
            }
            problem.tally(cell, reach, &mut tally);
            table.push(tally.iter().map(|candidate| candidate.region));
            points.extend(tally.iter().map(|candidate| candidate.points));
        }
        Ok(Self {
            problem,
            cover: Cover::new(table, problem.options.variant.families, formula),
            points,
        })
    }

    /// Writes the hard clauses, and returns the encoder of connectivity, unless that is switched
    /// off.
    pub fn write(
        &self,
        target: Target,
        formula: &mut Formula,
    ) -> Result<Option<Box<dyn Encoder>>, Error> {
        let _span = tracing::info_span!("encode").entered();
        let variant = &self.problem.options.variant;
        let local = self.cover.size();
        refuse(self.problem, local, MOST_CLAUSES, "clauses")?;
        let mut encoder = variant
            .families
            .boundary
            .then(|| encoder(variant.encoding, target, &self.cover));
        let estimate = local + encoder.as_ref().map_or(0, |encoder| encoder.size());
        refuse(self.problem, estimate, MOST_CLAUSES, "clauses")?;
        self.cover.write(variant.amo, formula).map_err(failure)?;
        encoder
            .iter_mut()
            .try_for_each(|encoder| encoder.write(&self.cover, formula))
            .map_err(failure)?;
        tracing::debug!(estimate, clauses = formula.clauses.len());
        Ok(encoder)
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

fn refuse(problem: &Problem, count: u64, most: u64, things: &str) -> Result<(), Error> {
    if count <= most {
        return Ok(());
    }
    let millions = |count: u64| count as f64 / 1e6;
    let memory = match things {
        "clauses" => format!(
            " ({:.1} GB)",
            millions(count) * BYTES_PER_CLAUSE as f64 / 1e3
        ),
        _ => String::new(),
    };
    Err(Error::TooLarge(format!(
        "as one formula, the {} encoding would have about {:.1} million {things}{memory}, and the limit is {:.1} million; \
         use a larger factor, a smaller reach or another encoding",
        problem.options.variant.encoding,
        millions(count),
        millions(most),
    )))
}

/// Runs `work` on the problem that [`downsample`](crate::downsample) would solve.
pub(super) fn pose<T>(
    mask: &Mask,
    options: &Options,
    work: impl FnOnce(&Problem, &Simplified) -> Result<T, Error>,
) -> Result<T, Error> {
    let stop = options.start_clock();
    let grid = Grid::new(mask, options)?;
    let kept = Simplified::new(mask, options);
    work(
        &Problem::new(mask, &kept.mask, &grid, options, &stop)?,
        &kept,
    )
}

//! A whole-image model, for an outside solver.
//!
//! In every language the solver minimises the same cost, which is the map's `ceiling` less the
//! gain.

mod lp;

use std::io::{self, Write};

use rustsat::instances::fio::{dimacs, opb};
use rustsat::instances::{Cnf, ManageVars};
use rustsat::types::{Clause, Lit};
use toposhrink_encodings::Formula;
use toposhrink_encodings::whole::Rise;

use super::map::{VariableCounts, VariableMap};
use super::model::{Formalism, Model};
use super::pose::pose;
use super::prices::Prices;
use crate::base::error::Error;
use crate::base::fraction::Ratio;
use crate::base::named::named;
use crate::base::parse::parsed_by_name;
use crate::image::mask::Mask;
use crate::image::reach::ReachMap;
use crate::options::choices::Objective;
use crate::options::settings::Options;
use crate::options::variant::Encoding;
use crate::problem::objective::Gains;
use crate::problem::statement::Problem;

/// A file format for optimisation problems.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Weighted MaxSAT, in the form that the MaxSAT Evaluation has used since 2022.
    Wcnf,
    /// Pseudo-Boolean optimisation.
    Opb,
    /// An integer program in the CPLEX LP format. [`Encoding::CornerOrder`] keeps the paper's
    /// integer distances here.
    Lp,
}
named!(Language, {
    Wcnf => "wcnf",
    Opb => "opb",
    Lp => "lp",
});
parsed_by_name!(Language, "the language");

/// A model that is ready to be written, and the meaning of its variables.
///
/// ```
/// use toposhrink::lab::{Encoding, Export, Language};
/// use toposhrink::{Mask, Objective, Options};
///
/// let dot = Mask::from_fn(4, 4, |x, y| (x, y) == (1, 1))?;
/// let options = Options::factor(2).objective(Objective::Paper).encoding(Encoding::Tree);
/// let export = Export::new(&dot, &options, Language::Wcnf, None)?;
/// export.write(std::io::sink())?;
/// let small = export.map().import(&dot, &"s OPTIMUM FOUND\nv 1\n".parse()?)?;
/// assert_eq!(small.components, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Export {
    language: Language,
    clauses: Cnf,
    rises: Vec<Rise>,
    costs: Vec<(Lit, u64)>,
    map: VariableMap,
}

impl Export {
    /// Encodes the problem at a fixed reach, by the whole-image [`Encoding`] in `options`.
    ///
    /// IoU is not a sum, so its model is one step of Dinkelbach's method, at a trial `ratio` of
    /// intersection to union: by default the best with no topology to keep. Once an optimal
    /// answer's own IoU is the trial ratio, it is the best IoU.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] for the lazy encoding, an ablation, or a ratio that is out of range
    /// or has no use; [`Error::TooLarge`] for a model that would be.
    pub fn new(
        mask: &Mask,
        options: &Options,
        language: Language,
        ratio: Option<(u64, u64)>,
    ) -> Result<Self, Error> {
        check(mask, options, ratio)?;
        pose(mask, options, |problem, _| {
            let ratio = ratio.map_or(problem.unconstrained, |(p, q)| Ratio { p, q });
            Self::encode(problem, language, ratio)
        })
    }

    fn encode(problem: &Problem, language: Language, ratio: Ratio) -> Result<Self, Error> {
        let options = problem.options;
        let reach = ReachMap::initial(problem.grid, options).base();
        let formalism = match language {
            Language::Lp => Formalism::IntegerProgram,
            Language::Wcnf | Language::Opb => Formalism::Clauses,
        };
        let mut formula = Formula::default();
        let model = Model::new(problem, reach, &mut formula)?;
        let encoder = model.write(formalism, &mut formula)?;
        let rises = encoder.map_or_else(Vec::new, |encoder| encoder.rises().to_vec());

        let gains = if options.objective == Objective::Iou {
            Gains::at(ratio)
        } else {
            problem.gains
        };
        let prices = Prices::new(&model, &gains);
        let mut costs = prices.costs(&model, &mut formula);
        if language != Language::Wcnf {
            make_positive(&mut costs, &mut formula);
        }

        // Normalising drops tautologies, and with them perhaps a variable's only mention.
        let clauses: Cnf = formula
            .clauses
            .into_iter()
            .filter_map(Clause::normalize)
            .collect();
        let counts = VariableCounts {
            // An empty clause or objective is written with the first variable.
            declared: formula.variables.n_used().max(1),
            highest_used: highest_variable(&clauses, &costs),
        };
        let map = VariableMap::new(&model, counts, &gains, ratio, prices.ceiling);
        Ok(Self {
            language,
            clauses,
            rises,
            costs,
            map,
        })
    }

    /// What the variables mean.
    #[must_use]
    pub fn map(&self) -> &VariableMap {
        &self.map
    }

    /// The number of hard constraints.
    #[must_use]
    pub fn constraints(&self) -> usize {
        self.clauses.len() + self.rises.len()
    }

    /// Writes the model.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        match self.language {
            Language::Wcnf => self.write_wcnf(&mut out)?,
            Language::Opb => self.write_opb(&mut out)?,
            Language::Lp => {
                let variables = self.map.variables();
                let clauses = self.hard_clauses();
                lp::write(&mut out, variables, &self.costs, clauses, &self.rises)?;
            }
        }
        out.flush()
    }

    fn write_wcnf(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "c {} variables", self.map.variables())?;
        let hard = self.hard_clauses().map(dimacs::WcnfLine::Hard);
        let soft = self
            .terms()
            .map(|(literal, weight)| dimacs::WcnfLine::Soft(Clause::from([!literal]), weight));
        dimacs::write_wcnf(out, hard.chain(soft))
    }

    fn write_opb(&self, out: &mut impl Write) -> io::Result<()> {
        let variables = self.map.variables();
        let constraints = self.hard_clauses().count();
        writeln!(out, "* #variable= {variables} #constraint= {constraints}")?;

        let objective = (!self.costs.is_empty()).then(|| opb::FileLine::Objective(self.terms()));
        let hard = self.hard_clauses().map(opb::FileLine::Clause);
        let lines = objective.into_iter().chain(hard);
        opb::write_opb_lines(out, lines, opb::Options::default())
    }

    /// The costs, as rustsat's writers take them.
    fn terms(&self) -> impl Iterator<Item = (Lit, usize)> {
        self.costs
            .iter()
            .map(|&(literal, weight)| (literal, weight as usize))
    }

    /// The clauses, with two opposite units in place of an empty one. Only WCNF can hold an empty
    /// clause, and not every reader of it can.
    fn hard_clauses(&self) -> impl Iterator<Item = Clause> {
        let first = Lit::positive(0);
        let written = move |clause: &Clause| {
            if clause.is_empty() {
                [Some(Clause::from([first])), Some(Clause::from([!first]))]
            } else {
                [Some(clause.clone()), None]
            }
        };
        self.clauses.iter().flat_map(written).flatten()
    }
}

/// Moves each cost on a negative literal to a new variable that the literal implies. A negative
/// literal would need a constant in the objective, for which OPB has no room.
fn make_positive(costs: &mut [(Lit, u64)], formula: &mut Formula) {
    for (literal, _) in costs {
        if literal.is_neg() {
            let paid = formula.fresh();
            formula.add([!*literal, paid]);
            *literal = paid;
        }
    }
}

/// The highest variable that occurs, counted from 1, or 0 if none does.
fn highest_variable(clauses: &Cnf, costs: &[(Lit, u64)]) -> u32 {
    let charged = costs.iter().map(|(literal, _)| literal);
    clauses
        .iter()
        .flatten()
        .chain(charged)
        .map(|literal| literal.vidx32() + 1)
        .max()
        .unwrap_or(0)
}

/// Refuses a request that cannot be exported.
fn check(mask: &Mask, options: &Options, ratio: Option<(u64, u64)>) -> Result<(), Error> {
    let refuse = |fault: &str| Err(Error::InvalidOption(fault.to_owned()));
    if options.variant.encoding == Encoding::Lazy {
        return refuse(
            "the lazy encoding has no whole formula to export; \
             choose another, such as corner-order",
        );
    }
    if options.variant.is_ablated() {
        return refuse("an ablation cannot be exported, since its answers could not be verified");
    }

    let Some((p, q)) = ratio else {
        return Ok(());
    };
    if options.objective != Objective::Iou {
        return refuse("a trial ratio applies only to the iou objective");
    }
    let pixels = mask.width() as u64 * mask.height() as u64;
    if p > q || q == 0 || q > pixels {
        return refuse(
            "a trial ratio P/Q must be at most 1, with Q from 1 to the number of pixels",
        );
    }
    Ok(())
}

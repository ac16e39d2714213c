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

use super::map::VariableMap;
use super::model::{Model, Target, pose};
use super::prices::Prices;
use crate::base::error::Error;
use crate::base::named::named;
use crate::base::parse::parsed_by_name;
use crate::image::mask::Mask;
use crate::image::reach::ReachMap;
use crate::options::choices::Objective;
use crate::options::settings::Options;
use crate::options::variant::Encoding;
use crate::problem::objective::{Gains, Ratio};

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
            let mut formula = Formula::default();
            let model = Model::new(
                problem,
                ReachMap::initial(problem.grid, options).base(),
                &mut formula,
            )?;
            let target = if language == Language::Lp {
                Target::IntegerProgram
            } else {
                Target::Clauses
            };
            let rises = model
                .write(target, &mut formula)?
                .map_or_else(Vec::new, |encoder| encoder.rises().to_vec());

            let ratio = ratio.map_or(problem.unconstrained, |(p, q)| Ratio { p, q });
            let gains = if options.objective == Objective::Iou {
                Gains::at(ratio)
            } else {
                problem.gains
            };
            let prices = Prices::new(&model, &gains);
            let mut costs = prices.costs(&model, &mut formula);
            // A negative literal would need a constant in the objective, for which OPB has no room.
            for (literal, _) in costs
                .iter_mut()
                .filter(|cost| language != Language::Wcnf && cost.0.is_neg())
            {
                let paid = formula.fresh();
                formula.add([!std::mem::replace(literal, paid), paid]);
            }
            let declared = formula.variables.n_used();
            let clauses: Cnf = formula
                .clauses
                .into_iter()
                .filter_map(Clause::normalize)
                .collect();
            let mentioned = clauses
                .iter()
                .flatten()
                .chain(costs.iter().map(|cost| &cost.0));
            let highest = mentioned
                .map(|literal| literal.vidx32() + 1)
                .max()
                .unwrap_or(0);
            let map = VariableMap::new(
                &model,
                (declared.max(1), highest),
                &gains,
                ratio,
                prices.ceiling,
            );
            Ok(Self {
                language,
                clauses,
                rises,
                costs,
                map,
            })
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
        let variables = self.map.variables();
        let costs = self
            .costs
            .iter()
            .map(|&(literal, weight)| (literal, weight as usize));
        // Only WCNF can hold an empty clause, and not every reader of it can.
        let first = Lit::positive(0);
        let clauses = self.clauses.iter().flat_map(|clause| match clause.len() {
            0 => [Some(Clause::from([first])), Some(Clause::from([!first]))],
            _ => [Some(clause.clone()), None],
        });
        let clauses = clauses.flatten();
        match self.language {
            Language::Wcnf => {
                let softs = costs.map(|(literal, weight)| {
                    dimacs::WcnfLine::Soft(Clause::from([!literal]), weight)
                });
                writeln!(out, "c {variables} variables")?;
                dimacs::write_wcnf(&mut out, clauses.map(dimacs::WcnfLine::Hard).chain(softs))?;
            }
            Language::Opb => {
                writeln!(
                    out,
                    "* #variable= {variables} #constraint= {}",
                    clauses.clone().count()
                )?;
                let objective = (!self.costs.is_empty()).then_some(opb::FileLine::Objective(costs));
                let lines = objective
                    .into_iter()
                    .chain(clauses.map(opb::FileLine::Clause));
                opb::write_opb_lines(&mut out, lines, opb::Options::default())?;
            }
            Language::Lp => lp::write(&mut out, variables, &self.costs, clauses, &self.rises)?,
        }
        out.flush()
    }
}

fn check(mask: &Mask, options: &Options, ratio: Option<(u64, u64)>) -> Result<(), Error> {
    let pixels = mask.width() as u64 * mask.height() as u64;
    let fault = match ratio {
        _ if options.variant.encoding == Encoding::Lazy => {
            "the lazy encoding has no whole formula to export; choose another, such as corner-order"
        }
        _ if options.variant.is_ablated() => {
            "an ablation cannot be exported, since its answers could not be verified"
        }
        Some(_) if options.objective != Objective::Iou => {
            "a trial ratio applies only to the iou objective"
        }
        Some((p, q)) if p > q || q == 0 || q > pixels => {
            "a trial ratio P/Q must be at most 1, with Q from 1 to the number of pixels"
        }
        _ => return Ok(()),
    };
    Err(Error::InvalidOption(fault.to_owned()))
}

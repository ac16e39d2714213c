//! The variable map: the stored record of an export, and the way back from an answer to a mask.
//!
//! An import trusts nothing in it. The problem is posed again from the mask and the settings, and
//! must give the same variables.

mod settings;

use std::fmt;
use std::str::FromStr;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use toposhrink_encodings::{Formula, RegionId};

use self::settings::Settings;
use super::assignment::Assignment;
use super::model::{Model, pose};
use super::prices::Prices;
use crate::base::error::Error;
use crate::base::statistics::Statistics;
use crate::image::mask::Mask;
use crate::image::reach::ReachMap;
use crate::options::choices::Objective;
use crate::problem::objective::{Gains, Ratio};
use crate::problem::solution::Solution;
use crate::result::certify::certify;
use crate::result::shrunk::Shrunk;
use crate::topology::regions::RegionMap;

const FORMAT: &str = "toposhrink-variable-map";
const VERSION: u64 = 1;

/// A name for the pixels of `mask` that is the same on every machine: 64-bit FNV-1a.
pub(crate) fn fingerprint(mask: &Mask, salt: &str) -> String {
    let words = (0..mask.height())
        .flat_map(|y| mask.row(y))
        .copied()
        .chain([mask.width() as u64]);
    let bytes = words.flat_map(u64::to_le_bytes).chain(salt.bytes());
    let hash = bytes.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    format!("{hash:016x}")
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Input {
    width: usize,
    height: usize,
    fingerprint: String,
}

impl Input {
    fn of(mask: &Mask) -> Self {
        Self {
            width: mask.width(),
            height: mask.height(),
            fingerprint: fingerprint(mask, ""),
        }
    }
}

/// Column, row, region, and the literal that says that this cell takes this region.
type Choice = (i32, i32, u32, i32);

fn choices(model: &Model) -> Vec<Choice> {
    let table = &model.cover.table;
    let bits = model.cover.bits();
    let atoms = table
        .grid
        .cells()
        .flat_map(|cell| table.atoms(cell).map(move |atom| (cell, atom)));
    atoms
        .filter_map(|(cell, atom)| {
            Some((
                cell.x,
                cell.y,
                table.region(atom).0,
                bits[atom].literal()?.to_ipasir(),
            ))
        })
        .collect()
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Record {
    format: String,
    version: u64,
    input: Input,
    settings: Settings,
    encoding: String,
    variables: u32,
    /// The highest variable that occurs in the model.
    highest_used: u32,
    /// The gain of a model of no cost.
    ceiling: i128,
    /// What one of gain is worth, unless the objective is IoU.
    unit: Option<f64>,
    /// The trial ratio, if it is.
    ratio: Option<(u64, u64)>,
    choices: Vec<Choice>,
}

/// Which variable of an [`Export`](super::Export) gives which cell to which region, and the mask
/// and the settings that they belong to. It is displayed as JSON, and parsed from that.
#[derive(Clone, Debug, PartialEq)]
pub struct VariableMap(Record);

impl VariableMap {
    pub(super) fn new(
        model: &Model,
        (variables, highest_used): (u32, u32),
        gains: &Gains,
        ratio: Ratio,
        ceiling: i128,
    ) -> Self {
        let problem = model.problem;
        let objective = model.problem.options.objective;
        Self(Record {
            format: FORMAT.to_owned(),
            version: VERSION,
            input: Input::of(problem.input),
            settings: Settings::of(problem),
            encoding: problem.options.variant.encoding.to_string(),
            variables,
            highest_used,
            ceiling,
            unit: (objective != Objective::Iou)
                .then(|| gains.in_units(1, objective, problem.foreground)),
            ratio: (objective == Objective::Iou).then_some((ratio.p, ratio.q)),
            choices: choices(model),
        })
    }

    /// The number of Boolean variables in the model.
    #[must_use]
    pub fn variables(&self) -> u32 {
        self.0.variables
    }

    /// The trial ratio of the model, if the objective is IoU.
    #[must_use]
    pub fn ratio(&self) -> Option<(u64, u64)> {
        self.0.ratio
    }

    /// Turns an outside solver's `answer` into a verified result for `mask`.
    ///
    /// The solver's claim of optimality cannot be checked, so the status is
    /// [`Feasible`](crate::Status::Feasible) unless the topology cost nothing.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if the map is for another mask or has been altered, or if the
    /// answer is for another model, is cut short, or is not a valid labelling.
    pub fn import(&self, mask: &Mask, answer: &Assignment) -> Result<Shrunk, Error> {
        let started = Instant::now();
        let options = self.0.settings.options()?;
        self.check_input(mask)?;
        pose(mask, &options, |problem, kept| {
            let reach = ReachMap::initial(problem.grid, &options);
            let model = Model::new(problem, reach.base(), &mut Formula::default())?;
            if choices(&model) != self.0.choices {
                return Err(refusal(
                    "the map's variables are not those that its settings give; export the model again",
                ));
            }
            self.check_extent(answer)?;
            let taken =
                model.taken(|literal| answer.value(literal.vidx32() + 1) == literal.is_pos());
            for cell in problem.cells.cells() {
                let regions = model
                    .cover
                    .table
                    .atoms(cell)
                    .filter(|&atom| taken[atom])
                    .count();
                if regions != 1 {
                    return Err(refusal(format!(
                        "the answer gives cell ({}, {}) {regions} regions",
                        cell.x, cell.y
                    )));
                }
            }
            let labels = model.cover.labels(&taken);
            let prices = Prices::new(&model, &problem.gains);
            let score = problem.score(&labels);
            let bound = match options.objective {
                Objective::Iou => {
                    (score.iou() < problem.unconstrained).then(|| problem.unconstrained.value())
                }
                objective => (prices.cost(&taken) > 0).then(|| {
                    problem
                        .gains
                        .in_units(prices.ceiling, objective, problem.foreground)
                }),
            };
            let originals = kept.originals(&problem.regions);
            let regions = Some(RegionMap(
                labels.map(|region| RegionId(originals[region.index()].id)),
            ));
            let solution = Solution {
                labels,
                score,
                reach,
                bound,
                statistics: Statistics::default(),
            };
            match certify(problem, solution) {
                Ok(small) => Ok(Shrunk {
                    regions,
                    removed: kept.removed.clone(),
                    elapsed: started.elapsed(),
                    ..small
                }),
                Err(Error::Internal(fault)) => {
                    Err(refusal(format!("the answer is not valid: {fault}")))
                }
                Err(error) => Err(error),
            }
        })
    }

    fn check_input(&self, mask: &Mask) -> Result<(), Error> {
        let Input { width, height, .. } = &self.0.input;
        let given = Input::of(mask);
        if (*width, *height) != (given.width, given.height) {
            Err(refusal(format!(
                "the map is for a {width}x{height} mask, not a {}x{} one",
                given.width, given.height
            )))
        } else if given != self.0.input {
            Err(refusal(
                "the map is for a mask with other pixels; it must be the same mask, read in the same way",
            ))
        } else {
            Ok(())
        }
    }

    fn check_extent(&self, answer: &Assignment) -> Result<(), Error> {
        let needed = self
            .0
            .choices
            .iter()
            .map(|choice| choice.3.unsigned_abs())
            .max()
            .unwrap_or(0);
        let highest = answer.highest();
        let needed = needed.min(self.0.highest_used);
        let variables = self.0.variables;
        if highest > variables {
            Err(refusal(format!(
                "the answer sets variable {highest}, but the model has only {variables}"
            )))
        } else if answer.is_list && highest < needed {
            Err(refusal(format!(
                "the answer stops at variable {highest}, but the cells use {needed}"
            )))
        } else {
            Ok(())
        }
    }
}

fn refusal(cause: impl Into<String>) -> Error {
    Error::InvalidOption(cause.into())
}

impl fmt::Display for VariableMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(&self.0).map_err(|_| fmt::Error)?)
    }
}

/// Fails with [`Error::InvalidOption`] for anything but a map of a version that this build reads.
impl FromStr for VariableMap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Header {
            format: String,
            version: u64,
        }
        let text = text.trim_start_matches('\u{feff}');
        match serde_json::from_str(text)
            .map_err(|error| refusal(format!("not a variable map: {error}")))?
        {
            Header { format, .. } if format != FORMAT => {
                Err(refusal(format!("not a variable map, but {format:.40?}")))
            }
            Header {
                version: VERSION, ..
            } => serde_json::from_str(text)
                .map(Self)
                .map_err(|error| refusal(format!("a damaged variable map: {error}"))),
            Header { version, .. } => Err(refusal(format!(
                "a variable map of version {version}, but this build reads version {VERSION}"
            ))),
        }
    }
}

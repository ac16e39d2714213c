//! The variable map: the stored record of an export, in JSON.
//!
//! The names and the order of the stored fields are part of the format. The names of the stored
//! types appear in the message for a damaged map.

mod settings;

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use self::settings::Settings;
use super::model::Model;
use crate::base::error::Error;
use crate::base::fraction::Ratio;
use crate::image::mask::Mask;
use crate::options::choices::Objective;
use crate::options::settings::Options;
use crate::problem::objective::Gains;

const FORMAT: &str = "toposhrink-variable-map";

/// A map has the first version that can hold it, so that older builds read all that they can check.
const FIRST_VERSION: u64 = 1;
const VERSION_WITH_WITHIN: u64 = 2;

fn version_for(within: Option<usize>) -> u64 {
    within.map_or(FIRST_VERSION, |_| VERSION_WITH_WITHIN)
}

/// A name for the pixels of `mask` that is the same on every machine: 64-bit FNV-1a.
pub(crate) fn fingerprint(mask: &Mask, salt: &str) -> String {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x100_0000_01b3;

    let bytes = (0..mask.height())
        .flat_map(|y| mask.row(y))
        .copied()
        .chain([mask.width() as u64])
        .flat_map(u64::to_le_bytes)
        .chain(salt.bytes());
    let hash = bytes.fold(OFFSET_BASIS, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(PRIME)
    });
    format!("{hash:016x}")
}

/// The mask that a map is for.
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

/// The literal, as in DIMACS, that says that a cell takes a region.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredAtom", into = "StoredAtom")]
struct OpenAtom {
    x: i32,
    y: i32,
    region: u32,
    literal: i32,
}

/// An [`OpenAtom`] is stored as an array, since there are many.
type StoredAtom = (i32, i32, u32, i32);

impl From<StoredAtom> for OpenAtom {
    fn from((x, y, region, literal): StoredAtom) -> Self {
        Self {
            x,
            y,
            region,
            literal,
        }
    }
}

impl From<OpenAtom> for StoredAtom {
    fn from(atom: OpenAtom) -> Self {
        (atom.x, atom.y, atom.region, atom.literal)
    }
}

/// The atoms of `model` that are not constants, in order.
fn open_atoms(model: &Model) -> Vec<OpenAtom> {
    let table = &model.cover.table;
    let bits = model.cover.bits();
    let mut atoms = Vec::new();
    for cell in table.grid.cells() {
        for atom in table.atoms(cell) {
            if let Some(literal) = bits[atom].literal() {
                atoms.push(OpenAtom {
                    x: cell.x,
                    y: cell.y,
                    region: table.region(atom).0,
                    literal: literal.to_ipasir(),
                });
            }
        }
    }
    atoms
}

/// How many Boolean variables a model has.
pub(super) struct VariableCounts {
    pub declared: u32,
    /// The highest that occurs in a constraint or a cost.
    pub highest_used: u32,
}

/// What every version of the format starts with.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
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
    choices: Vec<OpenAtom>,
}

/// Which variable of an [`Export`](super::Export) gives which cell to which region, and the mask
/// and the settings that they belong to. It is displayed as JSON, and parsed from that.
#[derive(Clone, Debug, PartialEq)]
pub struct VariableMap(Record);

impl VariableMap {
    pub(super) fn new(
        model: &Model,
        counts: VariableCounts,
        gains: &Gains,
        ratio: Ratio,
        ceiling: i128,
    ) -> Self {
        let problem = model.problem;
        let objective = problem.options.objective;
        let is_iou = objective == Objective::Iou;
        Self(Record {
            format: FORMAT.to_owned(),
            version: version_for(problem.options.shared.within),
            input: Input::of(problem.input),
            settings: Settings::of(problem),
            encoding: problem.options.variant.encoding.to_string(),
            variables: counts.declared,
            highest_used: counts.highest_used,
            ceiling,
            unit: (!is_iou).then(|| gains.in_units(1, objective, problem.foreground)),
            ratio: is_iou.then_some((ratio.p, ratio.q)),
            choices: open_atoms(model),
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

    /// The options that pose the exported problem again.
    pub(super) fn options(&self) -> Result<Options, Error> {
        self.0.settings.options()
    }

    /// Fails unless `mask` is the one that was exported.
    pub(super) fn check_input(&self, mask: &Mask) -> Result<(), Error> {
        let stored = &self.0.input;
        let given = Input::of(mask);
        if stored.width != given.width || stored.height != given.height {
            return Err(refusal(format!(
                "the map is for a {}x{} mask, not a {}x{} one",
                stored.width, stored.height, given.width, given.height
            )));
        }
        if stored.fingerprint != given.fingerprint {
            return Err(refusal(
                "the map is for a mask with other pixels; \
                 it must be the same mask, read in the same way",
            ));
        }
        Ok(())
    }

    /// Fails unless `model` gives the cells the very variables that are stored.
    pub(super) fn check_variables(&self, model: &Model) -> Result<(), Error> {
        if open_atoms(model) != self.0.choices {
            return Err(refusal(
                "the map's variables are not those that its settings give; export the model again",
            ));
        }
        Ok(())
    }

    /// The highest variable of a cell that a solver is sure to mention.
    pub(super) fn highest_needed(&self) -> u32 {
        let atoms = self.0.choices.iter();
        let highest = atoms.map(|atom| atom.literal.unsigned_abs()).max();
        // A solver knows of no variable above the highest that occurs in the model.
        highest.unwrap_or(0).min(self.0.highest_used)
    }
}

/// The error for a map or an answer that cannot be used.
pub(super) fn refusal(cause: impl Into<String>) -> Error {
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
        let text = text.trim_start_matches('\u{feff}');

        // The header is read alone first, since another version may have other fields.
        let Header { format, version } = serde_json::from_str(text)
            .map_err(|error| refusal(format!("not a variable map: {error}")))?;
        if format != FORMAT {
            return Err(refusal(format!("not a variable map, but {format:.40?}")));
        }
        if !(FIRST_VERSION..=VERSION_WITH_WITHIN).contains(&version) {
            return Err(refusal(format!(
                "a variable map of version {version}, but this build reads versions \
                 {FIRST_VERSION} and {VERSION_WITH_WITHIN}"
            )));
        }

        let record: Record = serde_json::from_str(text)
            .map_err(|error| refusal(format!("a damaged variable map: {error}")))?;
        if version != version_for(record.settings.within) {
            return Err(refusal(format!(
                "a damaged variable map: its settings are not those of version {version}"
            )));
        }
        Ok(Self(record))
    }
}

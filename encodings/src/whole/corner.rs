//! The paper's model (Chen and Peng 2024, section 3.1): each boundary is one loop of corners.
//!
//! Under coverage and incompatibility, every half-edge between a region and its parent continues by
//! exactly one corner, so the active corners form disjoint loops. A distance rises along every
//! corner but the one flagged *last*. A loop cannot rise all the way round, so each loop has a
//! flag, and each boundary has only one. With one loop per boundary, and every region present, the
//! output's regions are the input's.
//!
//! Three reductions lose no labelling. A forced stretch of boundary is one node. The flag lies on a
//! forced half-edge if there is one, and else on the first active one. And only corners that lie on
//! a cycle of candidates need distances, which each strongly connected component counts from
//! zero.

mod boundary;
pub(super) mod distance;
mod half_edge;
mod scc;

use rustsat::OutOfMemory;
use rustsat::encodings::card::{BoundUpper, Totalizer};
use rustsat::types::Lit;

use self::boundary::{Boundary, StrongComponent};
use self::distance::{Distance, Integers, Step};
use super::cover::{Cover, Families};
use super::encoder::{Encoder, Rise};
use crate::bit::Bit;
use crate::formula::Formula;

/// About how many clauses define a corner or a flag: those of an AND gate with four inputs.
const CLAUSES_PER_GATE: u64 = 5;

/// Connectivity by one loop for each boundary. The image must have an outer region, or else its
/// boundaries are not loops.
#[derive(Debug)]
pub struct Corner {
    boundaries: Vec<Boundary>,
    distance: Distance,
    rises: Vec<Rise>,
}

impl Corner {
    /// An encoder for `cover`.
    #[must_use]
    pub fn new(cover: &Cover, distance: Distance) -> Self {
        // The root has no parent, and so no boundary.
        let boundaries = cover
            .table
            .tree
            .regions()
            .skip(1)
            .map(|region| Boundary::round(cover, region))
            .collect();
        Self {
            boundaries,
            distance,
            rises: Vec::new(),
        }
    }
}

impl Encoder for Corner {
    fn size(&self) -> u64 {
        self.boundaries
            .iter()
            .flat_map(|boundary| &boundary.components)
            .map(|component| {
                let gates = (component.corners.len() + component.nodes.len()) as u64;
                CLAUSES_PER_GATE * gates + self.distance.size(component)
            })
            .sum()
    }

    fn write(&mut self, cover: &Cover, formula: &mut Formula) -> Result<(), OutOfMemory> {
        let mut integers = Integers::default();
        for boundary in &self.boundaries {
            let mut rule = FlagRule::of(boundary, cover.families);
            let mut flags = Vec::new();
            for component in &boundary.components {
                let last = rule.flags(component, formula);
                let steps = steps(component, &last, formula);
                self.distance
                    .write(component, &steps, formula, &mut integers);
                flags.extend(last.iter().filter_map(|flag| flag.literal()));
            }
            exactly_one(&flags, formula)?;
        }
        self.rises.append(&mut integers.rises);
        Ok(())
    }

    fn rises(&self) -> &[Rise] {
        &self.rises
    }
}

/// Where the flag of one boundary lies.
enum FlagRule {
    /// On the anchor, which is in no component.
    Anchored,
    /// On the first active node, which breaks the symmetry of rotating a loop.
    FirstActive {
        /// Whether all the nodes so far are inactive.
        none_before: Bit,
    },
    /// Wherever the solver likes.
    Free,
}

impl FlagRule {
    fn of(boundary: &Boundary, families: Families) -> Self {
        if boundary.anchored {
            Self::Anchored
        } else if families == Families::ALL {
            Self::FirstActive {
                none_before: Bit::TRUE,
            }
        } else {
            // A flag that needs a half-edge implies non-emptiness, which an ablation must not.
            Self::Free
        }
    }

    /// For each node of the boundary's next component, whether it is flagged last.
    fn flags(&mut self, component: &StrongComponent, formula: &mut Formula) -> Vec<Bit> {
        let mut flags = Vec::with_capacity(component.nodes.len());
        for &[near, far] in &component.nodes {
            let flag = match self {
                Self::Anchored => Bit::FALSE,
                Self::FirstActive { none_before } => {
                    let is_first = formula.all(&[*none_before, near, far]);
                    *none_before = formula.all(&[*none_before, !is_first]);
                    is_first
                }
                Self::Free => Bit::Open(formula.fresh()),
            };
            flags.push(flag);
        }
        flags
    }
}

/// Defines each corner of `component` by its cells.
fn steps(component: &StrongComponent, last: &[Bit], formula: &mut Formula) -> Vec<Step> {
    component
        .corners
        .iter()
        .map(|corner| Step {
            from: corner.from,
            to: corner.to,
            off: !formula.all(&corner.cells),
            last: last[corner.from],
        })
        .collect()
}

/// Requires exactly one of `flags`, unless there are none.
fn exactly_one(flags: &[Lit], formula: &mut Formula) -> Result<(), OutOfMemory> {
    if flags.is_empty() {
        return Ok(());
    }

    let mut totalizer: Totalizer = flags.iter().copied().collect();
    totalizer.encode_ub(1..=1, &mut formula.clauses, &mut formula.variables)?;
    for at_most_one in totalizer.enforce_ub(1).into_iter().flatten() {
        formula.add([at_most_one]);
    }
    formula.add(flags.iter().copied());
    Ok(())
}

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
//! a cycle of candidates need distances, which each [`Knot`] counts from zero.

pub(crate) mod boundary;
pub(crate) mod distance;
pub(crate) mod knots;

use rustsat::OutOfMemory;
use rustsat::encodings::card::{BoundUpper, Totalizer};
use rustsat::types::Lit;

use self::boundary::{Boundary, Knot};
use self::distance::Step;
pub use self::distance::{Distance, Rise};
use super::Encoder;
use super::cover::{Cover, Families};
use crate::bit::Bit;
use crate::formula::Formula;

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
        let knots = self.boundaries.iter().flat_map(|boundary| &boundary.knots);
        knots
            .map(|knot| {
                5 * (knot.corners.len() + knot.nodes.len()) as u64 + self.distance.size(knot)
            })
            .sum()
    }

    fn write(&mut self, cover: &Cover, formula: &mut Formula) -> Result<(), OutOfMemory> {
        let mut integers = 0;
        for boundary in &self.boundaries {
            let mut flags = Vec::new();
            let mut none_before = Bit::TRUE;
            for knot in &boundary.knots {
                let flag = |sides: &[Bit; 2]| match (boundary.anchored, cover.families) {
                    (true, _) => Bit::FALSE,
                    (false, Families::ALL) => {
                        let first = formula.all(&[none_before, sides[0], sides[1]]);
                        none_before = formula.all(&[none_before, !first]);
                        first
                    }
                    // A flag that needs a half-edge implies non-emptiness, which an ablation must
                    // not.
                    (false, _) => Bit::Open(formula.fresh()),
                };
                let last: Vec<Bit> = knot.nodes.iter().map(flag).collect();
                let steps = steps(knot, &last, formula);
                self.distance
                    .write(knot, &steps, formula, (&mut self.rises, &mut integers));
                flags.extend(last.iter().filter_map(|flag| flag.literal()));
            }
            exactly_one(&flags, formula)?;
        }
        Ok(())
    }

    fn rises(&self) -> &[Rise] {
        &self.rises
    }
}

/// Defines each corner of `knot` by its cells.
fn steps(knot: &Knot, last: &[Bit], formula: &mut Formula) -> Vec<Step> {
    let step = |corner: &boundary::Turn| Step {
        from: corner.from,
        to: corner.to,
        unless: [!formula.all(&corner.cells), last[corner.from]],
    };
    knot.corners.iter().map(step).collect()
}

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

//! An objective's gains, as the costs that MaxSAT minimises.
//!
//! Invariant: a model's gain is `ceiling` less its cost.

use std::cmp::Reverse;
use std::ops::Range;

use rustsat::types::Lit;
use toposhrink_encodings::{Bit, Formula};

use super::model::Model;
use crate::problem::objective::Gains;

/// The gains of a model's atoms.
pub(super) struct Prices {
    /// What each atom gains.
    gains: Vec<i64>,
    /// The gain if every cell took what is best for it.
    pub ceiling: i128,
}

impl Prices {
    pub fn new(model: &Model, weights: &Gains) -> Self {
        let table = &model.cover.table;
        let mut gains = Vec::with_capacity(model.points.len());
        let mut ceiling = 0;
        for cell in table.grid.cells() {
            let content = model.problem.content(cell, None);
            let atoms = table.atoms(cell);
            let gain = |atom| {
                let is_foreground = table.tree.is_foreground(table.region(atom));
                weights.of(content, is_foreground, model.points[atom])
            };
            gains.extend(atoms.clone().map(gain));

            // Without coverage, a cell may take every atom that gains anything.
            let own = gains[atoms].iter().map(|&gain| i128::from(gain));
            ceiling += if model.cover.families.coverage {
                own.max().unwrap_or(0)
            } else {
                own.filter(|&gain| gain > 0).sum()
            };
        }
        Self { gains, ceiling }
    }

    /// The cost of the atoms that are `taken`.
    pub fn cost(&self, taken: &[bool]) -> u64 {
        let gained: i128 = self
            .gains
            .iter()
            .zip(taken)
            .filter(|(_, taken)| **taken)
            .map(|(&gain, _)| i128::from(gain))
            .sum();
        (self.ceiling - gained) as u64
    }

    /// Literals, no two of one variable, and what each costs when it is true.
    pub fn costs(&self, model: &Model, formula: &mut Formula) -> Vec<(Lit, u64)> {
        let table = &model.cover.table;
        let bits = model.cover.bits();
        let mut costs = Vec::new();
        for cell in table.grid.cells() {
            let atoms = table.atoms(cell);
            if !model.cover.families.coverage {
                self.charge_each(atoms, bits, &mut costs);
            } else if atoms.len() > 1 {
                self.charge_steps(atoms, bits, formula, &mut costs);
            }
        }
        costs
    }

    /// Charges independent atoms: each for the gain that it forgoes, or the loss that it takes.
    fn charge_each(&self, atoms: Range<usize>, bits: &[Bit], costs: &mut Vec<(Lit, u64)>) {
        for atom in atoms {
            let gain = self.gains[atom];
            let worse = if gain > 0 { !bits[atom] } else { bits[atom] };
            charge(costs, worse, gain.unsigned_abs());
        }
    }

    /// Charges a cell that takes exactly one atom. It has one cost for each step down in gain, so
    /// that equally good candidates share a cost.
    fn charge_steps(
        &self,
        atoms: Range<usize>,
        bits: &[Bit],
        formula: &mut Formula,
        costs: &mut Vec<(Lit, u64)>,
    ) {
        let mut ranked: Vec<usize> = atoms.collect();
        ranked.sort_by_key(|&atom| Reverse(self.gains[atom]));
        let mut none_of = |atoms: &[usize]| {
            let absent: Vec<Bit> = atoms.iter().map(|&atom| !bits[atom]).collect();
            formula.all(&absent)
        };

        for step in 1..ranked.len() {
            let fall = self.gains[ranked[step - 1]].abs_diff(self.gains[ranked[step]]);
            if fall == 0 {
                continue;
            }
            // To take none of the better atoms is to take one of the worse. The shorter list makes
            // the smaller gate.
            let (better, worse) = ranked.split_at(step);
            let is_below = if better.len() <= worse.len() {
                none_of(better)
            } else {
                !none_of(worse)
            };
            charge(costs, is_below, fall);
        }
    }

    /// For each open atom, its literal if it is the first of its cell's best, or else the negation.
    pub fn preferences(&self, model: &Model) -> impl Iterator<Item = Lit> {
        let table = &model.cover.table;
        let bits = model.cover.bits();
        table.grid.cells().flat_map(move |cell| {
            let best = table.atoms(cell).rev().max_by_key(|&atom| self.gains[atom]);
            table.atoms(cell).filter_map(move |atom| {
                let literal = bits[atom].literal()?;
                Some(if Some(atom) == best {
                    literal
                } else {
                    !literal
                })
            })
        })
    }
}

/// Lists a cost, unless it is on a constant or weighs nothing.
fn charge(costs: &mut Vec<(Lit, u64)>, bit: Bit, weight: u64) {
    if let Some(literal) = bit.literal()
        && weight > 0
    {
        costs.push((literal, weight));
    }
}

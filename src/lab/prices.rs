//! An objective's gains, as the costs that MaxSAT minimises.
//!
//! Invariant: a model's gain is `ceiling` less its cost.

use rustsat::types::Lit;
use toposhrink_encodings::{Bit, Formula};

use super::model::Model;
use crate::problem::objective::Gains;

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
                weights.of(
                    content,
                    table.tree.is_foreground(table.region(atom)),
                    model.points[atom],
                )
            };
            gains.extend(atoms.clone().map(gain));
            let own = gains[atoms].iter().map(|&gain| i128::from(gain));
            ceiling += if model.cover.families.coverage {
                own.max().unwrap_or(0)
            } else {
                own.filter(|&g| g > 0).sum()
            };
        }
        Self { gains, ceiling }
    }

    /// The cost of the atoms that are `taken`.
    pub fn cost(&self, taken: &[bool]) -> u64 {
        let gained = self
            .gains
            .iter()
            .zip(taken)
            .filter(|(_, taken)| **taken)
            .map(|(&gain, _)| i128::from(gain));
        (self.ceiling - gained.sum::<i128>()) as u64
    }

    /// Literals, no two of one variable, and what each costs when it is true. A cell has one for
    /// each step down in gain, so that equally good candidates share a cost.
    pub fn costs(&self, model: &Model, formula: &mut Formula) -> Vec<(Lit, u64)> {
        let table = &model.cover.table;
        let bits = model.cover.bits();
        let mut costs = Vec::new();
        let mut charge = |bit: Bit, weight: u64| {
            costs.extend(bit.literal().zip(Some(weight).filter(|&w| w > 0)))
        };
        for atoms in table.grid.cells().map(|cell| table.atoms(cell)) {
            if !model.cover.families.coverage {
                for (&bit, &gain) in bits[atoms.clone()].iter().zip(&self.gains[atoms]) {
                    charge(if gain > 0 { !bit } else { bit }, gain.unsigned_abs());
                }
            } else if atoms.len() > 1 {
                let mut atoms: Vec<usize> = atoms.collect();
                atoms.sort_by_key(|&atom| std::cmp::Reverse(self.gains[atom]));
                let none_of =
                    |atoms: &[usize]| atoms.iter().map(|&atom| !bits[atom]).collect::<Vec<_>>();
                for step in 1..atoms.len() {
                    let (better, worse) = atoms.split_at(step);
                    match self.gains[better[step - 1]].abs_diff(self.gains[worse[0]]) {
                        0 => {}
                        fall if better.len() <= worse.len() => {
                            charge(formula.all(&none_of(better)), fall)
                        }
                        fall => charge(!formula.all(&none_of(worse)), fall),
                    }
                }
            }
        }
        costs
    }

    /// For each open atom, its literal if it is the first of its cell's best, or else the negation.
    pub fn preferences(&self, model: &Model) -> impl Iterator<Item = Lit> {
        let table = &model.cover.table;
        let bits = model.cover.bits();
        table.grid.cells().flat_map(move |cell| {
            let best = table.atoms(cell).rev().max_by_key(|&atom| self.gains[atom]);
            table.atoms(cell).filter_map(move |atom| {
                if Some(atom) == best {
                    bits[atom]
                } else {
                    !bits[atom]
                }
                .literal()
            })
        })
    }
}

//! The `lazy` encoding as one formula: no clause at first, then a separator cut for each piece that
//! a model splits off. See [`crate::lazy`] for why the cuts are valid.

use rustsat::OutOfMemory;

use super::Encoder;
use super::cover::Cover;
use super::table::Table;
use crate::cell::Cell;
use crate::formula::Formula;
use crate::lazy::candidates::Candidates;
use crate::lazy::inspect::Inspector;
use crate::lazy::rule::{Choice, Implication};
use crate::regions::RegionId;
use crate::runs::Runs;

/// Connectivity by separator cuts, written on demand.
#[derive(Debug)]
pub struct Cuts(Inspector);

impl Cuts {
    /// An encoder for `cover`, which has every family in force.
    #[must_use]
    pub fn new(cover: &Cover) -> Self {
        Self(Inspector::new(cover.table.tree, cover.table.grid))
    }
}

impl Encoder for Cuts {
    fn size(&self) -> u64 {
        0
    }

    fn write(&mut self, _cover: &Cover, _formula: &mut Formula) -> Result<(), OutOfMemory> {
        Ok(())
    }

    fn refine(&mut self, cover: &Cover, labels: &Runs, formula: &mut Formula) -> bool {
        let table = &cover.table;
        let mut rules = Vec::new();
        let mut spelt = Implication::default();
        let mut candidates = Listing {
            table,
            regions: Vec::new(),
        };
        let valid = self
            .0
            .inspect(table.tree, labels, &mut candidates, |_| true, &mut rules);
        let holds = |&(cell, region): &Choice| cover.holds(cell, region);
        for rule in rules {
            if rule.spell(table.tree, table.grid, &mut candidates, &mut spelt) {
                let mut clause: Vec<_> = spelt.conclusion.iter().map(holds).collect();
                for premise in spelt.premises.iter().filter(|premise| !premise.is_empty()) {
                    clause.push(
                        formula.all(
                            &premise
                                .iter()
                                .map(|choice| !holds(choice))
                                .collect::<Vec<_>>(),
                        ),
                    );
                }
                formula.require(clause);
            }
        }
        !valid
    }
}

/// A table, as the inspector asks about it.
struct Listing<'a> {
    table: &'a Table<'a>,
    regions: Vec<RegionId>,
}

impl Candidates for Listing<'_> {
    fn of(&mut self, cell: Cell) -> &[RegionId] {
        self.regions.clear();
        self.regions
            .extend(self.table.atoms(cell).map(|atom| self.table.region(atom)));
        &self.regions
    }

    fn cells_of(&mut self, region: RegionId) -> Vec<Cell> {
        self.table.cells_of(region).to_vec()
    }

    fn hold(&mut self, cell: Cell, region: RegionId) -> i64 {
        match self.of(cell) {
            [_] => i64::MAX,
            [preferred, ..] if *preferred == region => 1,
            _ => -1,
        }
    }
}

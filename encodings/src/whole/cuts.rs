//! The `lazy` encoding as one formula: no clause at first, then a separator cut for each piece that
//! a model splits off. See [`crate::lazy`] for why the cuts are valid.

use rustsat::OutOfMemory;

use super::cover::Cover;
use super::encoder::Encoder;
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
pub struct Cuts {
    inspector: Inspector,
}

impl Cuts {
    /// An encoder for `cover`, which has every family in force.
    #[must_use]
    pub fn new(cover: &Cover) -> Self {
        let inspector = Inspector::new(cover.table.tree, cover.table.grid);
        Self { inspector }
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
        let mut candidates = Listing {
            table,
            regions: Vec::new(),
        };
        let mut rules = Vec::new();
        let valid =
            self.inspector
                .inspect(table.tree, labels, &mut candidates, |_| true, &mut rules);

        let mut spelt = Implication::default();
        for rule in rules {
            if rule.spell(table.tree, table.grid, &mut candidates, &mut spelt) {
                require(&spelt, cover, formula);
            }
        }
        !valid
    }
}

/// Adds the clause that some conclusion holds, or else some premise has no choice that does.
fn require(implication: &Implication, cover: &Cover, formula: &mut Formula) {
    let holds = |&(cell, region): &Choice| cover.holds(cell, region);
    let mut clause: Vec<_> = implication.conclusion.iter().map(holds).collect();
    for premise in implication
        .premises
        .iter()
        .filter(|premise| !premise.is_empty())
    {
        let failures: Vec<_> = premise.iter().map(|choice| !holds(choice)).collect();
        clause.push(formula.all(&failures));
    }
    formula.require(clause);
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
        // A table has no gains, but it lists the preferred candidate first.
        match self.of(cell) {
            [_] => i64::MAX,
            [preferred, ..] if *preferred == region => 1,
            _ => -1,
        }
    }
}

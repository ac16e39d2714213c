//! Which region covers each cell, and the paper's first three families of constraints.
//!
//! A cell with one candidate is a constant, and a cell with two is one variable. Neither holds
//! when coverage is switched off: every atom is then a variable of its own.

use rustsat::OutOfMemory;
use rustsat::types::Lit;

use super::table::Table;
use crate::amo::Amo;
use crate::bit::Bit;
use crate::cell::Cell;
use crate::formula::Formula;
use crate::lazy::rule::Demand;
use crate::regions::RegionId;
use crate::runs::Runs;

/// Which of the paper's four families of constraints are in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Families {
    /// Each cell takes exactly one region.
    pub coverage: bool,
    /// Each region has a cell.
    pub non_emptiness: bool,
    /// Neighbours hold regions that may touch.
    pub incompatibility: bool,
    /// Each boundary is one loop; that is, each region is connected.
    pub boundary: bool,
}

impl Families {
    /// The whole problem.
    pub const ALL: Self = Self {
        coverage: true,
        non_emptiness: true,
        incompatibility: true,
        boundary: true,
    };
}

impl Default for Families {
    fn default() -> Self {
        Self::ALL
    }
}

/// A bit for each atom of a [`Table`]: whether that cell takes that region.
#[derive(Clone, Debug)]
pub struct Cover<'a> {
    /// The candidates.
    pub table: Table<'a>,
    /// The constraints in force.
    pub families: Families,
    bits: Vec<Bit>,
}

impl<'a> Cover<'a> {
    /// Takes the variables from `formula`, and adds no clause yet.
    pub fn new(table: Table<'a>, families: Families, formula: &mut Formula) -> Self {
        let mut bits = Vec::new();
        for cell in table.grid.cells() {
            match table.atoms(cell).len() {
                1 if families.coverage => bits.push(Bit::TRUE),
                2 if families.coverage => {
                    let second = Bit::Open(formula.fresh());
                    bits.extend([!second, second]);
                }
                atoms => bits.extend((0..atoms).map(|_| Bit::Open(formula.fresh()))),
            }
        }
        Self {
            table,
            families,
            bits,
        }
    }

    /// The bit of each atom.
    #[must_use]
    pub fn bits(&self) -> &[Bit] {
        &self.bits
    }

    /// Whether `cell` holds `region`. Beyond the grid lies the ring.
    #[inline]
    #[must_use]
    pub fn holds(&self, cell: Cell, region: RegionId) -> Bit {
        let in_ring = region == self.table.tree.ring() && !self.table.grid.contains(cell);
        self.table
            .atom(cell, region)
            .map_or(Bit::Fixed(in_ring), |atom| self.bits[atom])
    }

    /// About how many clauses [`write`](Self::write) adds.
    #[must_use]
    pub fn size(&self) -> u64 {
        let atoms = |cell| self.table.atoms(cell).len() as u64;
        // Each cell has four later neighbours, and about half the pairs of their candidates clash.
        self.table
            .grid
            .cells()
            .map(|cell| 2 * atoms(cell) * (atoms(cell) - 1))
            .sum()
    }

    /// Adds coverage, non-emptiness and incompatibility, as far as they are in force.
    ///
    /// # Errors
    /// If the clauses do not fit in memory.
    pub fn write(&self, amo: Amo, formula: &mut Formula) -> Result<(), OutOfMemory> {
        if self.families.coverage {
            self.write_coverage(amo, formula)?;
        }
        if self.families.non_emptiness {
            self.write_non_emptiness(formula);
        }
        if self.families.incompatibility {
            self.write_incompatibility(formula);
        }
        Ok(())
    }

    /// Adds the clause that `demand` is met.
    pub fn write_demand(&self, demand: Demand, formula: &mut Formula) {
        let table = &self.table;
        if !demand.is_met_by_ring(table.tree, table.grid) {
            let cells = demand.window(table.grid).cells();
            formula.require(cells.map(|cell| self.holds(cell, demand.region)));
        }
    }

    /// Each cell takes exactly one region.
    fn write_coverage(&self, amo: Amo, formula: &mut Formula) -> Result<(), OutOfMemory> {
        for cell in self.table.grid.cells() {
            let bits = &self.bits[self.table.atoms(cell)];
            // A constant, or a literal and its negation, is exactly one already.
            if bits.len() <= 2 {
                continue;
            }
            let literals: Vec<Lit> = bits.iter().filter_map(|bit| bit.literal()).collect();
            amo.encode(&literals, formula)?;
            formula.add(literals);
        }
        Ok(())
    }

    /// Each region has a cell, and one on the edge if it must stay there.
    fn write_non_emptiness(&self, formula: &mut Formula) {
        let table = &self.table;
        let tree = table.tree;
        // The outer region always has the ring.
        for region in tree.regions().filter(|&region| region != tree.ring()) {
            let witnesses = table
                .cells_of(region)
                .iter()
                .filter(|&&cell| !tree.needs_edge(region) || table.grid.has_on_edge(cell));
            formula.require(witnesses.map(|&cell| self.holds(cell, region)));
        }
    }

    /// Neighbours hold regions that may touch.
    fn write_incompatibility(&self, formula: &mut Formula) {
        let grid = self.table.grid;
        for cell in grid.cells() {
            for other in cell.neighbours(true) {
                // Each pair comes once, from its earlier cell.
                if other > cell && grid.contains(other) {
                    self.forbid_clashes(cell, other, formula);
                }
            }
        }
    }

    fn forbid_clashes(&self, cell: Cell, other: Cell, formula: &mut Formula) {
        let table = &self.table;
        let at_vertex = cell.is_diagonal_to(other);
        for a in table.atoms(cell) {
            for b in table.atoms(other) {
                if !table
                    .tree
                    .may_touch(table.region(a), table.region(b), at_vertex)
                {
                    formula.require([!self.bits[a], !self.bits[b]]);
                }
            }
        }
    }

    /// The labelling in which the atoms that are `taken` hold.
    ///
    /// Without coverage a cell may take several regions or none. It then counts as foreground
    /// exactly if it takes a foreground region.
    #[must_use]
    pub fn labels(&self, taken: &[bool]) -> Runs {
        let table = &self.table;
        let tree = table.tree;
        let background = tree
            .regions()
            .find(|&region| !tree.is_foreground(region))
            .unwrap_or_default();

        let mut labels = Runs::default();
        for cell in table.grid.cells() {
            let region = table
                .atoms(cell)
                .filter(|&atom| taken[atom])
                .map(|atom| table.region(atom))
                .max_by_key(|&region| tree.is_foreground(region))
                .unwrap_or(background);
            labels.push(cell.x as u32 + 1, region);
            if cell.x == table.grid.max.x {
                labels.end_row();
            }
        }
        labels
    }
}

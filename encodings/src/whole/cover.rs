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

    /// Every pair of neighbours inside the grid, once.
    fn neighbours(&self) -> impl Iterator<Item = (Cell, Cell)> {
        let grid = self.table.grid;
        let later = move |cell: Cell| {
            cell.neighbours(true)
                .filter(move |&other| other > cell && grid.contains(other))
        };
        grid.cells()
            .flat_map(move |cell| later(cell).map(move |other| (cell, other)))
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
        let table = &self.table;
        let tree = self.table.tree;
        for atoms in table.grid.cells().map(|cell| table.atoms(cell)) {
            if self.families.coverage && atoms.len() > 2 {
                let literals: Vec<Lit> = self.bits[atoms]
                    .iter()
                    .filter_map(|bit| bit.literal())
                    .collect();
                amo.encode(&literals, formula)?;
                formula.add(literals);
            }
        }
        for region in tree
            .regions()
            .filter(|&region| self.families.non_emptiness && region != tree.ring())
        {
            let counts = |cell: &&Cell| !tree.needs_edge(region) || table.grid.has_on_edge(**cell);
            formula.require(
                table
                    .cells_of(region)
                    .iter()
                    .filter(counts)
                    .map(|&cell| self.holds(cell, region)),
            );
        }
        for (cell, other) in self.neighbours().filter(|_| self.families.incompatibility) {
            for (a, b) in table
                .atoms(cell)
                .flat_map(|a| table.atoms(other).map(move |b| (a, b)))
            {
                if !tree.may_touch(table.region(a), table.region(b), cell.is_diagonal_to(other)) {
                    formula.require([!self.bits[a], !self.bits[b]]);
                }
            }
        }
        Ok(())
    }

    /// The labelling in which the atoms that are `taken` hold.
    ///
    /// Without coverage a cell may take several regions or none. It then counts as foreground
    /// exactly if it takes a foreground region.
    #[must_use]
    pub fn labels(&self, taken: &[bool]) -> Runs {
        let table = &self.table;
        let tree = self.table.tree;
        let background = tree
            .regions()
            .find(|&region| !tree.is_foreground(region))
            .unwrap_or_default();
        let mut labels = Runs::default();
        for cell in table.grid.cells() {
            let held = table
                .atoms(cell)
                .filter(|&atom| taken[atom])
                .map(|atom| table.region(atom));
            labels.push(
                cell.x as u32 + 1,
                held.max_by_key(|&region| tree.is_foreground(region))
                    .unwrap_or(background),
            );
            if cell.x == table.grid.max.x {
                labels.end_row();
            }
        }
        labels
    }
}

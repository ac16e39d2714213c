//! The four kinds of rule, and the one form of clause that they share.

use smallvec::SmallVec;

use super::candidates::Candidates;
use crate::cell::{Cell, Rect};
use crate::regions::{RegionId, RegionTree};

/// The statement that a cell takes a region.
pub type Choice = (Cell, RegionId);

/// Something that holds in every valid labelling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    /// If `cell` takes `region`, then `neighbour` takes a region that may touch it there.
    Touch {
        /// The cell.
        cell: Cell,
        /// One of its candidates.
        region: RegionId,
        /// One of its eight neighbours.
        neighbour: Cell,
    },
    /// The region has a cell: one on the edge, if it must stay there.
    Present(RegionId),
    /// The region is connected across a separator.
    Cut(Box<Cut>),
    /// The demand is met.
    Near(Demand),
}

/// That some cell near a block holds a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Demand {
    /// The block, by its cell.
    pub block: Cell,
    /// The region.
    pub region: RegionId,
    /// How many cells away, across and down, it may be.
    pub radius: i32,
}

impl Demand {
    /// The cells of `grid` that can meet it.
    #[inline]
    #[must_use]
    pub fn window(self, grid: Rect) -> Rect {
        Rect::at(self.block).grown(self.radius, grid)
    }

    /// Whether the ring round `grid` meets it, and so every labelling does.
    #[inline]
    #[must_use]
    pub fn is_met_by_ring(self, tree: &RegionTree, grid: Rect) -> bool {
        let Cell { x, y } = self.block;
        let from_edge = x.min(y).min(grid.max.x - x).min(grid.max.y - y);
        self.region == tree.ring() && from_edge < self.radius
    }
}

/// If `region` has a cell on both sides of `separator`, it has one in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cut {
    /// The region.
    pub region: RegionId,
    /// The inner side, then the outer.
    pub sides: [Side; 2],
    /// Cells that every path through the region's candidates crosses between the sides.
    pub separator: SmallVec<[Cell; 6]>,
    /// Empty, or for each separator cell the cells beyond it, one of which a path takes next if
    /// it leaves the separator there for good. An empty list asks nothing.
    ///
    /// Without these, a solver can meet one cut after another by denting a thick wall in ever new
    /// combinations of places, and never pierce it.
    pub exits: Vec<SmallVec<[Cell; 4]>>,
    /// Holds the inner side, the separator and the exits. The cut stays valid when cells beyond it
    /// gain the region as a candidate, but not when cells within it do.
    pub extent: Rect,
}

/// What shows that a region has a cell on one side of a separator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Side {
    /// The ring round the image, which always holds the outer region.
    Ring,
    /// A cell with no other candidate.
    Forced(Cell),
    /// Any of these cells taking the region.
    Any(SmallVec<[Cell; 6]>),
}

/// A rule spelt out: if some choice of each premise is made, some choice of the conclusion is.
/// An empty premise is true; an empty conclusion is false.
#[derive(Clone, Debug, Default)]
pub struct Implication {
    /// The two premises.
    pub premises: [Vec<Choice>; 2],
    /// The conclusion.
    pub conclusion: Vec<Choice>,
    /// A strengthening that may be ignored. If not empty, a choice of the conclusion counts only
    /// together with one of the choices listed for it here, unless there are none.
    pub supports: Vec<SmallVec<[Choice; 4]>>,
}

impl Implication {
    /// Every choice of the premises and the conclusion.
    pub fn choices(&self) -> impl Iterator<Item = Choice> + '_ {
        self.premises
            .iter()
            .flatten()
            .chain(&self.conclusion)
            .copied()
    }
}

impl Rule {
    /// The region that the rule is about.
    #[must_use]
    pub fn region(&self) -> RegionId {
        match self {
            Self::Touch { region, .. } | Self::Present(region) => *region,
            Self::Cut(cut) => cut.region,
            Self::Near(demand) => demand.region,
        }
    }

    /// Spells the rule out over the present candidates, leaving out cells that have only one.
    /// Returns `false` if every labelling obeys it.
    pub fn spell(
        &self,
        tree: &RegionTree,
        grid: Rect,
        candidates: &mut impl Candidates,
        out: &mut Implication,
    ) -> bool {
        for premise in &mut out.premises {
            premise.clear();
        }
        out.conclusion.clear();
        out.supports.clear();
        match *self {
            Self::Touch {
                cell,
                region,
                neighbour,
            } => {
                if candidates.of(cell).len() > 1 {
                    out.premises[0].push((cell, region));
                }
                let all = candidates.of(neighbour);
                let fitting = all.iter().filter(|&&other| {
                    tree.may_touch(region, other, cell.is_diagonal_to(neighbour))
                });
                out.conclusion
                    .extend(fitting.map(|&other| (neighbour, other)));
                // If every candidate fits, the rule asks nothing.
                return out.conclusion.len() < all.len();
            }
            Self::Present(region) => {
                let cells = candidates.cells_of(region).into_iter();
                let fitting =
                    cells.filter(|&cell| !tree.needs_edge(region) || grid.has_on_edge(cell));
                out.conclusion.extend(fitting.map(|cell| (cell, region)));
            }
            Self::Near(demand) if demand.is_met_by_ring(tree, grid) => return false,
            Self::Near(demand) => {
                let cells = demand.window(grid).cells();
                let fitting = cells.filter(|&cell| candidates.of(cell).contains(&demand.region));
                out.conclusion
                    .extend(fitting.map(|cell| (cell, demand.region)));
            }
            Self::Cut(ref cut) => {
                for (side, premise) in cut.sides.iter().zip(&mut out.premises) {
                    if let Side::Any(cells) = side {
                        premise.extend(cells.iter().map(|&cell| (cell, cut.region)));
                    }
                }
                out.conclusion
                    .extend(cut.separator.iter().map(|&cell| (cell, cut.region)));
                out.supports.extend(
                    cut.exits
                        .iter()
                        .map(|cells| cells.iter().map(|&cell| (cell, cut.region)).collect()),
                );
            }
        }
        // A cell with no other candidate makes the conclusion true.
        out.conclusion
            .iter()
            .all(|&(cell, _)| candidates.of(cell).len() > 1)
    }
}

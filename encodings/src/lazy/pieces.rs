//! One sweep over a labelling's runs that finds its connected pieces and its illegal contacts.

use std::ops::Range;

use crate::cell::{Cell, Rect};
use crate::forest::Forest;
use crate::regions::{RegionId, RegionTree};
use crate::runs::{Run, Runs};

/// A maximal connected set of cells that hold one region.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    /// What it holds.
    pub region: RegionId,
    /// How many cells it has, without those of the ring.
    pub cells: u64,
    /// The smallest rectangle round it.
    pub extent: Rect,
    /// Its last run in reading order.
    last_run: u32,
}

/// Two neighbours whose regions may not touch so.
pub type Clash = [(Cell, RegionId); 2];

const NONE: u32 = u32::MAX;

/// The pieces of a labelling, numbered by their first cells. With an outer region, piece 0 is the
/// one that holds the ring.
#[derive(Clone, Debug, Default)]
pub struct Pieces {
    /// The pieces.
    pub all: Vec<Piece>,
    /// Every illegal contact between two cells of the grid.
    pub clashes: Vec<Clash>,
    of_run: Vec<u32>,
    /// For each run, its row and the run before it in its piece.
    chain: Vec<(u32, u32)>,
    forest: Forest,
    /// The region of each member of the forest.
    seeds: Vec<RegionId>,
}

impl Pieces {
    /// Finds the pieces and the clashes of `labels`.
    pub fn find(&mut self, tree: &RegionTree, labels: &Runs) {
        self.sweep(tree, labels);
        self.measure(labels);
    }

    /// Finds the clashes and each piece's region. All else waits for [`measure`](Self::measure).
    pub(super) fn sweep(&mut self, tree: &RegionTree, labels: &Runs) {
        self.seeds.clear();
        self.seeds.extend(tree.has_outer.then_some(RegionId::OUTER));
        self.clashes.clear();
        self.of_run.clear();
        self.of_run.reserve(labels.all().len());
        self.forest.reset(usize::from(tree.has_outer));
        let mut clashed = false;
        for y in 0..labels.height() {
            let row = labels.row(y);
            let inner = y > 0 && y + 1 < labels.height();
            let alike = |above: &[Run]| {
                Run::rows_align(above, row)
                    && above.iter().zip(row).all(|(a, b)| a.region == b.region)
            };
            if inner && !clashed && alike(labels.row(y - 1)) {
                self.of_run.extend_from_within(labels.row_range(y - 1));
            } else {
                let before = self.clashes.len();
                self.join_row(tree, labels, y);
                clashed = self.clashes.len() > before;
            }
        }
        self.all.clear();
        let nowhere = Rect {
            min: Cell {
                x: i32::MAX,
                y: i32::MAX,
            },
            max: Cell::new(0, 0),
        };
        for (number, &region) in self.forest.number().iter().zip(&self.seeds) {
            if *number as usize == self.all.len() {
                let extent = if region == tree.ring() && self.all.is_empty() {
                    Rect::grid(labels.width(), labels.height())
                } else {
                    nowhere
                };
                self.all.push(Piece {
                    region,
                    cells: 0,
                    extent,
                    last_run: NONE,
                });
            }
        }
    }

    /// Gives each run of row `y` a set in the forest, and notes its clashes leftwards and upwards.
    fn join_row(&mut self, tree: &RegionTree, labels: &Runs, y: usize) {
        let runs = labels.all();
        let row = labels.row_range(y);
        let above = if y > 0 { labels.row_range(y - 1) } else { 0..0 };
        let mut next = above.start;
        let mut start = 0;
        let rim = y == 0 || y + 1 == labels.height();
        let at = |x: u32, y: usize| Cell::new(x as usize, y);
        for i in row.clone() {
            let region = runs[i].region;
            let end = runs[i].end;
            let on_ring = region == tree.ring() && (rim || i == row.start || i + 1 == row.end);
            let mut set = if on_ring { 0 } else { NONE };
            if i > row.start && !tree.may_touch(runs[i - 1].region, region, false) {
                self.clashes.push([
                    (at(start - 1, y), runs[i - 1].region),
                    (at(start, y), region),
                ]);
            }
            while next < above.end && runs[next].end < start {
                next += 1;
            }
            let mut other_start = if next > above.start {
                runs[next - 1].end
            } else {
                0
            };
            for (j, run) in runs.iter().enumerate().take(above.end).skip(next) {
                if other_start > end {
                    break;
                }
                let other = run.region;
                let shared = start.max(other_start)..end.min(run.end);
                if other == region {
                    if !shared.is_empty() || tree.is_diagonal(region) {
                        let known = self.of_run[j];
                        set = if set == NONE || set == known {
                            known
                        } else {
                            self.forest.join(set, known)
                        };
                    }
                } else if !tree.may_touch(other, region, shared.is_empty()) {
                    if shared.is_empty() {
                        let (upper, lower) = if other_start == end {
                            (end, end - 1)
                        } else {
                            (start - 1, start)
                        };
                        self.clashes
                            .push([(at(upper, y - 1), other), (at(lower, y), region)]);
                    }
                    self.clashes
                        .extend(shared.map(|x| [(at(x, y - 1), other), (at(x, y), region)]));
                }
                other_start = run.end;
            }
            if set == NONE {
                set = self.forest.push();
                self.seeds.push(region);
            }
            self.of_run.push(set);
            start = end;
        }
    }

    /// Gives each run its piece, measures the pieces and chains their runs.
    pub(super) fn measure(&mut self, labels: &Runs) {
        let numbers = self.forest.numbers();
        let width = labels.width() as u32;
        let mut y = 0;
        let mut start = 0;
        self.chain.clear();
        self.chain
            .extend(
                (0..)
                    .zip(labels.all())
                    .zip(&mut self.of_run)
                    .map(|((position, run), set)| {
                        *set = numbers[*set as usize];
                        let piece = &mut self.all[*set as usize];
                        let row = y as usize;
                        piece.cells += u64::from(run.end - start);
                        piece.extent = piece.extent.hull(Rect {
                            min: Cell::new(start as usize, row),
                            max: Cell::new(run.end as usize - 1, row),
                        });
                        (start, y) = if run.end == width {
                            (0, y + 1)
                        } else {
                            (run.end, y)
                        };
                        (row as u32, std::mem::replace(&mut piece.last_run, position))
                    }),
            );
    }

    /// The piece of the run at `position` among [`Runs::all`].
    #[inline]
    #[must_use]
    pub fn of_run(&self, position: usize) -> usize {
        self.of_run[position] as usize
    }

    /// The piece of `cell`, which lies inside the grid.
    #[inline]
    #[must_use]
    pub fn at(&self, labels: &Runs, cell: Cell) -> usize {
        self.of_run(labels.position(cell.x as usize, cell.y as usize))
    }

    /// The row and columns of each run of `piece`, last first.
    pub fn spans<'a>(
        &'a self,
        labels: &'a Runs,
        piece: usize,
    ) -> impl Iterator<Item = (usize, Range<usize>)> + 'a {
        let mut run = self.all[piece].last_run;
        std::iter::from_fn(move || {
            let at = run as usize;
            let &(y, before) = self.chain.get(run as usize)?;
            let start = if at > labels.row_range(y as usize).start {
                labels.all()[at - 1].end
            } else {
                0
            };
            run = before;
            Some((y as usize, start as usize..labels.all()[at].end as usize))
        })
    }

    /// The cells of `piece`.
    pub fn cells<'a>(&'a self, labels: &'a Runs, piece: usize) -> impl Iterator<Item = Cell> + 'a {
        self.spans(labels, piece)
            .flat_map(|(y, columns)| columns.map(move |x| Cell::new(x, y)))
    }

    /// Whether `piece` has a cell on the edge of `grid`.
    #[must_use]
    pub fn touches_edge(&self, piece: usize, grid: Rect) -> bool {
        let extent = self.all[piece].extent;
        grid.has_on_edge(extent.min) || grid.has_on_edge(extent.max)
    }
}

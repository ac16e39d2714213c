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

/// A run's place in its piece.
#[derive(Clone, Copy, Debug)]
struct Link {
    row: u32,
    /// The run before it in the piece, if any.
    previous: u32,
}

const NONE: u32 = u32::MAX;

/// The pieces of a labelling, numbered by their first cells. With an outer region, piece 0 is the
/// one that holds the ring.
#[derive(Clone, Debug, Default)]
pub struct Pieces {
    /// The pieces.
    pub all: Vec<Piece>,
    /// Every illegal contact between two cells of the grid.
    pub clashes: Vec<Clash>,
    /// For each run, its member of the forest, and once measured its piece.
    of_run: Vec<u32>,
    /// By run.
    chain: Vec<Link>,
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
        self.clashes.clear();
        self.of_run.clear();
        self.of_run.reserve(labels.all().len());
        self.forest.reset(0);
        self.seeds.clear();
        if tree.has_outer {
            self.seed(RegionId::OUTER);
        }

        let mut above_clashed = false;
        for y in 0..labels.height() {
            // Most rows are like the one above, and so join nothing and clash no more than it does.
            let is_inner = y > 0 && y + 1 < labels.height();
            if is_inner && !above_clashed && are_alike(labels.row(y - 1), labels.row(y)) {
                self.of_run.extend_from_within(labels.row_range(y - 1));
            } else {
                let clashes_before = self.clashes.len();
                self.join_row(tree, labels, y);
                above_clashed = self.clashes.len() > clashes_before;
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
        for (&number, &region) in self.forest.number().iter().zip(&self.seeds) {
            if number as usize == self.all.len() {
                self.all.push(Piece {
                    region,
                    cells: 0,
                    extent: nowhere,
                    last_run: NONE,
                });
            }
        }
        // The ring's piece lies all round the grid.
        if tree.has_outer {
            self.all[0].extent = Rect::grid(labels.width(), labels.height());
        }
    }

    /// Adds a member of `region` to the forest.
    fn seed(&mut self, region: RegionId) -> u32 {
        self.seeds.push(region);
        self.forest.push()
    }

    /// Gives each run of row `y` a set in the forest, and notes its clashes leftwards and upwards.
    fn join_row(&mut self, tree: &RegionTree, labels: &Runs, y: usize) {
        let runs = labels.all();
        let row = labels.row_range(y);
        let above = if y > 0 { labels.row_range(y - 1) } else { 0..0 };
        let is_edge_row = y == 0 || y + 1 == labels.height();
        let mut start = 0;
        // The first run above that does not end before `start`.
        let mut first_near = above.start;
        for index in row.clone() {
            let Run { region, end } = runs[index];
            let is_on_edge = is_edge_row || index == row.start || index + 1 == row.end;
            // Member 0 of the forest is the ring.
            let mut set = (region == tree.ring() && is_on_edge).then_some(0);
            if index > row.start && !tree.may_touch(runs[index - 1].region, region, false) {
                let left = (Cell::new(start as usize - 1, y), runs[index - 1].region);
                self.clashes
                    .push([left, (Cell::new(start as usize, y), region)]);
            }

            // Walk along the runs above that share an edge or a vertex with this one. Each is
            // joined to it,
            // or clashes with it, or is a legal neighbour.
            while first_near < above.end && runs[first_near].end < start {
                first_near += 1;
            }
            let mut other_start = if first_near > above.start {
                runs[first_near - 1].end
            } else {
                0
            };
            for (other_index, other) in (first_near..).zip(&runs[first_near..above.end]) {
                if other_start > end {
                    break;
                }
                let at_vertex = other_start == end || other.end == start;
                if other.region == region {
                    if !at_vertex || tree.is_diagonal(region) {
                        let theirs = self.of_run[other_index];
                        set = Some(match set {
                            Some(own) if own != theirs => self.forest.join(own, theirs),
                            _ => theirs,
                        });
                    }
                } else if !tree.may_touch(other.region, region, at_vertex) {
                    self.note_clashes(
                        y,
                        other_start..other.end,
                        start..end,
                        [other.region, region],
                    );
                }
                other_start = other.end;
            }

            let set = set.unwrap_or_else(|| self.seed(region));
            self.of_run.push(set);
            start = end;
        }
    }

    /// Notes every contact between a run of row `y - 1` and one of row `y`, which hold `regions`.
    fn note_clashes(
        &mut self,
        y: usize,
        upper: Range<u32>,
        lower: Range<u32>,
        regions: [RegionId; 2],
    ) {
        let mut note = |upper_x: u32, lower_x: u32| {
            let above = (Cell::new(upper_x as usize, y - 1), regions[0]);
            let below = (Cell::new(lower_x as usize, y), regions[1]);
            self.clashes.push([above, below]);
        };
        if upper.start == lower.end {
            note(upper.start, lower.end - 1);
        } else if upper.end == lower.start {
            note(upper.end - 1, lower.start);
        }
        for x in upper.start.max(lower.start)..upper.end.min(lower.end) {
            note(x, x);
        }
    }

    /// Gives each run its piece, measures the pieces and chains their runs.
    pub(super) fn measure(&mut self, labels: &Runs) {
        let numbers = self.forest.numbers();
        let width = labels.width() as u32;
        self.chain.clear();
        self.chain.reserve(labels.all().len());
        // One flat pass, without a loop for each row, gives the processor fewer branches to guess.
        let mut start = 0;
        let mut row = 0;
        for ((position, run), set) in (0..).zip(labels.all()).zip(&mut self.of_run) {
            *set = numbers[*set as usize];
            let piece = &mut self.all[*set as usize];
            let min = Cell::new(start as usize, row as usize);
            let max = Cell::new(run.end as usize - 1, row as usize);
            piece.cells += u64::from(run.end - start);
            piece.extent = piece.extent.hull(Rect { min, max });
            self.chain.push(Link {
                row,
                previous: piece.last_run,
            });
            piece.last_run = position;

            let ends_row = run.end == width;
            start = if ends_row { 0 } else { run.end };
            row += u32::from(ends_row);
        }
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
        let mut next = self.all[piece].last_run;
        std::iter::from_fn(move || {
            let position = next as usize;
            let link = self.chain.get(position)?;
            next = link.previous;
            let y = link.row as usize;
            let is_first = position == labels.row_range(y).start;
            let start = if is_first {
                0
            } else {
                labels.all()[position - 1].end
            };
            Some((y, start as usize..labels.all()[position].end as usize))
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

/// Whether each run of a row holds the same region as its counterpart above, and meets no other.
#[inline]
fn are_alike(above: &[Run], row: &[Run]) -> bool {
    Run::rows_align(above, row) && above.iter().zip(row).all(|(a, b)| a.region == b.region)
}

//! Giving each missing region a cell: the cheapest near its home where room can be made.
//!
//! Room is made by simple flips alone, so the regions already present keep their topology. This is
//! how dense specks are placed, which for a SAT solver is a pigeonhole problem.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use toposhrink_encodings::{Cell, Rect, RegionId, Tiles};

use super::Repair;

/// How many times over making room may push a neighbour aside.
const DEPTH: u32 = 2;
/// How many cells further than the nearest seat a cheaper one is sought.
const BEYOND: i32 = 2;
/// What it is taken to cost to seat an evicted region again.
const EVICTION: f32 = 1.5;

impl Repair<'_, '_> {
    /// The regions without a cell whose parents have one, those that need most room first.
    pub(super) fn unseated(&self) -> Vec<RegionId> {
        let canvas = &self.canvas;
        let rooting = self.canvas.rooting;
        let missing = |&region: &RegionId| {
            canvas.count(region) == 0 && canvas.count(rooting.parent(region)) > 0
        };
        let mut regions: Vec<RegionId> = rooting.order.iter().copied().filter(missing).collect();
        regions.sort_by_key(|&region| {
            (
                Reverse(rooting.subtree(region)),
                Reverse(rooting.depth(region)),
            )
        });
        regions
    }

    /// Seats every region that it can.
    pub(super) fn seat_all(&mut self) {
        let mut hopeless = Tiles::new(self.canvas.grid, 0);
        let mut full = FxHashSet::default();
        let mut progress = true;
        while std::mem::take(&mut progress) {
            for region in self.unseated() {
                let class = (
                    self.canvas.rooting.parent(region),
                    self.canvas.tree.needs_edge(region),
                );
                if full.contains(&class) || self.stop.is_due() {
                    continue;
                }
                match self
                    .find_clearing(region)
                    .or_else(|| self.find_seat(region, &mut hopeless))
                {
                    Some(cell) => {
                        progress |= self.seat(cell, region);
                        self.seats.insert(region, cell);
                    }
                    // With no limit on the reach, the search has been everywhere.
                    None if self.merit.is_unlimited() => _ = full.insert(class),
                    None => {}
                }
            }
        }
    }

    /// The nearest cell with the free space round it that `region` has been found to need, or
    /// failing that with as much as there is.
    fn find_clearing(&mut self, region: RegionId) -> Option<Cell> {
        const FURTHEST: i32 = 100;
        let wanted = *self.clearings.get(&region)?;
        let canvas = &self.canvas;
        let home = self.merit.sites.problem.home(region);
        let parent = canvas.rooting.parent(region);
        let mut best: Option<(i32, Cell)> = None;
        for cell in (0..FURTHEST).flat_map(|radius| square(home, radius, canvas.grid)) {
            self.work += 10;
            let from_edge = cell
                .x
                .min(cell.y)
                .min(canvas.grid.max.x - cell.x)
                .min(canvas.grid.max.y - cell.y);
            let inland = |radius| radius <= from_edge + 1 || canvas.tree.needs_edge(region);
            let free = |&radius: &i32| {
                inland(radius)
                    && square(cell, radius, canvas.grid).all(|cell| canvas.get(cell) == parent)
            };
            let clear = (0..=wanted)
                .take_while(free)
                .last()
                .filter(|&clear| clear > best.map_or(1, |best| best.0));
            best = clear
                .filter(|_| canvas.cradle(cell, region).is_some())
                .map(|clear| (clear, cell))
                .or(best);
            if best.is_some_and(|best| best.0 == wanted) {
                break;
            }
        }
        best.map(|(_, cell)| cell)
    }

    /// Searches ever larger squares round the home of `region`, to a little beyond the first seat
    /// found.
    fn find_seat(&mut self, region: RegionId, hopeless: &mut Tiles) -> Option<Cell> {
        let parent = self.canvas.rooting.parent(region);
        // A parent that has moved takes its children along.
        let home = self
            .seats
            .get(&parent)
            .copied()
            .unwrap_or_else(|| self.merit.sites.problem.home(region));
        let mut unseen = self.canvas.count(parent) - u64::from(parent == self.canvas.tree.ring());
        let mut best: Option<(f32, Cell)> = None;
        let mut last: i32 = i32::MAX;
        let allowed = self
            .merit
            .sites
            .problem
            .cells_near(region, self.merit.furthest());
        for radius in 0.. {
            if radius > last
                || unseen == 0
                || radius > 0 && Rect::at(home).grown(radius - 1, allowed) == allowed
            {
                break;
            }
            for cell in square(home, radius, allowed) {
                self.work += 5;
                if self.canvas.get(cell) != parent {
                    continue;
                }
                unseen -= 1;
                if hopeless.get(cell) == parent.0 + 1 || self.canvas.cradle(cell, region).is_none()
                {
                    continue;
                }
                let mark = self.canvas.journal.len();
                if !self.seat(cell, region) {
                    hopeless.set(cell, parent.0 + 1);
                    continue;
                }
                let mut cost = 0.0;
                let mut placed = self.canvas.journal[mark..]
                    .iter()
                    .map(|&(cell, _)| (cell, self.canvas.get(cell)));
                if !placed.all(|(cell, region)| self.merit.permits(cell, region)) {
                    self.canvas.undo(mark);
                    continue;
                }
                for step in (mark..self.canvas.journal.len()).rev() {
                    let (cell, old) = self.canvas.journal[step];
                    cost += self.merit.of(cell, old) - self.merit.of(cell, self.canvas.get(cell));
                    self.canvas.undo(step);
                    cost += if self.canvas.count(old) == 1 {
                        EVICTION
                    } else {
                        0.0
                    };
                }
                best = Some(best.filter(|best| best.0 <= cost).unwrap_or((cost, cell)));
                last = last.min(radius + BEYOND);
            }
        }
        best.map(|(_, cell)| cell)
    }

    /// Starts `region` at `cell`, or changes nothing.
    fn seat(&mut self, cell: Cell, region: RegionId) -> bool {
        let mark = self.canvas.journal.len();
        let rooting = self.canvas.rooting;
        let parent = rooting.parent(region);
        let rank = rooting.depth(region);
        let Some(cradle) = self
            .canvas
            .cradle(cell, region)
            .map(Iterator::collect::<smallvec::SmallVec<[Cell; 9]>>)
        else {
            return false;
        };
        // A cell may become reachable only after its neighbours, or be disturbed by them.
        for _ in 0..2 {
            for &cell in cradle.iter() {
                self.turn(cell, parent, rank, DEPTH);
            }
        }
        let ready = cradle.iter().all(|&cell| self.canvas.get(cell) == parent);
        if ready {
            self.canvas.set(cell, region)
        } else {
            self.canvas.undo(mark)
        }
        ready
    }

    /// Turns `cell` into `target` by simple flips, or changes nothing. Lone leaves shallower than
    /// `rank` may be evicted, since they find room more easily.
    fn turn(&mut self, cell: Cell, target: RegionId, rank: u32, depth: u32) -> bool {
        let mark = self.canvas.journal.len();
        for _ in 0..=DEPTH {
            let held = self.canvas.get(cell);
            if held == target {
                return true;
            }
            if !self.canvas.may_stand(cell, target)
                || !self.step(cell, self.canvas.rooting.toward(held, target), rank, depth)
            {
                break;
            }
        }
        self.canvas.undo(mark);
        false
    }

    /// Flips `cell` to `next`, a neighbour of its region in the tree, clearing the way if need be.
    fn step(&mut self, cell: Cell, next: RegionId, rank: u32, depth: u32) -> bool {
        let held = self.canvas.get(cell);
        let rooting = self.canvas.rooting;
        self.work += 60;
        let flipped = |this: &mut Self| {
            (this.canvas.flip(cell) == Some(next))
                .then(|| this.canvas.set(cell, next))
                .is_some()
        };
        if self.canvas.is_lone_leaf(held) && rooting.depth(held) < rank {
            self.canvas.set(cell, next);
            return true;
        }
        if flipped(self) {
            return true;
        }
        let Some(depth) = depth.checked_sub(1) else {
            return false;
        };
        for other in cell.around() {
            if self.canvas.clashes(cell, next, other)
                && !self.turn(
                    other,
                    rooting.toward(next, self.canvas.get(other)),
                    rank,
                    depth,
                )
            {
                return false;
            }
        }
        // If the cell still holds its region together, let the region go round it.
        flipped(self)
            || cell.around().into_iter().any(|other| {
                let mark = self.canvas.journal.len();
                let done = self.canvas.get(other) != held
                    && self.turn(other, held, rank, depth)
                    && flipped(self);
                if !done {
                    self.canvas.undo(mark);
                }
                done
            })
    }
}

/// The cells of `grid` at Chebyshev distance `radius` from `centre`.
fn square(centre: Cell, radius: i32, grid: Rect) -> impl Iterator<Item = Cell> {
    let bounds = Rect::at(centre).grown(radius, grid);
    (bounds.min.y..=bounds.max.y).flat_map(move |y| {
        let whole = (y - centre.y).abs() == radius;
        let (columns, stride) = if whole {
            (bounds.min.x..=bounds.max.x, 1)
        } else {
            (centre.x - radius..=centre.x + radius, 2 * radius)
        };
        columns
            .step_by(stride as usize)
            .map(move |x| Cell { x, y })
            .filter(move |&cell| grid.contains(cell))
    })
}

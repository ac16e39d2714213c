//! A* over eight directions, with the distance on an empty grid as its estimate.
//!
//! Costs are integers, so that equal routes tie exactly and the search can prefer the one nearer
//! to the goal. The same search serves the original and the small mask, which keeps speed-ups fair.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::route::Point;

/// The bits of a cost that stand for fractions of a pixel.
const FRACTION_BITS: u32 = 24;

/// The cost of the start. It is not zero, so that no [`Trail`] looks unreached.
const START_COST: u64 = 1;

/// The steps: two across, two down, and the four diagonal ones.
const STEPS: [(isize, isize); 8] = [
    (1, 0),
    (-1, 0),
    (0, 1),
    (0, -1),
    (1, 1),
    (1, -1),
    (-1, 1),
    (-1, -1),
];

/// The width and height of a grid's cells, in pixels.
#[derive(Clone, Copy)]
pub(super) struct CellSize {
    pub width: f64,
    pub height: f64,
}

/// What a step costs in each direction.
#[derive(Clone, Copy, Debug)]
struct StepCosts {
    across: u64,
    down: u64,
    diagonal: u64,
}

impl StepCosts {
    fn new(cell: CellSize) -> Self {
        let cost = |length: f64| (length * f64::from(1 << FRACTION_BITS)).round() as u64;
        Self {
            across: cost(cell.width),
            down: cost(cell.height),
            diagonal: cost(cell.width.hypot(cell.height)),
        }
    }

    #[inline]
    fn of(&self, step: usize) -> u64 {
        match STEPS[step] {
            (_, 0) => self.across,
            (0, _) => self.down,
            _ => self.diagonal,
        }
    }

    /// The octile distance: the cost between two pixels when nothing is in the way.
    #[inline]
    fn between(&self, (x, y): Point, (to_x, to_y): Point) -> u64 {
        let across = x.abs_diff(to_x) as u64;
        let down = y.abs_diff(to_y) as u64;
        let diagonal = across.min(down);
        (across - diagonal) * self.across + (down - diagonal) * self.down + diagonal * self.diagonal
    }
}

/// The cheapest known way to a pixel: its cost, above the number of its last step.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Trail(u64);

impl Trail {
    const UNREACHED: Self = Self(0);
    const STEP_BITS: u32 = STEPS.len().ilog2();

    #[inline]
    fn new(cost: u64, step: usize) -> Self {
        Self(cost << Self::STEP_BITS | step as u64)
    }

    #[inline]
    fn cost(self) -> u64 {
        self.0 >> Self::STEP_BITS
    }

    #[inline]
    fn last_step(self) -> usize {
        self.0 as usize % STEPS.len()
    }
}

/// A pixel on the open list. From the high bits down: the estimate of the whole route, the whole
/// pixels of it that are left, and the pixel's index. One integer compares faster than three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct OpenEntry(u128);

impl OpenEntry {
    #[inline]
    fn new(cost: u64, left: u64, index: usize) -> Self {
        let estimate = u128::from(cost + left);
        let pixels_left = u128::from(left >> FRACTION_BITS);
        Self(estimate << u64::BITS | pixels_left << u32::BITS | index as u128)
    }

    #[inline]
    fn estimate(self) -> u64 {
        (self.0 >> u64::BITS) as u64
    }

    #[inline]
    fn pixel(self, width: usize) -> Point {
        // Division is faster in 32 bits.
        let index = self.0 as u32;
        let width = width as u32;
        ((index % width) as usize, (index / width) as usize)
    }
}

/// The memory of a search, which is kept for the next.
#[derive(Clone, Debug)]
pub(super) struct AStar {
    width: usize,
    costs: StepCosts,
    /// Each pixel's [`Trail`], as a plain integer so that the allocator can hand out zeroed pages.
    trails: Vec<u64>,
    /// The pixels that have a trail, which are all that the next search must reset.
    touched: Vec<u32>,
    open: BinaryHeap<Reverse<OpenEntry>>,
}

impl AStar {
    /// For a grid of `width` x `height` cells.
    pub fn new(width: usize, height: usize, cell: CellSize) -> Self {
        Self {
            width,
            costs: StepCosts::new(cell),
            trails: vec![Trail::UNREACHED.0; width * height],
            touched: Vec::new(),
            open: BinaryHeap::new(),
        }
    }

    /// A cheapest route by the steps that `may_step(from, to)` allows, none of which may leave the
    /// grid.
    pub fn run(
        &mut self,
        start: Point,
        goal: Point,
        may_step: impl Fn(Point, Point) -> bool,
    ) -> Option<Vec<Point>> {
        self.reset();
        self.relax(start, START_COST, 0, goal);

        while let Some(Reverse(entry)) = self.open.pop() {
            let here = entry.pixel(self.width);
            if here == goal {
                return Some(self.retrace(start, goal));
            }

            // An entry is stale once a cheaper way to its pixel has been found.
            let cost = entry.estimate() - self.costs.between(here, goal);
            if cost > self.trail(here).cost() {
                continue;
            }

            for (step, &(dx, dy)) in STEPS.iter().enumerate() {
                let next = moved(here, dx, dy);
                let next_cost = cost + self.costs.of(step);
                if may_step(here, next) && self.is_cheaper(next, next_cost) {
                    self.relax(next, next_cost, step, goal);
                }
            }
        }
        None
    }

    fn reset(&mut self) {
        for index in self.touched.drain(..) {
            self.trails[index as usize] = Trail::UNREACHED.0;
        }
        self.open.clear();
    }

    #[inline]
    fn trail(&self, (x, y): Point) -> Trail {
        Trail(self.trails[y * self.width + x])
    }

    #[inline]
    fn is_cheaper(&self, pixel: Point, cost: u64) -> bool {
        let known = self.trail(pixel);
        known == Trail::UNREACHED || cost < known.cost()
    }

    /// Records that `step` reaches a pixel at `cost`, and opens it.
    #[inline]
    fn relax(&mut self, (x, y): Point, cost: u64, step: usize, goal: Point) {
        let index = y * self.width + x;
        if self.trail((x, y)) == Trail::UNREACHED {
            self.touched.push(index as u32);
        }
        self.trails[index] = Trail::new(cost, step).0;

        let left = self.costs.between((x, y), goal);
        self.open.push(Reverse(OpenEntry::new(cost, left, index)));
    }

    /// The route that the trails give, from `start` to `goal`.
    fn retrace(&self, start: Point, goal: Point) -> Vec<Point> {
        let mut points = vec![goal];
        let mut here = goal;
        while here != start {
            let (dx, dy) = STEPS[self.trail(here).last_step()];
            here = moved(here, -dx, -dy);
            points.push(here);
        }
        points.reverse();
        points
    }
}

/// Left of or above the grid, a point wraps round to one far beyond it.
#[inline]
fn moved((x, y): Point, dx: isize, dy: isize) -> Point {
    (x.wrapping_add_signed(dx), y.wrapping_add_signed(dy))
}

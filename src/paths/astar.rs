//! A* over eight directions, with the distance on an empty grid as its estimate.
//!
//! Costs are integers, so that equal routes tie exactly and the search can prefer the one nearer
//! to the goal. The same search serves the original and the small mask, which keeps speed-ups fair.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::route::Point;

/// The bits of a cost that stand for fractions of a pixel.
const FRACTION: u32 = 24;

/// The steps, the four straight ones first.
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

/// The memory of a search, which is kept for the next.
#[derive(Clone, Debug)]
pub(super) struct Search {
    width: usize,
    /// The costs of a step across, down and diagonally.
    costs: [u64; 3],
    /// Zero for a pixel not reached; else one more than its cost, then three bits for the last
    /// step.
    reached: Vec<u64>,
    touched: Vec<u32>,
    /// From the high bits down: the estimate of the whole route, the whole pixels of it that are
    /// left, and the pixel's index. One integer compares faster than three.
    open: BinaryHeap<Reverse<u128>>,
}

impl Search {
    /// For a grid of `size` cells that each measure `cell` pixels.
    pub fn new(size: (usize, usize), cell: (f64, f64)) -> Self {
        let costs = [cell.0, cell.1, cell.0.hypot(cell.1)]
            .map(|length| (length * f64::from(1 << FRACTION)).round() as u64);
        Self {
            width: size.0,
            costs,
            reached: vec![0; size.0 * size.1],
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
        for index in self.touched.drain(..) {
            self.reached[index as usize] = 0;
        }
        self.open.clear();
        self.reach(start, 1, 0, goal);
        while let Some(Reverse(key)) = self.open.pop() {
            let index = key as u32;
            let width = self.width as u32;
            let here = ((index % width) as usize, (index / width) as usize);
            if here == goal {
                return Some(self.retrace(start, goal));
            }
            let cost = (key >> 64) as u64 - self.least_cost(here, goal);
            if cost > self.entry(here) >> 3 {
                continue;
            }
            for (step, &(dx, dy)) in STEPS.iter().enumerate() {
                let next = (
                    here.0.wrapping_add_signed(dx),
                    here.1.wrapping_add_signed(dy),
                );
                let cost = cost + self.costs[(step / 2).min(2)];
                if may_step(here, next) && (self.entry(next) == 0 || cost < self.entry(next) >> 3) {
                    self.reach(next, cost, step, goal);
                }
            }
        }
        None
    }

    #[inline]
    fn entry(&self, (x, y): Point) -> u64 {
        self.reached[y * self.width + x]
    }

    #[inline]
    fn reach(&mut self, (x, y): Point, cost: u64, step: usize, goal: Point) {
        let index = y * self.width + x;
        if std::mem::replace(&mut self.reached[index], cost << 3 | step as u64) == 0 {
            self.touched.push(index as u32);
        }
        let left = self.least_cost((x, y), goal);
        self.open.push(Reverse(
            u128::from(cost + left) << 64 | u128::from(left >> FRACTION) << 32 | index as u128,
        ));
    }

    /// The cost between two pixels when nothing is in the way.
    #[inline]
    fn least_cost(&self, from: Point, to: Point) -> u64 {
        let across = from.0.abs_diff(to.0) as u64;
        let down = from.1.abs_diff(to.1) as u64;
        let diagonal = across.min(down);
        (across - diagonal) * self.costs[0]
            + (down - diagonal) * self.costs[1]
            + diagonal * self.costs[2]
    }

    fn retrace(&self, start: Point, goal: Point) -> Vec<Point> {
        let back = |&here: &Point| {
            let (dx, dy) = STEPS[(self.entry(here) & 7) as usize];
            (here != start).then(|| {
                (
                    here.0.wrapping_add_signed(-dx),
                    here.1.wrapping_add_signed(-dy),
                )
            })
        };
        let mut points: Vec<Point> = std::iter::successors(Some(goal), back).collect();
        points.reverse();
        points
    }
}

//! Seeded tasks with seeded options, stated both for the library and for the oracle.

use fastrand::Rng;
use toposhrink::{Anchor, Border, Connectivity, Grid, Mask, Objective, Options, Reach, Shrunk};

use crate::oracle::brute::Task;
use crate::oracle::draw::scribble;
use crate::oracle::topology::Topology;

/// `count` seeds, times `TOPOSHRINK_SOAK` if that is set.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("TOPOSHRINK_SOAK").map_or(1, |times| times.parse().unwrap())
}

/// The library rounds the skeleton bonus to about a millionth, and the oracle does not.
pub fn tolerance(value: f64) -> f64 {
    5e-6 + 1e-5 * value.abs()
}

pub fn assert_close(a: f64, b: f64, context: &dyn std::fmt::Debug) {
    assert!((a - b).abs() <= tolerance(b), "{a} is not {b}: {context:?}");
}

/// The widths and heights of grids that are small enough for brute force.
const TINY_GRIDS: [(usize, usize); 8] = [
    (3, 3),
    (4, 3),
    (3, 4),
    (5, 2),
    (1, 6),
    (7, 1),
    (2, 2),
    (4, 3),
];

/// One problem, as the library's options and as the oracle's task.
#[derive(Debug)]
pub struct Case {
    pub options: Options,
    pub task: Task,
}

impl Case {
    /// A grid small enough for brute force.
    pub fn tiny(rng: &mut Rng) -> Self {
        let (columns, rows) = TINY_GRIDS[rng.usize(..TINY_GRIDS.len())];
        let strokes = rng.usize(..6);
        Self::new(rng, columns, rows, strokes)
    }

    /// A grid of `columns` x `rows` cells, whose last blocks may be partial.
    pub fn new(rng: &mut Rng, columns: usize, rows: usize, strokes: usize) -> Self {
        let across = rng.usize(1..=5);
        let down = rng.usize(1..=5);
        let width = columns * across - rng.usize(..across);
        let height = rows * down - rng.usize(..down);
        let mask = scribble(rng, width, height, strokes);

        let scale = if rng.u8(..4) == 0 {
            Options::size(columns, rows)
        } else {
            Options::factors(across, down)
        };
        let anchor = if rng.bool() {
            Anchor::TopLeft
        } else {
            Anchor::BottomLeft
        };
        let scale = scale.anchor(anchor);

        let mut task = Task::new(&mask, Grid::new(&mask, &scale).unwrap(), (0, 0));
        task.border = *rng.choice(Border::ALL).unwrap();
        task.connectivity = *rng.choice(Connectivity::ALL).unwrap();
        task.objective = *rng.choice(Objective::ALL).unwrap();
        let mut options = scale
            .border(task.border)
            .connectivity(task.connectivity)
            .objective(task.objective)
            .threads(1);

        if task.objective == Objective::Paper {
            task.foreground_weight = [1.0, 1.0, 3.0, 0.25][rng.usize(..4)];
            options = options.foreground_weight(task.foreground_weight);
        }
        if task.objective == Objective::Centerline && rng.bool() {
            task.skeleton_bonus = f64::from(rng.u8(..8));
            options = options.skeleton_bonus(task.skeleton_bonus);
        }
        Self { options, task }
    }

    /// The same problem under `within`.
    pub fn within(mut self, cells: usize) -> Self {
        self.task.within = Some(cells);
        self.options = self.options.within(cells);
        self
    }

    pub fn topology(&self, mask: &Mask) -> Topology {
        Topology::of(mask, self.task.border, self.task.connectivity)
    }

    /// The options for a proven optimum at one reach for all cells.
    pub fn exactly_at(&self, (across, down): (usize, usize)) -> Options {
        let reach = Reach::Fixed(across, down);
        self.options.clone().reach(reach).exact(true)
    }

    /// The oracle's task at one reach for all cells.
    pub fn at(&self, reach: (usize, usize)) -> Task {
        Task {
            reach: vec![reach; self.task.reach.len()],
            ..self.task.clone()
        }
    }

    /// The oracle's task at the reach that each cell of `shrunk` ended with.
    pub fn ended_as(&self, shrunk: &Shrunk) -> Task {
        let width = shrunk.mask.width();
        let reach = (0..self.task.reach.len())
            .map(|cell| shrunk.reach.get(cell % width, cell / width))
            .collect();
        Task {
            reach,
            ..self.task.clone()
        }
    }
}

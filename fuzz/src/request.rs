//! A problem from bytes, stated both for the library and for the oracle.

use arbitrary::{Result, Unstructured};
use toposhrink::{Anchor, Border, Connectivity, Grid, Objective, Options, Shrunk, Status};

use crate::oracle::brute::Task;
use crate::picture::draw;

/// One problem, as the library's options and as the oracle's task.
#[derive(Debug)]
pub struct Request {
    /// With every option that the oracle knows of, apart from the reach.
    pub options: Options,
    pub task: Task,
}

impl Request {
    /// A problem of `w` x `h` cells. Its mask takes all the bytes that are left.
    pub fn new(bytes: &mut Unstructured, w: usize, h: usize) -> Result<Self> {
        let a = bytes.int_in_range(1..=6)?;
        let b = bytes.int_in_range(1..=6)?;
        let width = w * a - bytes.int_in_range(0..=a - 1)?;
        let height = h * b - bytes.int_in_range(0..=b - 1)?;
        let scale = if bytes.arbitrary()? {
            Options::size(w, h)
        } else {
            Options::factors(a, b)
        };
        let scale = scale.anchor(*bytes.choose(&[Anchor::TopLeft, Anchor::BottomLeft])?);

        let border = *bytes.choose(Border::ALL)?;
        let connectivity = *bytes.choose(Connectivity::ALL)?;
        let objective = *bytes.choose(Objective::ALL)?;
        let weight = *bytes.choose(&[1.0, 3.0, 0.25, 0.001, 1000.0])?;
        let within = *bytes.choose(&[
            None,
            None,
            None,
            Some(1),
            Some(1),
            Some(0),
            Some(2),
            Some(usize::MAX),
        ])?;
        let mask = draw(bytes, width, height)?;

        let grid = Grid::new(&mask, &scale).expect("the scale is in range");
        let mut task = Task {
            border,
            connectivity,
            objective,
            within,
            ..Task::new(&mask, grid, (0, 0))
        };
        let mut options = scale
            .border(border)
            .connectivity(connectivity)
            .objective(objective)
            .threads(1);

        if objective == Objective::Paper {
            task.foreground_weight = weight;
            options = options.foreground_weight(weight);
        } else if objective == Objective::Centerline && weight != 1.0 {
            task.skeleton_bonus = weight;
            options = options.skeleton_bonus(weight);
        }
        if let Some(cells) = within {
            options = options.within(cells);
        }
        Ok(Self { options, task })
    }

    /// Whether two values are the same, up to the rounding of the centerline objective's bonus.
    pub fn is_close(&self, a: f64, b: f64) -> bool {
        let rounding = if self.task.objective == Objective::Centerline {
            1e-3
        } else {
            0.0
        };
        (a - b).abs() <= rounding + 1e-9 * (1.0 + b.abs())
    }

    /// Checks by the oracle that `small` is valid at the reach that it reports, and worth what it
    /// says.
    pub fn assert_valid(&self, small: &Shrunk) {
        let width = small.mask.width();
        let reach = (0..self.task.reach.len())
            .map(|cell| small.reach.get(cell % width, cell / width))
            .collect();
        let gap = small.max_gap.map(|gap| gap.cells);
        assert_eq!(
            gap,
            self.task.within.and_then(|_| self.task.gap_of(&small.mask)),
            "{self:?}"
        );
        assert!(
            gap <= self.task.within || small.status != Status::Optimal,
            "{self:?}"
        );
        // Where the rule has given way, the oracle does not know for which blocks.
        let within = self.task.within.filter(|_| small.status == Status::Optimal);
        let task = Task {
            reach,
            within,
            ..self.task.clone()
        };
        let value = task.value_of(&small.mask);

        // Another naming of the same picture's regions may earn more, unless the result is the
        // best.
        let is_best = small.status == Status::Optimal;
        let fits =
            |value: f64| self.is_close(small.value, value) || (!is_best && value > small.value);
        assert!(
            value.is_some_and(fits),
            "the oracle gives {value:?} for {small:?} on {self:?}"
        );
    }
}

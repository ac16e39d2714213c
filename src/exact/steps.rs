//! The reaches that widening passes through, half a block apart.

use crate::image::reach::ReachMap;
use crate::options::choices::Reach;
use crate::problem::statement::Problem;

/// Each pair is in pixels, across and down.
#[derive(Clone, Copy, Debug)]
pub(super) struct ReachSteps {
    /// The reach that every cell starts with.
    pub base: (usize, usize),
    step: (usize, usize),
    /// The largest reach allowed.
    pub max: (usize, usize),
    /// The image's size. A reach so long sees all there is.
    image: (usize, usize),
}

impl ReachSteps {
    pub fn new(problem: &Problem, reach: &ReachMap) -> Self {
        let base = reach.base();
        let (across, down) = problem.grid.factors();
        let width = problem.grid.x.pixels().max(base.0);
        let height = problem.grid.y.pixels().max(base.1);
        let cap = problem.options.max_reach.unwrap_or(usize::MAX);
        let max = match problem.options.reach {
            Reach::Auto => (cap.min(width), cap.min(height)),
            Reach::Paper | Reach::Fixed(..) => base,
        };
        Self {
            base,
            step: ((across / 2).max(1), (down / 2).max(1)),
            max,
            image: (width, height),
        }
    }

    /// Whether a cell may come to see the whole image.
    pub fn is_unlimited(&self) -> bool {
        self.max == self.image
    }

    /// About the steps after which the reach is `wanted`.
    #[inline]
    pub fn steps_to(&self, wanted: (usize, usize)) -> f32 {
        let across = wanted.0.saturating_sub(self.base.0) as f32 / self.step.0 as f32;
        let down = wanted.1.saturating_sub(self.base.1) as f32 / self.step.1 as f32;
        let steps = across.max(down);
        // Any widening at all takes a whole step.
        if steps > 0.0 { steps + 0.5 } else { 0.0 }
    }

    /// The reach after `steps`, whatever is allowed.
    pub fn uncapped(&self, steps: usize) -> (usize, usize) {
        let after = |base: usize, step| base.saturating_add(steps.saturating_mul(step));
        let across = after(self.base.0, self.step.0);
        let down = after(self.base.1, self.step.1);
        (across.min(self.image.0), down.min(self.image.1))
    }

    /// The reach after `steps`.
    pub fn reach(&self, steps: usize) -> (usize, usize) {
        let (across, down) = self.uncapped(steps);
        (across.min(self.max.0), down.min(self.max.1))
    }
}

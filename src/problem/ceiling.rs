//! The best value of the objective when there is no topology to keep.

use super::greedy::greedy;
use super::objective::{Content, Score};
use super::statement::Problem;
use crate::image::mask::Mask;
use crate::options::choices::Objective;

impl Problem<'_> {
    /// A value that no labelling exceeds, at any reach.
    pub fn ceiling(&self) -> f64 {
        if self.options.objective == Objective::Iou {
            return self.unconstrained.value();
        }
        let total = match self.window {
            // A region beyond the window earns no points, so no longer reach could gain more.
            Some(window) => {
                let score = self.score(&greedy(self, &self.gains, window));
                self.gains.total(&score, self.foreground)
            }
            None => self.best_total_by_colour(),
        };
        self.gains
            .in_units(total, self.options.objective, self.foreground)
    }

    /// Starts from covering the foreground exactly, and takes off what each mixed block must lose.
    fn best_total_by_colour(&self) -> i128 {
        let skeleton = self.skeleton.as_deref().map_or(0, Mask::count);
        let mut total = self
            .gains
            .total(&Score::perfect(self.foreground, skeleton), self.foreground);
        for block in &self.mixed {
            let content = self.content(block.cell, Some(block.foreground));
            let exact = self.gains.of(
                Content {
                    area: content.foreground,
                    ..content
                },
                true,
                0,
            );
            let best = self.gains.of(content, true, 0).max(0);
            total -= i128::from(exact - best);
        }
        total
    }
}

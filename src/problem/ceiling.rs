//! The best value of the objective when there is no topology to keep.

use super::greedy::greedy;
use super::objective::{Content, Score};
use super::statement::Problem;
use crate::image::mask::Mask;
use crate::options::choices::Objective;

impl Problem<'_> {
    /// A value that no labelling exceeds, at any reach.
    pub fn ceiling(&self) -> f64 {
        let total = match (self.options.objective, self.window) {
            (Objective::Iou, _) => return self.unconstrained.value(),
            (_, Some(window)) => self.gains.total(
                &self.score(&greedy(self, &self.gains, window)),
                self.foreground,
            ),
            // Start from a labelling that covers the foreground exactly, and take off what each
            // mixed block must lose.
            (_, None) => {
                let everything = Score::perfect(
                    self.foreground,
                    self.skeleton.as_deref().map_or(0, Mask::count),
                );
                let losses = self.mixed.iter().map(|block| {
                    let content = self.content(block.cell, Some(block.ink));
                    self.gains.of(
                        Content {
                            area: content.ink,
                            ..content
                        },
                        true,
                        0,
                    ) - self.gains.of(content, true, 0).max(0)
                });
                self.gains.total(&everything, self.foreground)
                    - losses.map(i128::from).sum::<i128>()
            }
        };
        self.gains
            .in_units(total, self.options.objective, self.foreground)
    }
}

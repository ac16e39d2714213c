//! Every cell's best candidate, with no regard for the rules: where the search starts.

use toposhrink_encodings::Runs;

use crate::Objective;
use crate::objective::Gains;
use crate::problem::{Problem, Tally};

/// The best labelling under `gains` at a uniform `reach`. Only mixed blocks are looked into.
pub(crate) fn greedy(problem: &Problem, gains: &Gains, reach: (usize, usize)) -> Runs {
    let (grid, pixels) = (problem.grid, &problem.regions.runs);
    // When gains follow the colour alone, the better colour has pixels in the block itself.
    let block_suffices = problem.options.objective != Objective::Paper && std::ptr::eq(problem.input, problem.kept);
    let mut labels = Runs::with_capacity(grid.height(), 2 * pixels.all().len() / (pixels.height() / grid.height()));
    let mut mixed = problem.mixed.iter().peekable();
    let mut tally = Tally::new();
    for y in 0..grid.height() {
        let (first_row, mut run, mut x) = (pixels.row(grid.y.edge(y)), 0, 0);
        while x < grid.width() {
            let next = mixed
                .peek()
                .filter(|block| block.cell.y as usize == y)
                .map_or(grid.width(), |block| block.cell.x as usize);
            if let Some(block) = mixed.next_if(|_| next == x) {
                let near = if block_suffices && !problem.cells.has_on_edge(block.cell) { (0, 0) } else { reach };
                problem.tally(block.cell, near, &mut tally);
                let content = problem.content(block.cell, Some(block.ink));
                let gain = |i: usize| gains.of(content, problem.tree().is_foreground(tally[i].region), tally[i].points);
                let best = (1..tally.len()).fold(0, |best, i| if gain(i) > gain(best) { i } else { best });
                x += 1;
                labels.push(x as u32, tally[best].region);
                continue;
            }
            while first_row[run].end as usize <= grid.x.edge(x) {
                run += 1;
            }
            let end = first_row[run].end as usize;
            x = if end >= grid.x.edge(next) { next } else { grid.x.block_of(end - 1) + 1 };
            labels.push(x as u32, first_row[run].region);
        }
        labels.end_row();
    }
    labels
}

//! Every cell's best candidate, with no regard for the rules: where the search starts.

use std::ops::Range;

use toposhrink_encodings::{RegionId, Run, Runs};

use super::objective::Gains;
use super::statement::Problem;
use super::tally::Tally;
use crate::image::blocks::Mixed;
use crate::options::choices::Objective;
use crate::topology::regions::{Extent, Regions};

/// The best labelling under `gains` at a uniform `reach`. Only mixed blocks are looked into.
pub(crate) fn greedy(problem: &Problem, gains: &Gains, reach: (usize, usize)) -> Runs {
    let grid = problem.grid;
    let pixels = &problem.regions.runs;
    // When gains follow the colour alone, the better colour has pixels in the block itself.
    let by_colour =
        problem.options.objective != Objective::Paper && std::ptr::eq(problem.input, problem.kept);
    let mut labels = Runs::with_capacity(
        grid.height(),
        2 * pixels.all().len() / (pixels.height() / grid.height()),
    );
    let mut mixed = &problem.mixed[..];
    let mut tally = Tally::new();
    let mut band = Band::default();
    for y in 0..grid.height() {
        band.rows.clear();
        band.rows.extend(
            grid.y
                .span(y)
                .map(|row| (pixels.row(row), problem.kept.get(0, row))),
        );
        band.list_suspects(&problem.regions, grid.y.span(y));
        let mut x = 0;
        while x < grid.width() {
            let block = mixed.first().filter(|block| block.cell.y as usize == y);
            let next = block.map_or(grid.width(), |block| block.cell.x as usize);
            let Some(block) = block.filter(|_| next == x) else {
                let run = band.first_run(grid.x.edge(x));
                x = if run.end as usize >= grid.x.edge(next) {
                    next
                } else {
                    grid.x.block_of(run.end as usize - 1) + 1
                };
                labels.push(x as u32, run.region);
                continue;
            };
            let gain = gains.of(problem.content(block.cell, Some(block.ink)), true, 0);
            let inner = by_colour && !problem.cells.has_on_edge(block.cell);
            let plain = inner && gain != 0;
            let reach = if inner { (0, 0) } else { reach };
            let only = plain
                .then(|| {
                    band.only_suspect(grid.x.span(x), gain > 0)
                        .or_else(|| band.only_region(grid.x.span(x), gain > 0))
                })
                .flatten();
            labels.push(
                x as u32 + 1,
                only.unwrap_or_else(|| best(problem, gains, block, reach, &mut tally)),
            );
            x = x + 1;
            mixed = &mixed[1..];
        }
        labels.end_row();
    }
    labels
}

fn best(
    problem: &Problem,
    gains: &Gains,
    block: &Mixed,
    reach: (usize, usize),
    tally: &mut Tally,
) -> RegionId {
    problem.tally(block.cell, reach, tally);
    let content = problem.content(block.cell, Some(block.ink));
    let gain = |i: usize| {
        gains.of(
            content,
            problem.tree().is_foreground(tally[i].region),
            tally[i].points,
        )
    };
    tally[(1..tally.len()).fold(0, |best, i| if gain(i) > gain(best) { i } else { best })].region
}

/// The rows of pixels under one row of cells, read once from left to right.
#[derive(Default)]
struct Band<'a> {
    /// The runs not yet passed, and whether the first of them is foreground.
    rows: Vec<(&'a [Run], bool)>,
    /// For each colour, the regions whose extents meet these rows.
    suspects: [Vec<(RegionId, Extent)>; 2],
    /// How many regions start above the end of these rows.
    started: usize,
}

impl Band<'_> {
    #[inline]
    fn advance((runs, foreground): &mut (&[Run], bool), column: usize) {
        while runs[0].end as usize <= column {
            *runs = &runs[1..];
            *foreground = !*foreground;
        }
    }

    /// Moves the suspects on to `rows`. Regions are numbered in the order in which they start.
    fn list_suspects(&mut self, regions: &Regions, rows: Range<usize>) {
        for list in self.suspects.iter_mut() {
            list.retain(|(_, extent)| extent.bottom as usize > rows.start);
        }
        // The outer region comes first wherever it starts.
        while let Some(&extent) = regions
            .extents
            .get(self.started)
            .filter(|extent| self.started == 0 || (extent.top as usize) < rows.end)
        {
            let region = RegionId(self.started as u32);
            self.suspects[usize::from(regions.tree.is_foreground(region))].push((region, extent));
            self.started += 1;
        }
    }

    /// A quick way to [`only_region`](Self::only_region), where few regions are near.
    #[inline]
    fn only_suspect(&self, columns: Range<usize>, foreground: bool) -> Option<RegionId> {
        const FEW: usize = 12;
        let suspects =
            Some(&self.suspects[usize::from(foreground)]).filter(|list| list.len() <= FEW)?;
        let (count, sum) =
            suspects
                .iter()
                .fold((0, 0), |(count, sum): (u32, u32), (region, extent)| {
                    let meets = u32::from(
                        ((extent.left as usize) < columns.end)
                            & (extent.right as usize > columns.start),
                    );
                    (count + meets, sum.wrapping_add(meets * region.0))
                });
        (count == 1).then_some(RegionId(sum))
    }

    /// The run of the top row at `column`.
    #[inline]
    fn first_run(&mut self, column: usize) -> Run {
        Self::advance(&mut self.rows[0], column);
        self.rows[0].0[0]
    }

    /// The region of one colour within `columns`, if there is exactly one.
    #[inline]
    fn only_region(&mut self, columns: Range<usize>, foreground: bool) -> Option<RegionId> {
        let mut least = u32::MAX;
        let mut most = 0;
        for row in &mut self.rows {
            Self::advance(row, columns.start);
            let runs = row.0;
            let mut at = usize::from(row.1 != foreground);
            while at == 0
                || runs
                    .get(at - 1)
                    .is_some_and(|before| (before.end as usize) < columns.end)
            {
                least = least.min(runs[at].region.0);
                most = most.max(runs[at].region.0);
                at = at + 2;
            }
        }
        (least == most).then_some(RegionId(least))
    }
}

//! Every cell's best candidate, with no regard for the rules: where the search starts.

use std::ops::Range;

use toposhrink_encodings::{RegionId, Run, Runs};

use super::objective::Gains;
use super::statement::Problem;
use super::tally::Tally;
use crate::base::tuning::listing::FEW_REGIONS;
use crate::image::blocks::Mixed;
use crate::options::choices::Objective;
use crate::topology::regions::Extent;

/// The best labelling under `gains` at a uniform `reach`. Only mixed blocks are looked into.
pub(crate) fn greedy(problem: &Problem, gains: &Gains, reach: (usize, usize)) -> Runs {
    let grid = problem.grid;
    let pixels = &problem.regions.runs;
    // A row of cells has about as many runs as a row of pixels.
    let expected_runs = pixels.all().len() / (pixels.height() / grid.height());
    let mut labels = Runs::with_capacity(grid.height(), 2 * expected_runs);
    let mut band = Band::new(problem, gains, reach);
    let mut mixed = problem.mixed.iter().peekable();

    for y in 0..grid.height() {
        band.move_to(grid.y.span(y));
        let mut x = 0;
        while let Some(block) = mixed.next_if(|block| block.cell.y as usize == y) {
            band.push_plain(x..block.cell.x as usize, &mut labels);
            x = block.cell.x as usize + 1;
            labels.push(x as u32, band.best(block));
        }
        band.push_plain(x..grid.width(), &mut labels);
        labels.end_row();
    }
    labels
}

/// What is left of a row of pixels that is read from left to right.
struct RowCursor<'a> {
    runs: &'a [Run],
    /// The colour of the first of them.
    foreground: bool,
}

impl RowCursor<'_> {
    /// Passes the runs that end before `column`.
    #[inline]
    fn advance(&mut self, column: usize) {
        while self.runs[0].end as usize <= column {
            self.runs = &self.runs[1..];
            self.foreground = !self.foreground;
        }
    }
}

/// The rows of pixels under one row of cells.
struct Band<'a> {
    problem: &'a Problem<'a>,
    gains: &'a Gains,
    reach: (usize, usize),
    /// Whether a cell's gain follows from its colour alone. The better colour then has pixels in
    /// the block itself.
    is_by_colour: bool,
    rows: Vec<RowCursor<'a>>,
    /// For each colour, the regions whose extents meet these rows.
    active: [Vec<(RegionId, Extent)>; 2],
    /// How many regions start above the end of these rows.
    started: usize,
    tally: Tally,
}

impl<'a> Band<'a> {
    fn new(problem: &'a Problem<'a>, gains: &'a Gains, reach: (usize, usize)) -> Self {
        Self {
            problem,
            gains,
            reach,
            is_by_colour: problem.options.objective != Objective::Paper
                && std::ptr::eq(problem.input, problem.kept),
            rows: Vec::new(),
            active: Default::default(),
            started: 0,
            tally: Tally::new(),
        }
    }

    /// Moves down to `rows`.
    fn move_to(&mut self, rows: Range<usize>) {
        let regions = &self.problem.regions;
        self.rows.clear();
        self.rows.extend(rows.clone().map(|y| RowCursor {
            runs: regions.runs.row(y),
            foreground: self.problem.kept.get(0, y),
        }));

        for list in &mut self.active {
            list.retain(|(_, extent)| extent.bottom as usize > rows.start);
        }
        // Regions are numbered as they start, but the outer one comes first wherever it starts.
        while let Some(&extent) = regions.extents.get(self.started)
            && (self.started == 0 || (extent.top as usize) < rows.end)
        {
            let region = RegionId(self.started as u32);
            self.active[usize::from(regions.tree.is_foreground(region))].push((region, extent));
            self.started += 1;
        }
    }

    /// Labels `cells`, none of which is mixed, with the regions of their first pixels.
    #[inline]
    fn push_plain(&mut self, cells: Range<usize>, labels: &mut Runs) {
        let axis = &self.problem.grid.x;
        let top = &mut self.rows[0];
        let mut x = cells.start;
        while x < cells.end {
            top.advance(axis.edge(x));
            let run = top.runs[0];
            x = if run.end as usize >= axis.edge(cells.end) {
                cells.end
            } else {
                axis.block_of(run.end as usize - 1) + 1
            };
            labels.push(x as u32, run.region);
        }
    }

    /// The first of the best candidates of a mixed block.
    #[inline]
    fn best(&mut self, block: &Mixed) -> RegionId {
        let problem = self.problem;
        let content = problem.content(block.cell, Some(block.foreground));
        // On the edge, the block's own regions may not be allowed.
        let looks_inside = self.is_by_colour && !problem.cells.has_on_edge(block.cell);
        let foreground_gain = self.gains.of(content, true, 0);
        if looks_inside && foreground_gain != 0 {
            let columns = problem.grid.x.span(block.cell.x as usize);
            let foreground = foreground_gain > 0;
            let only = self
                .only_by_extent(&columns, foreground)
                .or_else(|| self.only_by_runs(&columns, foreground));
            if let Some(region) = only {
                return region;
            }
        }

        let reach = if looks_inside { (0, 0) } else { self.reach };
        problem.tally(block.cell, reach, &mut self.tally);
        let best = self.tally.iter().min_by_key(|candidate| {
            let foreground = problem.tree().is_foreground(candidate.region);
            std::cmp::Reverse(self.gains.of(content, foreground, candidate.points))
        });
        best.map_or(RegionId::OUTER, |candidate| candidate.region)
    }

    /// The region of one colour whose extent meets `columns`, if there is exactly one among few.
    #[inline]
    fn only_by_extent(&self, columns: &Range<usize>, foreground: bool) -> Option<RegionId> {
        let regions = &self.active[usize::from(foreground)];
        if regions.len() > FEW_REGIONS {
            return None;
        }
        // Adding up instead of branching leaves the processor nothing to guess.
        let mut count = 0;
        let mut sum = 0_u32;
        for (region, extent) in regions {
            let meets =
                ((extent.left as usize) < columns.end) & (extent.right as usize > columns.start);
            count += u32::from(meets);
            sum = sum.wrapping_add(u32::from(meets) * region.0);
        }
        (count == 1).then_some(RegionId(sum))
    }

    /// The region of one colour within `columns`, if there is exactly one.
    #[inline]
    fn only_by_runs(&mut self, columns: &Range<usize>, foreground: bool) -> Option<RegionId> {
        let mut lowest = u32::MAX;
        let mut highest = 0;
        for row in &mut self.rows {
            row.advance(columns.start);
            // Colours alternate, and a run lies in the columns if the one before it ends in them.
            let mut at = usize::from(row.foreground != foreground);
            while at == 0
                || row
                    .runs
                    .get(at - 1)
                    .is_some_and(|before| (before.end as usize) < columns.end)
            {
                lowest = lowest.min(row.runs[at].region.0);
                highest = highest.max(row.runs[at].region.0);
                at += 2;
            }
        }
        (lowest == highest).then_some(RegionId(lowest))
    }
}

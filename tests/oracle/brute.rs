//! The best value over every colouring of a tiny grid and every way to name its regions.

use std::collections::BTreeSet;

use toposhrink::{Border, Connectivity, Grid, Mask, Objective};

use super::thinning::thin;
use super::topology::Topology;

/// One problem, in full.
#[derive(Clone, Debug)]
pub struct Task {
    /// What overlap is measured against.
    pub input: Mask,
    /// The mask whose topology is to be kept; usually the input.
    pub kept: Mask,
    pub grid: Grid,
    pub border: Border,
    pub connectivity: Connectivity,
    pub objective: Objective,
    pub foreground_weight: f64,
    pub skeleton_bonus: f64,
    /// The reach of each cell, in reading order.
    pub reach: Vec<(usize, usize)>,
    /// How many cells from each of its blocks a region must have one.
    pub within: Option<usize>,
}

/// For each cell, what each region would gain there, if it is a candidate.
type GainTable = Vec<Vec<Option<f64>>>;

/// The foreground pixels of a block, and its other pixels.
#[derive(Clone, Copy)]
struct BlockCount {
    foreground: f64,
    background: f64,
}

impl Task {
    /// A task with the library's defaults and one `reach` for all cells.
    pub fn new(input: &Mask, grid: Grid, reach: (usize, usize)) -> Self {
        let (across, down) = grid.factors();
        let block = across.min(input.width()) * down.min(input.height());
        Self {
            input: input.clone(),
            kept: input.clone(),
            reach: vec![reach; grid.width() * grid.height()],
            grid,
            within: None,
            border: Border::Background,
            connectivity: Connectivity::Eight,
            objective: Objective::Iou,
            foreground_weight: 1.0,
            skeleton_bonus: 0.6 * (block as f64).sqrt(),
        }
    }

    /// The value of `small`, or `None` if it is not a valid result.
    pub fn value_of(&self, small: &Mask) -> Option<f64> {
        Judge::new(self).rate(small)
    }

    /// The least `within` under which `small` is valid at some reach.
    pub fn gap_of(&self, small: &Mask) -> Option<usize> {
        let far = self.input.width().max(self.input.height());
        let meets = |&within: &usize| {
            let reach = vec![(far, far); self.reach.len()];
            let task = Self {
                reach,
                within: Some(within),
                ..self.clone()
            };
            task.value_of(small).is_some()
        };
        (0..=small.width().max(small.height())).find(meets)
    }

    /// The best value of any valid result, or `None` if there is none. For up to about 16 cells.
    pub fn optimum(&self) -> Option<f64> {
        let judge = Judge::new(self);
        let may_be_on = judge.cells_that_may_be(true);
        let may_be_off = judge.cells_that_may_be(false);

        // A colouring has a bit for each cell, in reading order.
        let all = (1_u32 << self.reach.len()) - 1;
        let width = self.grid.width();
        let picture = |on: u32| {
            let cell = |x, y| on >> (y * width + x) & 1 == 1;
            Mask::from_fn(width, self.grid.height(), cell).unwrap()
        };
        (0..=all)
            .filter(|on| on & !may_be_on == 0 && on | may_be_off == all)
            .filter_map(|on| judge.rate(&picture(on)))
            .reduce(f64::max)
    }

    /// The pixels of a cell's block.
    fn pixels(&self, cell: usize) -> Vec<(usize, usize)> {
        let (columns, rows) = self
            .grid
            .block(cell % self.grid.width(), cell / self.grid.width())
            .unwrap();
        rows.flat_map(|y| columns.clone().map(move |x| (x, y)))
            .collect()
    }

    fn counts(&self, mask: &Mask) -> Vec<BlockCount> {
        let count = |cell| {
            let pixels = self.pixels(cell);
            let foreground = pixels.iter().filter(|&&(x, y)| mask.get(x, y)).count();
            BlockCount {
                foreground: foreground as f64,
                background: (pixels.len() - foreground) as f64,
            }
        };
        (0..self.reach.len()).map(count).collect()
    }

    /// For each region, the pairs of a pixel of it and a pixel of a cell's block that lie within
    /// the given distances of each other.
    fn pairs(&self, regions: &Topology, cell: usize, (across, down): (usize, usize)) -> Vec<usize> {
        let block = self.pixels(cell);
        let mut pairs = vec![0; regions.foreground.len()];
        for y in 0..regions.height {
            for x in 0..regions.width {
                let is_near =
                    |&&(u, v): &&(usize, usize)| u.abs_diff(x) <= across && v.abs_diff(y) <= down;
                pairs[regions.at(x, y)] += block.iter().filter(is_near).count();
            }
        }
        pairs
    }

    /// Whether each region is a candidate of `cell`.
    fn candidates(&self, regions: &Topology, cell: usize) -> Vec<bool> {
        let (across, down) = self.reach[cell];
        let pairs = self.pairs(regions, cell, (across, down));
        let mut near: Vec<bool> = pairs.iter().map(|&count| count > 0).collect();

        // Pixels beyond the image count as the outer region.
        let reaches_beyond = |(x, y): (usize, usize)| {
            x.min(regions.width - 1 - x) < across || y.min(regions.height - 1 - y) < down
        };
        if self.border == Border::Background {
            near[0] |= self.pixels(cell).into_iter().any(reaches_beyond);
        }
        near
    }

    fn gains(&self, regions: &Topology, counts: &[BlockCount]) -> GainTable {
        let skeleton = self.counts(&thin(&self.input));
        let free_iou = unconstrained_iou(counts);
        let (across, down) = self.grid.factors();
        let window = (across / 4, down / 4);

        let row = |cell: usize| {
            let BlockCount {
                foreground,
                background,
            } = counts[cell];
            let points = self.pairs(regions, cell, window);
            let gain = |region: usize| match (self.objective, regions.foreground[region]) {
                (Objective::Paper, true) => points[region] as f64 * self.foreground_weight,
                (Objective::Paper, false) => points[region] as f64,
                (Objective::Centerline, true) => {
                    foreground - free_iou * background
                        + self.skeleton_bonus * skeleton[cell].foreground
                }
                _ => 0.0,
            };
            let near = self.candidates(regions, cell);
            (0..near.len())
                .map(|region| near[region].then(|| gain(region)))
                .collect()
        };
        (0..self.reach.len()).map(row).collect()
    }
}

/// The IoU if exactly the cells that are `taken` are foreground.
fn iou(counts: &[BlockCount], taken: impl Fn(usize) -> bool) -> f64 {
    let mut both = 0.0;
    let mut either = 0.0;
    for (cell, count) in counts.iter().enumerate() {
        either += count.foreground;
        if taken(cell) {
            both += count.foreground;
            either += count.background;
        }
    }
    if either == 0.0 { 1.0 } else { both / either }
}

/// The best IoU with no topology to keep, which takes no block or all those above some density.
fn unconstrained_iou(counts: &[BlockCount]) -> f64 {
    let down_to = |least: &BlockCount| {
        iou(counts, |cell| {
            counts[cell].foreground * least.background >= least.foreground * counts[cell].background
        })
    };
    counts
        .iter()
        .map(down_to)
        .fold(iou(counts, |_| false), f64::max)
}

/// A task, with what is needed to rate any output.
struct Judge<'a> {
    task: &'a Task,
    regions: Topology,
    counts: Vec<BlockCount>,
    gains: GainTable,
    /// For each region, the column and the row of each block that it has a pixel in.
    blocks: Vec<BTreeSet<(usize, usize)>>,
}

impl<'a> Judge<'a> {
    fn new(task: &'a Task) -> Self {
        let regions = Topology::of(&task.kept, task.border, task.connectivity);
        let counts = task.counts(&task.input);
        let gains = task.gains(&regions, &counts);
        let mut blocks = vec![BTreeSet::new(); regions.foreground.len()];
        for (pixel, &region) in regions.labels.iter().enumerate() {
            blocks[region].extend(
                task.grid
                    .cell_of(pixel % regions.width, pixel / regions.width),
            );
        }
        Self {
            task,
            regions,
            counts,
            gains,
            blocks,
        }
    }

    /// A bit for each cell that has a candidate of `colour`.
    fn cells_that_may_be(&self, colour: bool) -> u32 {
        let mut bits = 0;
        for (cell, gains) in self.gains.iter().enumerate() {
            for (gain, &foreground) in gains.iter().zip(&self.regions.foreground) {
                if gain.is_some() && foreground == colour {
                    bits |= 1 << cell;
                }
            }
        }
        bits
    }

    /// The best value that `small` has under any valid naming of its regions.
    fn rate(&self, small: &Mask) -> Option<f64> {
        let found = Topology::of(small, self.task.border, self.task.connectivity);
        if found.foreground.len() != self.regions.foreground.len() {
            return None;
        }

        let gain = self.best_naming(&found, &mut Vec::new())?;
        if self.task.objective != Objective::Iou {
            return Some(gain);
        }
        let taken = |cell| small.get(cell % small.width(), cell / small.width());
        Some(iou(&self.counts, taken))
    }

    /// Whether region `own` of `found` has a cell near enough to each block of `region`.
    fn stays_near(&self, region: usize, found: &Topology, own: usize) -> bool {
        let Some(within) = self.task.within else {
            return true;
        };
        let is_ring = self.task.border == Border::Background && own == 0;
        self.blocks[region].iter().all(|&(x, y)| {
            let to_ring = 1 + x.min(y).min(found.width - 1 - x).min(found.height - 1 - y);
            let is_near = |cell: usize| {
                (cell % found.width)
                    .abs_diff(x)
                    .max((cell / found.width).abs_diff(y))
                    <= within
            };
            (is_ring && to_ring <= within)
                || (0..found.labels.len()).any(|cell| found.labels[cell] == own && is_near(cell))
        })
    }

    /// The best gain over the ways to extend `names`, which maps the first regions of `found` to
    /// those of the task.
    fn best_naming(&self, found: &Topology, names: &mut Vec<usize>) -> Option<f64> {
        let regions = &self.regions;
        let next = names.len();
        if next == found.foreground.len() {
            return Some(0.0);
        }

        let try_name = |region: usize| {
            let alike = found.foreground[next] == regions.foreground[region]
                && found.marked[next] == regions.marked[region];
            let placed = found.neighbours[next]
                .range(..next)
                .all(|&other| regions.neighbours[region].contains(&names[other]));
            if !alike || !placed || names.contains(&region) || !self.stays_near(region, found, next)
            {
                return None;
            }

            // There is no sum unless the region is a candidate of every one of these cells.
            let own: f64 = (0..self.gains.len())
                .filter(|&cell| found.labels[cell] == next)
                .map(|cell| self.gains[cell][region])
                .sum::<Option<f64>>()?;
            names.push(region);
            let rest = self.best_naming(found, names);
            names.pop();
            Some(own + rest?)
        };
        (0..regions.foreground.len())
            .filter_map(try_name)
            .reduce(f64::max)
    }
}

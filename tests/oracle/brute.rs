//! The best value over every colouring of a tiny grid and every way to name its regions.

use toposhrink::{Border, Connectivity, Grid, Mask, Objective};

use super::Topology;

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
}

/// For each cell, what each region would gain there, if it is a candidate.
type Table = Vec<Vec<Option<f64>>>;

impl Task {
    /// A task with the library's defaults and one `reach` for all cells.
    pub fn new(input: &Mask, grid: Grid, reach: (usize, usize)) -> Self {
        let (a, b) = grid.factors();
        Self {
            input: input.clone(),
            kept: input.clone(),
            reach: vec![reach; grid.width() * grid.height()],
            grid,
            border: Border::Background,
            connectivity: Connectivity::Eight,
            objective: Objective::Iou,
            foreground_weight: 1.0,
            skeleton_bonus: 0.6 * ((a.min(input.width()) * b.min(input.height())) as f64).sqrt(),
        }
    }

    fn pixels(&self, cell: usize) -> Vec<(usize, usize)> {
        let (columns, rows) = self
            .grid
            .block(cell % self.grid.width(), cell / self.grid.width())
            .unwrap();
        rows.flat_map(|y| columns.clone().map(move |x| (x, y)))
            .collect()
    }

    /// The foreground pixels of `mask` in each block, and the block's other pixels.
    fn counts(&self, mask: &Mask) -> Vec<(f64, f64)> {
        let count = |cell, colour| {
            self.pixels(cell)
                .iter()
                .filter(|&&(x, y)| mask.get(x, y) == colour)
                .count() as f64
        };
        (0..self.reach.len())
            .map(|cell| (count(cell, true), count(cell, false)))
            .collect()
    }

    fn iou(counts: &[(f64, f64)], taken: impl Fn(usize) -> bool) -> f64 {
        let both: f64 = (0..counts.len())
            .filter(|&cell| taken(cell))
            .map(|cell| counts[cell].0)
            .sum();
        let either: f64 = counts
            .iter()
            .enumerate()
            .map(|(cell, &(ink, blank))| if taken(cell) { ink + blank } else { ink })
            .sum();
        if either == 0.0 { 1.0 } else { both / either }
    }

    fn table(&self, regions: &Topology) -> Table {
        let counts = self.counts(&self.input);
        let spines = self.counts(&thin(&self.input));
        let threshold = |&(ink, blank): &(f64, f64)| {
            Self::iou(&counts, |cell| {
                counts[cell].0 * blank >= ink * counts[cell].1
            })
        };
        let free_iou = counts
            .iter()
            .map(threshold)
            .fold(Self::iou(&counts, |_| false), f64::max);
        let window = (self.grid.factors().0 / 4, self.grid.factors().1 / 4);
        let w = regions.width;
        let h = regions.height;
        let row = |cell: usize| {
            let block = self.pixels(cell);
            let reach = self.reach[cell];
            let mut near = vec![false; regions.foreground.len()];
            let mut points = vec![0.0; regions.foreground.len()];
            for (x, y) in (0..h).flat_map(|y| (0..w).map(move |x| (x, y))) {
                let within = |(dx, dy)| {
                    block
                        .iter()
                        .filter(|&&(bx, by)| bx.abs_diff(x) <= dx && by.abs_diff(y) <= dy)
                        .count()
                };
                near[regions.at(x, y)] |= within(reach) > 0;
                points[regions.at(x, y)] += within(window) as f64;
            }
            let beyond =
                |&(x, y): &(usize, usize)| x.min(w - 1 - x) < reach.0 || y.min(h - 1 - y) < reach.1;
            near[0] |= self.border == Border::Background && block.iter().any(beyond);
            let gain = |region: usize| match (self.objective, regions.foreground[region]) {
                (Objective::Paper, true) => points[region] * self.foreground_weight,
                (Objective::Paper, false) => points[region],
                (Objective::Centerline, true) => {
                    counts[cell].0 - free_iou * counts[cell].1
                        + self.skeleton_bonus * spines[cell].0
                }
                _ => 0.0,
            };
            (0..near.len())
                .map(|region| near[region].then(|| gain(region)))
                .collect()
        };
        (0..self.reach.len()).map(row).collect()
    }

    /// The best value that `small` has under any valid naming of its regions.
    fn rate(
        &self,
        small: &Mask,
        regions: &Topology,
        table: &Table,
        counts: &[(f64, f64)],
    ) -> Option<f64> {
        let found = Topology::of(small, self.border, self.connectivity);
        if found.foreground.len() != regions.foreground.len() {
            return None;
        }
        let gain = name(&found, regions, table, &mut Vec::new())?;
        let taken = |cell| small.get(cell % small.width(), cell / small.width());
        Some(if self.objective == Objective::Iou {
            Self::iou(counts, taken)
        } else {
            gain
        })
    }

    /// The value of `small`, or `None` if it is not a valid result.
    pub fn value_of(&self, small: &Mask) -> Option<f64> {
        let regions = Topology::of(&self.kept, self.border, self.connectivity);
        self.rate(
            small,
            &regions,
            &self.table(&regions),
            &self.counts(&self.input),
        )
    }

    /// The best value of any valid result, or `None` if there is none. For up to about 16 cells.
    pub fn optimum(&self) -> Option<f64> {
        let regions = Topology::of(&self.kept, self.border, self.connectivity);
        let table = self.table(&regions);
        let counts = self.counts(&self.input);
        let width = self.grid.width();
        let possible = |cell: usize, colour| {
            table[cell]
                .iter()
                .zip(&regions.foreground)
                .any(|(gain, &fore)| gain.is_some() && fore == colour)
        };
        let bits = |colour| {
            (0..table.len())
                .filter(|&cell| possible(cell, colour))
                .fold(0_u32, |bits, cell| bits | 1 << cell)
        };
        let may_be_on = bits(true);
        let may_be_off = bits(false);
        (0..1_u32 << table.len())
            .filter(|on| {
                on & !may_be_on == 0 && (on | may_be_off).count_ones() as usize == table.len()
            })
            .map(|on| {
                Mask::from_fn(width, self.grid.height(), |x, y| {
                    on >> (y * width + x) & 1 == 1
                })
                .unwrap()
            })
            .filter_map(|small| self.rate(&small, &regions, &table, &counts))
            .reduce(f64::max)
    }
}

/// The best gain over the ways to extend `names`, which maps the first regions of `found` to
/// `regions`.
fn name(
    found: &Topology,
    regions: &Topology,
    table: &Table,
    names: &mut Vec<usize>,
) -> Option<f64> {
    let next = names.len();
    if next == found.foreground.len() {
        return Some(0.0);
    }
    let try_name = |region: usize| {
        let alike = (found.foreground[next], found.marked[next])
            == (regions.foreground[region], regions.marked[region]);
        let placed = found.neighbours[next]
            .range(..next)
            .all(|&other| regions.neighbours[region].contains(&names[other]));
        if !alike || !placed || names.contains(&region) {
            return None;
        }
        let own: f64 = (0..table.len())
            .filter(|&cell| found.labels[cell] == next)
            .map(|cell| table[cell][region])
            .sum::<Option<f64>>()?;
        names.push(region);
        let rest = name(found, regions, table, names);
        names.pop();
        Some(own + rest?)
    };
    (0..regions.foreground.len())
        .filter_map(try_name)
        .reduce(f64::max)
}

/// Zhang-Suen thinning, as its paper states it.
fn thin(mask: &Mask) -> Mask {
    let mut mask = mask.clone();
    loop {
        let before = mask.clone();
        for products in [[[0, 2, 4], [2, 4, 6]], [[0, 2, 6], [0, 4, 6]]] {
            let stays = |x: usize, y: usize| {
                let ring = [
                    (0, -1),
                    (1, -1),
                    (1, 0),
                    (1, 1),
                    (0, 1),
                    (-1, 1),
                    (-1, 0),
                    (-1, -1),
                ]
                .map(|(dx, dy)| mask.get(x.wrapping_add_signed(dx), y.wrapping_add_signed(dy)));
                let set = ring.iter().filter(|&&on| on).count();
                let rises = (0..8).filter(|&i| !ring[i] && ring[(i + 1) % 8]).count();
                mask.get(x, y)
                    && (!(2..=6).contains(&set)
                        || rises != 1
                        || products.iter().any(|all| all.iter().all(|&i| ring[i])))
            };
            mask = Mask::from_fn(mask.width(), mask.height(), stays).unwrap();
        }
        if mask == before {
            return mask;
        }
    }
}

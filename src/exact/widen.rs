//! Raising the reach of the cells to blame for an unsatisfiable core.
//!
//! A new candidate falsifies whatever relied on its absence. Rules of contact, presence and
//! nearness are spelt out afresh; a cut is dropped if a cell in its extent gains its region, or if
//! it names a widened cell as forced. Every cluster with such a rule or cell is dissolved, solver
//! and all.

use rustc_hash::{FxHashMap, FxHashSet};
use toposhrink_encodings::lazy::{Candidates, Rule, Side};
use toposhrink_encodings::{Cell, Rect, RegionId};

use super::cluster::{Cluster, State};
use super::relaxation::{Core, Relaxation};
use super::steps::ReachSteps;
use crate::base::tuning::rules::{BLOCKS_LISTED, STRIDE_DIVISOR};

/// Cells between two looks at the clock.
const CLOCK_INTERVAL: i32 = 256;

/// The candidates that one round of widening has added.
#[derive(Debug, Default)]
pub(super) struct NewCandidates {
    cells: FxHashSet<Cell>,
    by_region: FxHashMap<RegionId, Vec<Cell>>,
}

impl NewCandidates {
    fn note(&mut self, cell: Cell, regions: &[RegionId]) {
        for &region in regions {
            self.cells.insert(cell);
            self.by_region.entry(region).or_default().push(cell);
        }
    }

    /// Whether `rule`, as it was spelt, may no longer hold.
    fn outdates(&self, rule: &Rule) -> bool {
        match rule {
            Rule::Touch {
                cell, neighbour, ..
            } => self.cells.contains(cell) || self.cells.contains(neighbour),
            Rule::Present(region) => self.by_region.contains_key(region),
            Rule::Near(demand) => {
                let mut gainers = self.by_region.get(&demand.region).into_iter().flatten();
                gainers.any(|cell| {
                    (cell.x - demand.block.x)
                        .abs()
                        .max((cell.y - demand.block.y).abs())
                        <= demand.radius
                })
            }
            Rule::Cut(cut) => {
                let mut gainers = self.by_region.get(&cut.region).into_iter().flatten();
                let is_freed =
                    |side: &Side| matches!(side, Side::Forced(cell) if self.cells.contains(cell));
                gainers.any(|&cell| cut.extent.contains(cell)) || cut.sides.iter().any(is_freed)
            }
        }
    }
}

impl Relaxation<'_> {
    fn reach_steps(&self) -> ReachSteps {
        ReachSteps::new(self.problem, &self.sites.reach)
    }

    /// The regions that a core is about.
    pub(super) fn regions_of(&self, core: &[Rule]) -> Vec<RegionId> {
        let mut regions: Vec<RegionId> = core.iter().map(Rule::region).collect();
        for rule in core {
            // A neighbour with no choice stands for its region.
            if let Rule::Touch { neighbour, .. } = rule
                && let Some(site) = self.sites.known(*neighbour)
                && let &[forced] = self.sites.candidates(site)
            {
                regions.push(forced);
            }
        }
        regions.sort_unstable();
        regions.dedup();
        regions
    }

    /// Widens for each of `cores`. Returns the new candidates, and the cores that neither a
    /// reach allowed nor a demand that gives way can help, or that time ran out for.
    pub(super) fn widen_for_all(&mut self, mut cores: Vec<Core>) -> (NewCandidates, Vec<Core>) {
        let mut gained = NewCandidates::default();
        cores.retain(|core| !self.widen_for(core, &mut gained));
        if !self.problem.stop.is_due() {
            cores.retain(|core| !self.give_way(core));
        }
        (gained, cores)
    }

    /// Says whether `core` may now be satisfiable.
    fn widen_for(&mut self, core: &[Rule], gained: &mut NewCandidates) -> bool {
        let steps = self.reach_steps();
        if steps.max == steps.base {
            return false;
        }
        let blamed = self.blame(core);
        if self.widen_cells(blamed, gained) || core.iter().any(|rule| gained.outdates(rule)) {
            return true;
        }
        // The core is a proof only if no cell at all could help.
        self.widen_cells(self.support(core), gained)
    }

    /// The cells that a core mentions, and those beside its separators and its missing regions.
    fn blame(&mut self, core: &[Rule]) -> Vec<Cell> {
        let problem = self.problem;
        let with_neighbours = |cell: Cell| Rect::at(cell).grown(1, problem.cells).cells();
        let mut cells = Vec::new();
        for rule in core {
            match rule {
                Rule::Touch {
                    cell, neighbour, ..
                } => cells.extend([*cell, *neighbour]),
                Rule::Present(region) => {
                    let mut own = self.sites.cells_of(*region);
                    own.push(problem.home(*region));
                    cells.extend(own.into_iter().flat_map(with_neighbours));
                }
                Rule::Cut(cut) => {
                    let own = cut.separator.iter().chain(cut.exits.iter().flatten());
                    cells.extend(own.copied().flat_map(with_neighbours));
                }
                Rule::Near(demand) => {
                    let may_stand = problem.tree().allowed_on_edge(demand.region);
                    cells.extend(demand.window(problem.cells).cells().filter(|&cell| {
                        (may_stand || !problem.cells.has_on_edge(cell))
                            && !self.sites.of(cell).contains(&demand.region)
                    }));
                }
            }
        }
        cells
    }

    /// Every cell beyond those [blamed](Self::blame) whose widening could make `core` satisfiable.
    fn support(&self, core: &[Rule]) -> Vec<Cell> {
        let problem = self.problem;
        let max = self.reach_steps().max;
        let is_in_time = |cell: &Cell| cell.x % CLOCK_INTERVAL != 0 || !problem.stop.is_due();
        let could_gain = |area: Rect, region: RegionId| {
            area.cells().take_while(is_in_time).filter(move |&cell| {
                !problem.sees(cell, region, self.sites.reach_of(cell))
                    && problem.sees(cell, region, max)
            })
        };

        let mut cells = Vec::new();
        for rule in core {
            match rule {
                Rule::Touch {
                    cell, neighbour, ..
                } => cells.extend([*cell, *neighbour]),
                Rule::Present(region) => {
                    cells.extend(could_gain(problem.cells_near(*region, max), *region));
                }
                // Every cell that could help it has been blamed.
                Rule::Near(_) => {}
                Rule::Cut(cut) => {
                    cells.extend(could_gain(cut.extent, cut.region));
                    for side in &cut.sides {
                        match side {
                            Side::Ring => {}
                            Side::Forced(cell) => cells.push(*cell),
                            Side::Any(anchors) => cells.extend(anchors),
                        }
                    }
                }
            }
        }
        cells
    }

    /// Widens `cells` until one of them gains a candidate. Returns `false` if none ever can.
    fn widen_cells(&mut self, mut cells: Vec<Cell>, gained: &mut NewCandidates) -> bool {
        cells.sort_unstable();
        cells.dedup();
        // Cores overlap, and a cell takes one step in a round however many blame it.
        let mut has_gained = cells.iter().any(|cell| gained.cells.contains(cell));
        cells.retain(|cell| !gained.cells.contains(cell));

        let reach_steps = self.reach_steps();
        let mut stride = 1_usize;
        while !cells.is_empty() && !self.problem.stop.is_due() {
            for cell in std::mem::take(&mut cells) {
                let before = self.steps.get(&cell).copied().unwrap_or(0);
                let after = before.saturating_add(stride);
                // A cell at the largest reach drops out.
                if reach_steps.reach(after) == reach_steps.reach(before) {
                    continue;
                }
                self.steps.insert(cell, after);
                let regions = self.sites.widen(cell, reach_steps.reach(after));
                has_gained |= !regions.is_empty();
                gained.note(cell, &regions);
                cells.push(cell);
            }
            if has_gained {
                break;
            }
            stride = stride.saturating_add(stride.div_ceil(STRIDE_DIVISOR));
        }
        has_gained
    }

    /// Gives cells the reaches that a repaired labelling needs, and rebuilds with `work`. If
    /// listing so many candidates would cost more than it could repay, only the reaches are
    /// recorded: the relaxation is then out of date, and the answer is `false`.
    pub(super) fn widen_to(&mut self, reaches: &[(Cell, (usize, usize))], work: u64) -> bool {
        let problem = self.problem;
        let (block_width, block_height) = problem.grid.factors();
        let blocks: usize = reaches
            .iter()
            .map(|(_, (across, down))| {
                (2 * across / block_width + 1) * (2 * down / block_height + 1)
            })
            .sum();
        let mut is_listed =
            problem.options.is_exact() || blocks <= BLOCKS_LISTED.max(problem.mixed.len());

        let mut gained = NewCandidates::default();
        for &(cell, reach) in reaches {
            is_listed &= !problem.stop.is_due();
            if is_listed {
                gained.note(cell, &self.sites.widen(cell, reach));
            }
            self.sites
                .reach
                .widen(cell.x as usize, cell.y as usize, reach);
        }
        if is_listed {
            self.rebuild(&gained, work);
        }
        is_listed
    }

    /// Rebuilds every cluster that relied on the absence of the `gained` candidates, or was
    /// refuted. Rules that do not fit in `work` are dropped, to be found again.
    pub(super) fn rebuild(&mut self, gained: &NewCandidates, work: u64) {
        let mut cells: Vec<Cell> = gained.cells.iter().copied().collect();
        cells.sort_unstable();
        let mut stale = Vec::new();
        for &cell in &cells {
            stale.extend(self.clusters.cluster_of(self.sites.site(cell)));
        }
        let is_stale = |cluster: &Cluster| {
            matches!(cluster.state, State::Refuted(_))
                || cluster.rules.iter().any(|rule| gained.outdates(rule))
        };
        for (id, cluster) in self.clusters.iter() {
            if is_stale(cluster) {
                stale.push(id);
            }
        }

        // Posting spells the other kinds of rule afresh, but an outdated cut is simply wrong.
        let holds = |rule: &Rule| !(matches!(rule, Rule::Cut(_)) && gained.outdates(rule));
        let mut rules = Vec::new();
        for id in stale {
            if let Some((sites, old_rules)) = self.clusters.dissolve(id) {
                cells.extend(sites.into_iter().map(|site| self.sites.cell(site)));
                rules.extend(old_rules.into_iter().filter(holds));
            }
        }
        for rule in &mut rules {
            if let Rule::Near(demand) = rule {
                *demand = self.as_allowed(*demand);
            }
        }
        self.clusters
            .post_all(rules, &mut self.sites, &self.labels, work);

        for cell in cells {
            self.release(cell);
        }
        self.apply_changes();
        self.dirty.fill(true);
    }
}

//! Raising the reach of the cells to blame for an unsatisfiable core.
//!
//! A new candidate falsifies whatever relied on its absence. Rules of contact, presence and
//! nearness are spelt out afresh; a cut is dropped if a cell in its extent gains its region, or if
//! it names a widened cell as forced. Every cluster with such a rule or cell is dissolved, solver
//! and all.

use rustc_hash::{FxHashMap, FxHashSet};
use toposhrink_encodings::lazy::{Rule, Side};
use toposhrink_encodings::{Cell, RegionId};

use super::blame;
use super::cluster::{Cluster, State};
use super::clusters::Clusters;
use super::domains::Domains;
use super::effort::Effort;
use super::steps::ReachSteps;
use crate::base::tuning::rules::{BLOCKS_LISTED, STRIDE_DIVISOR};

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
                let Cell { x, y } = demand.block;
                gainers.any(|cell| (cell.x - x).abs().max((cell.y - y).abs()) <= demand.radius)
            }
            Rule::Cut(cut) => {
                let mut gainers = self.by_region.get(&cut.region).into_iter().flatten();
                let is_freed =
                    |side: &Side| matches!(side, Side::Forced(cell) if self.cells.contains(cell));
                gainers.any(|&cell| cut.extent.contains(cell)) || cut.sides.iter().any(is_freed)
            }
        }
    }

    /// Dissolves every cluster that relied on their absence, or was refuted. Returns the cells that
    /// this frees, the widened among them, and the rules that are to be posted again.
    pub fn dissolve_stale(
        &self,
        clusters: &mut Clusters,
        domains: &mut Domains,
    ) -> (Vec<Cell>, Vec<Rule>) {
        // The order of dissolving decides the order of the rules, so it must not be a hash set's.
        let mut cells: Vec<Cell> = self.cells.iter().copied().collect();
        cells.sort_unstable();
        let mut stale = Vec::new();
        for &cell in &cells {
            stale.extend(clusters.cluster_of(domains.domain(cell)));
        }
        for (id, cluster) in clusters.iter() {
            let is_refuted = matches!(cluster.state, State::Refuted(_));
            if is_refuted || cluster.rules.iter().any(|rule| self.outdates(rule)) {
                stale.push(id);
            }
        }

        // Posting spells the other kinds of rule afresh, but an outdated cut is simply wrong.
        let holds = |rule: &Rule| !(matches!(rule, Rule::Cut(_)) && self.outdates(rule));
        let mut rules = Vec::new();
        for (freed, old_rules) in stale.into_iter().filter_map(|id| clusters.dissolve(id)) {
            cells.extend(freed.into_iter().map(|domain| domains.cell(domain)));
            rules.extend(old_rules.into_iter().filter(holds));
        }
        (cells, rules)
    }
}

#[derive(Default)]
pub(super) struct Widener {
    /// How many half blocks of widening each cell has been offered.
    steps: FxHashMap<Cell, usize>,
    gained: NewCandidates,
}

impl Widener {
    /// The candidates that have been added since this was last asked.
    pub fn take_gained(&mut self) -> NewCandidates {
        std::mem::take(&mut self.gained)
    }

    /// Whether `cluster` is refuted after all the widening that `effort` allows, there or in all.
    pub fn is_spent(&self, domains: &Domains, cluster: &Cluster, effort: Effort) -> bool {
        let (State::Refuted(cores), Some(limit)) = (&cluster.state, effort.widening) else {
            return false;
        };
        // At a fixed reach a core is a proof, which costs nothing more.
        if !domains.problem.options.has_automatic_reach() {
            return false;
        }
        let is_at_limit = |&index: &usize| match &cluster.rules[index] {
            Rule::Touch { cell, .. } => self.steps.get(cell).copied().unwrap_or(0) >= limit.steps,
            Rule::Present(_) | Rule::Cut(_) | Rule::Near(_) => false,
        };
        domains.reach.widened_cells() > limit.cells || cores.iter().flatten().any(is_at_limit)
    }

    /// Widens the cells to blame for `core`, and says whether it may now be satisfiable.
    pub fn widen_for(&mut self, domains: &mut Domains, core: &[Rule]) -> bool {
        let steps = ReachSteps::new(domains.problem, &domains.reach);
        if steps.max == steps.base {
            return false;
        }
        let near = blame::near_cells(domains, core);
        // What another core of this round has gained may help this one too.
        if self.widen_cells(domains, near) || core.iter().any(|rule| self.gained.outdates(rule)) {
            return true;
        }
        // The core is a proof only if no cell at all could help.
        self.widen_cells(domains, blame::far_cells(domains, core, steps.max))
    }

    /// Widens `cells` until one of them gains a candidate. Returns `false` if none ever can.
    fn widen_cells(&mut self, domains: &mut Domains, mut cells: Vec<Cell>) -> bool {
        let gained = &mut self.gained;
        cells.sort_unstable();
        cells.dedup();
        // Cores overlap, and a cell takes one step in a round however many blame it.
        let mut has_gained = cells.iter().any(|cell| gained.cells.contains(cell));
        cells.retain(|cell| !gained.cells.contains(cell));

        let reach_steps = ReachSteps::new(domains.problem, &domains.reach);
        let mut stride = 1_usize;
        while !cells.is_empty() && !domains.problem.stop.is_due() {
            for cell in std::mem::take(&mut cells) {
                let before = self.steps.get(&cell).copied().unwrap_or(0);
                let after = before.saturating_add(stride);
                // A cell at the largest reach drops out.
                if reach_steps.reach(after) == reach_steps.reach(before) {
                    continue;
                }
                self.steps.insert(cell, after);
                let regions = domains.widen(cell, reach_steps.reach(after));
                has_gained |= !regions.is_empty();
                gained.note(cell, &regions);
                cells.push(cell);
            }
            if has_gained {
                break;
            }
            // The nearest candidate may be far off, and each stride lists the whole window again.
            stride = stride.saturating_add(stride.div_ceil(STRIDE_DIVISOR));
        }
        has_gained
    }
}

/// Gives cells the `reaches` that a repaired labelling needs, and returns their new candidates. If
/// listing so many would cost more than it could repay, only the reaches are recorded.
pub(super) fn widen_to(
    domains: &mut Domains,
    reaches: &[(Cell, (usize, usize))],
) -> Option<NewCandidates> {
    let problem = domains.problem;
    let (width, height) = problem.grid.factors();
    let seen = |(across, down): (usize, usize)| (2 * across / width + 1) * (2 * down / height + 1);
    let blocks: usize = reaches.iter().map(|&(_, reach)| seen(reach)).sum();
    // An exact search must go on from here, whatever it costs.
    let mut is_listed =
        problem.options.is_exact() || blocks <= BLOCKS_LISTED.max(problem.mixed.len());

    let mut gained = NewCandidates::default();
    for &(cell, reach) in reaches {
        is_listed &= !problem.stop.is_due();
        if is_listed {
            gained.note(cell, &domains.widen(cell, reach));
        }
        domains.reach.widen(cell.x as usize, cell.y as usize, reach);
    }
    is_listed.then_some(gained)
}

//! Raising the reach of the cells to blame for an unsatisfiable core.
//!
//! A new candidate falsifies whatever relied on its absence. Rules of contact and presence are
//! spelt out afresh; a cut is dropped if a cell in its extent gains its region, or if it names a
//! widened cell as forced. Every cluster with such a rule or cell is dissolved, solver and all.

use rustc_hash::{FxHashMap, FxHashSet};
use toposhrink_encodings::lazy::{Candidates, Rule, Side};
use toposhrink_encodings::{Cell, Rect, RegionId};

use super::cluster::State;
use super::relaxation::Relaxation;
use crate::image::reach::ReachMap;
use crate::options::choices::Reach;
use crate::problem::statement::Problem;

/// The new candidates of one round of widening.
#[derive(Debug, Default)]
pub(super) struct Gained {
    cells: FxHashSet<Cell>,
    by_region: FxHashMap<RegionId, Vec<Cell>>,
}

impl Gained {
    pub fn note(&mut self, cell: Cell, regions: &[RegionId]) {
        self.cells.extend(regions.first().map(|_| cell));
        for &region in regions.iter() {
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
            Rule::Cut(cut) => {
                self.by_region
                    .get(&cut.region)
                    .is_some_and(|cells| cells.iter().any(|&cell| cut.extent.contains(cell)))
                    || cut
                        .sides
                        .iter()
                        .any(|side| matches!(side, Side::Forced(cell) if self.cells.contains(cell)))
            }
        }
    }
}

/// The reaches that widening passes through, half a block apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ladder {
    pub base: (usize, usize),
    rung: (usize, usize),
    /// The largest reach allowed.
    pub top: (usize, usize),
    /// The image's size. A reach so long sees all there is.
    image: (usize, usize),
}

impl Ladder {
    pub fn new(problem: &Problem, reach: &ReachMap) -> Self {
        let (a, b) = problem.grid.factors();
        let base = reach.base();
        let image = (
            problem.grid.x.pixels().max(base.0),
            problem.grid.y.pixels().max(base.1),
        );
        let cap = problem.options.max_reach.unwrap_or(usize::MAX);
        let top = if problem.options.reach == Reach::Auto {
            (cap.min(image.0), cap.min(image.1))
        } else {
            base
        };
        Self {
            base,
            rung: ((a / 2).max(1), (b / 2).max(1)),
            top,
            image,
        }
    }

    /// The reach after `steps`, whatever is allowed.
    pub fn uncapped(&self, steps: usize) -> (usize, usize) {
        let climb = |from: usize, rung: usize| from.saturating_add(steps.saturating_mul(rung));
        (
            climb(self.base.0, self.rung.0).min(self.image.0),
            climb(self.base.1, self.rung.1).min(self.image.1),
        )
    }

    pub fn reach(&self, steps: usize) -> (usize, usize) {
        let (across, down) = self.uncapped(steps);
        (across.min(self.top.0), down.min(self.top.1))
    }
}

impl Relaxation<'_> {
    fn ladder(&self) -> Ladder {
        Ladder::new(self.sites.problem, &self.sites.reach)
    }

    /// Gives cells the reaches that a repaired labelling needs. If listing so many candidates would
    /// cost more than it could repay, only the reaches are recorded: the relaxation is then out of
    /// date, and the answer is `false`.
    pub(super) fn widen_to(&mut self, reaches: &[(Cell, (usize, usize))], spare: u64) -> bool {
        let problem = self.sites.problem;
        let (a, b) = problem.grid.factors();
        let blocks_seen: usize = reaches
            .iter()
            .map(|(_, reach)| (2 * reach.0 / a + 1) * (2 * reach.1 / b + 1))
            .sum();
        let mut listed =
            problem.options.is_exact() || blocks_seen <= 20_000.max(problem.mixed.len());
        let mut gained = Gained::default();
        for &(cell, reach) in reaches {
            listed &= !problem.stop.is_due();
            if listed {
                gained.note(cell, &self.sites.widen(cell, reach));
            }
            self.sites
                .reach
                .widen(cell.x as usize, cell.y as usize, reach);
        }
        if listed {
            self.rebuild(&gained, spare);
        }
        listed
    }

    /// The regions that a core is about.
    pub(super) fn regions_of(&self, core: &[Rule]) -> Vec<RegionId> {
        let mut regions: Vec<RegionId> = core.iter().map(Rule::region).collect();
        for rule in core {
            if let Rule::Touch { neighbour, .. } = rule {
                let forced = self
                    .sites
                    .known(*neighbour)
                    .map(|site| self.sites.candidates(site))
                    .filter(|all| all.len() == 1);
                regions.extend(forced.unwrap_or_default());
            }
        }
        regions.sort_unstable();
        regions.dedup();
        regions
    }

    /// The cells that a core mentions, and those beside its separators and its missing regions.
    pub(super) fn blame(&mut self, core: &[Rule]) -> Vec<Cell> {
        let problem = self.sites.problem;
        let mut cells = Vec::new();
        let with_neighbours = |cell: Cell| Rect::at(cell).grown(1, problem.cells).cells();
        for rule in core {
            match rule {
                Rule::Touch {
                    cell, neighbour, ..
                } => cells.extend([*cell, *neighbour]),
                Rule::Present(region) => {
                    let own = self
                        .sites
                        .cells_of(*region)
                        .into_iter()
                        .chain([problem.home(*region)]);
                    cells.extend(own.flat_map(with_neighbours));
                }
                Rule::Cut(cut) => cells.extend(
                    cut.separator
                        .iter()
                        .chain(cut.exits.iter().flatten())
                        .copied()
                        .flat_map(with_neighbours),
                ),
            }
        }
        cells
    }

    /// Every cell beyond those [blamed](Self::blame) whose widening could make `core` satisfiable.
    fn support(&self, core: &[Rule]) -> Vec<Cell> {
        let problem = self.sites.problem;
        let top = self.ladder().top;
        let mut cells = Vec::new();
        let could_gain = |area: Rect, region: RegionId| {
            let reach = move |cell: Cell| self.sites.reach.get(cell.x as usize, cell.y as usize);
            let cells = area
                .cells()
                .take_while(move |cell| cell.x % 256 != 0 || !problem.stop.is_due());
            cells.filter(move |&cell| {
                !problem.sees(cell, region, reach(cell)) && problem.sees(cell, region, top)
            })
        };
        for rule in core {
            match rule {
                Rule::Touch {
                    cell, neighbour, ..
                } => cells.extend([*cell, *neighbour]),
                Rule::Present(region) => {
                    cells.extend(could_gain(problem.cells_near(*region, top), *region))
                }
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
    fn widen_cells(&mut self, mut cells: Vec<Cell>, gained: &mut Gained) -> bool {
        cells.sort_unstable();
        cells.dedup();
        // Cores overlap, and a cell takes one step in a round however many blame it.
        let mut progress = cells.iter().any(|cell| gained.cells.contains(cell));
        cells.retain(|cell| !gained.cells.contains(cell));
        let ladder = self.ladder();
        let mut stride = 1;
        while !cells.is_empty() && !self.sites.problem.stop.is_due() {
            cells.retain(|&cell| {
                let steps = self.steps.get(&cell).copied().unwrap_or(0);
                let reach = ladder.reach(steps.saturating_add(stride));
                if reach == ladder.reach(steps) {
                    return false;
                }
                self.steps.insert(cell, steps.saturating_add(stride));
                let new = self.sites.widen(cell, reach);
                progress |= !new.is_empty();
                gained.note(cell, &new);
                true
            });
            if progress {
                break;
            }
            stride = stride.saturating_add(stride.div_ceil(4));
        }
        progress
    }

    /// Widens for `core`. Returns `false` if it stays unsatisfiable at any reach allowed, or time
    /// is up.
    pub(super) fn widen_for(&mut self, core: &[Rule], gained: &mut Gained) -> bool {
        if self.ladder().top == self.ladder().base {
            return false;
        }
        let blamed = self.blame(core);
        self.widen_cells(blamed, gained)
            || core.iter().any(|rule| gained.outdates(rule))
            || self.widen_cells(self.support(core), gained)
    }

    /// Rebuilds every cluster that relied on the absence of the `gained` candidates, or was
    /// refuted. Rules that do not fit in `spare` work are dropped, to be found again.
    pub(super) fn rebuild(&mut self, gained: &Gained, spare: u64) {
        let mut cells: Vec<Cell> = gained.cells.iter().copied().collect();
        cells.sort_unstable();
        let mut released: Vec<_> = cells.iter().map(|&cell| self.sites.site(cell)).collect();
        let mut stale: Vec<_> = released
            .iter()
            .filter_map(|&site| self.clusters.cluster_of(site))
            .collect();
        let outdated = self.clusters.iter().filter(|(_, cluster)| {
            matches!(cluster.state, State::Refuted(_))
                || cluster.rules.iter().any(|rule| gained.outdates(rule))
        });
        stale.extend(outdated.map(|(id, _)| id));
        let mut rules = Vec::new();
        for id in stale {
            let (sites, old) = self.clusters.dissolve(id);
            released.extend(sites);
            rules.extend(
                old.into_iter()
                    .filter(|rule| !(matches!(rule, Rule::Cut(_)) && gained.outdates(rule))),
            );
        }
        self.clusters
            .post_all(rules, &mut self.sites, &self.labels, spare);
        for site in released
            .into_iter()
            .filter(|&site| self.clusters.cluster_of(site).is_none())
        {
            self.changes
                .push((self.sites.cell(site), self.sites.best(site)));
        }
        self.apply_changes();
        self.stirred.fill(true);
    }
}

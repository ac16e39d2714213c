//! The lazy loop: solve the rules known so far, look for broken ones, add them, and again.
//!
//! Invariant: a cell in no cluster holds its best candidate, and every rule holds in every valid
//! labelling of the present candidates. So the best gains, less the clusters' lower bounds, bound
//! the gain of any valid labelling.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use toposhrink_encodings::lazy::{Inspector, Rule};
use toposhrink_encodings::{Cell, RegionId, Runs};

use super::branch::Brancher;
use super::cluster::{Cluster, Means, State};
use super::clusters::{ClusterId, Clusters};
use super::effort::{self, Effort};
use super::sites::Sites;
use super::widen::Gained;
use crate::base::error::Error;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::base::statistics::Statistics;
use crate::image::reach::ReachMap;
use crate::problem::greedy::greedy;
use crate::problem::objective::{Gains, Ratio};
use crate::problem::statement::Problem;

/// Most cuts of the first rounds are met at once, so their exits would only tie clusters together.
const PLAIN_ROUNDS: u64 = 2;

#[derive(Debug)]
pub(super) enum Settled {
    /// The labelling breaks no rule.
    Valid,
    /// It breaks some, and the effort or the time for them has run out.
    Stuck,
    /// Each of these sets of rules is unsatisfiable at any reach allowed.
    Refuted(Vec<Vec<Rule>>),
}

pub(super) struct Relaxation<'a> {
    pub sites: Sites<'a>,
    pub clusters: Clusters,
    pub labels: Runs,
    /// The trial ratio of the gains, under the IoU objective.
    pub ratio: Ratio,
    /// Labels to be written by [`apply_changes`](Self::apply_changes).
    pub changes: Vec<(Cell, RegionId)>,
    /// The regions that gained or lost a cell since the last inspection.
    pub stirred: Vec<bool>,
    /// How many half blocks of widening each cell has been offered.
    pub steps: FxHashMap<Cell, usize>,
    inspector: Inspector,
    brancher: Brancher,
    spare: Runs,
    solver_work: u64,
    rounds: u64,
    any_frozen: bool,
    /// Whether the labels, as they stand, have passed an inspection.
    is_valid: bool,
}

impl<'a> Relaxation<'a> {
    pub fn new(problem: &'a Problem<'a>, reach: ReachMap) -> Self {
        let labels = tracing::info_span!("greedy")
            .in_scope(|| greedy(problem, &problem.gains, reach.base()));
        let mut new = Self {
            labels,
            ratio: problem.unconstrained,
            sites: Sites::new(problem, problem.gains, reach),
            clusters: Clusters::default(),
            changes: Vec::new(),
            stirred: vec![true; problem.tree().nodes.len()],
            steps: FxHashMap::default(),
            inspector: Inspector::new(problem.tree(), problem.cells),
            brancher: Brancher::default(),
            spare: Runs::default(),
            solver_work: 0,
            rounds: 0,
            any_frozen: false,
            is_valid: false,
        };
        for cell in new.sites.reach.widened() {
            new.sites
                .widen(cell, new.sites.reach.get(cell.x as usize, cell.y as usize));
            let site = new.sites.site(cell);
            new.changes.push((cell, new.sites.best(site)));
        }
        new.apply_changes();
        new
    }

    /// All the work so far.
    pub fn work(&self) -> u64 {
        self.solver_work
            + effort::of_bookkeeping(
                self.inspector.visits(),
                self.sites.runs_read,
                self.clusters.posted,
            )
    }

    /// The work that is left.
    fn spare(&self, effort: Effort) -> u64 {
        if effort.leave_time && self.sites.problem.stop.is_half_gone() {
            0
        } else {
            effort.total.saturating_sub(self.work())
        }
    }

    pub fn statistics(&self) -> Statistics {
        Statistics {
            rounds: self.rounds,
            ..self.clusters.statistics()
        }
    }

    /// Runs the loop until the labelling is valid, or `effort` allows no more.
    pub fn settle(&mut self, mut effort: Effort) -> Result<Settled, Error> {
        let problem = self.sites.problem;
        let mut rules = Vec::new();
        let mut lowered = false;
        loop {
            let cores = self.solve_open(effort)?;
            if self.any_frozen && !std::mem::replace(&mut lowered, true) {
                effort = effort.past_proving(self.work());
            }
            if !cores.is_empty() {
                let mut gained = Gained::default();
                let hopeless: Vec<_> = cores
                    .into_iter()
                    .filter(|core| !self.widen_for(core, &mut gained))
                    .collect();
                if !hopeless.is_empty() && !problem.stop.is_due() {
                    return Ok(Settled::Refuted(hopeless));
                }
                self.rebuild(&gained, self.spare(effort));
                if !problem.stop.is_due() {
                    continue;
                }
                self.solve_open(effort)?;
            }

            if self.is_valid {
                return Ok(Settled::Valid);
            }
            self.rounds += 1;
            if self.rounds == PLAIN_ROUNDS + 1 {
                self.inspector.list_exits();
            }
            let spare = self.spare(effort);
            self.inspector.allow(spare / effort::VISIT);
            let wanted = |region: RegionId| {
                (!self.any_frozen || self.stirred[region.index()])
                    && spare > 0
                    && !problem.stop.is_due()
            };
            self.is_valid = self.inspector.inspect(
                problem.tree(),
                &self.labels,
                &mut self.sites,
                wanted,
                &mut rules,
            );
            if self.is_valid {
                return Ok(Settled::Valid);
            }
            self.stirred.fill(false);
            let before = self.clusters.posted;
            let spare = self.spare(effort);
            self.clusters
                .post_all(rules.drain(..), &mut self.sites, &self.labels, spare);
            if self.clusters.posted == before {
                return Ok(Settled::Stuck);
            }
        }
    }

    /// Solves or freezes every open cluster and writes its labels. Returns the cores of the
    /// refuted.
    fn solve_open(&mut self, effort: Effort) -> Result<Vec<Vec<Rule>>, Error> {
        let problem = self.sites.problem;
        let mut open = self.clusters.take_open();
        let mut cores = Vec::new();
        let mut failure = None;
        problem.report(Progress::Searching {
            round: self.rounds,
            clusters: open.len(),
        });
        // Slices that grow let the easy clusters finish before the hard ones drain the total.
        let mut slice = effort::FIRST_SLICE;
        let start = self.work();
        let allowance = self.spare(effort) / 4;
        while !open.is_empty() {
            if self.spare(effort) > 0 && !problem.stop.is_due() {
                let share = self.spare(effort) / open.len() as u64 / 2;
                self.solve_slice(&mut open, effort, slice.min(share.max(effort::FIRST_SLICE)));
                slice = slice.saturating_mul(4);
            }
            self.solver_work += open
                .iter_mut()
                .map(|(_, cluster)| std::mem::take(&mut cluster.uncollected.0))
                .sum::<u64>();
            // When many clusters are hard, they may not take what the easy ones need for later
            // rounds.
            let hard = open
                .iter()
                .filter(|(_, cluster)| cluster.state == State::Open)
                .count();
            let greedy = hard > effort::MANY && self.work() - start > allowance;
            let over = greedy || self.spare(effort) == 0 || problem.stop.is_due();
            let done = |(_, cluster): &mut (ClusterId, Box<Cluster>)| {
                over || cluster.state != State::Open
                    || cluster.spent >= effort.cluster
                    || cluster.stalled >= effort.stall()
            };
            for (id, mut cluster) in open.extract_if(.., done) {
                if self.is_crowded(&cluster, effort.steps) {
                    cluster.state = State::Frozen;
                }
                match &cluster.state {
                    State::Open | State::Frozen => {
                        (cluster.state, self.any_frozen) = (State::Frozen, true)
                    }
                    State::Solved => {
                        let (low, high) = cluster.steady.unwrap_or((self.ratio, self.ratio));
                        cluster.steady = Some((low.min(self.ratio), high.max(self.ratio)));
                    }
                    State::Refuted(found) => {
                        cores.extend(found.iter().map(|core| {
                            core.iter()
                                .map(|&index| cluster.rules[index].clone())
                                .collect()
                        }));
                    }
                    State::Failed(error) => failure = Some(error.clone()),
                }
                for (group, (&site, &pick)) in cluster.sites.iter().zip(&cluster.picks).enumerate()
                {
                    let index = pick - cluster.instance.atoms(group).start;
                    self.changes.push((
                        self.sites.cell(site),
                        self.sites.candidates(site)[index as usize],
                    ));
                }
                self.clusters.put_back(id, cluster);
            }
        }
        self.apply_changes();
        failure.map_or(Ok(cores), Err)
    }

    /// Whether `cluster` is refuted where cells have had `steps` of widening already.
    fn is_crowded(&self, cluster: &Cluster, steps: usize) -> bool {
        let State::Refuted(cores) = &cluster.state else {
            return false;
        };
        cores.iter().flatten().any(|&index| matches!(&cluster.rules[index], Rule::Touch { cell, .. } if self.steps.get(cell).is_some_and(|&taken| taken >= steps)))
    }

    fn solve_slice(&mut self, open: &mut [(ClusterId, Box<Cluster>)], effort: Effort, slice: u64) {
        let problem = self.sites.problem;
        let means = Means {
            variant: &problem.options.variant,
            stop: problem.stop,
            branching: effort.branching,
            most: effort.cluster,
        };
        let solve = |(_, cluster): &mut (ClusterId, Box<Cluster>), brancher: &mut Brancher| {
            cluster.solve(
                means,
                slice
                    .min(effort.stall())
                    .min(effort.cluster.saturating_sub(cluster.spent)),
                brancher,
            );
        };
        let expected = |cluster: &Cluster| {
            effort::expected(cluster.instance.size(), cluster.session.is_some())
        };
        let (sum, most) = open
            .iter()
            .map(|(_, cluster)| expected(cluster))
            .fold((0, 0), |(sum, most), one| (sum + one, one.max(most)));
        if sum - most < effort::WORTH_A_THREAD {
            return open
                .iter_mut()
                .for_each(|item| solve(item, &mut self.brancher));
        }
        open.sort_by_key(|(_, cluster)| Reverse(expected(cluster)));
        parallel::share_with_scratch(open, parallel::threads(problem.options.threads), solve);
    }

    pub fn apply_changes(&mut self) {
        self.changes.retain(|&(cell, region)| {
            let old = self.labels.get(cell.x as usize, cell.y as usize);
            self.stirred[old.index()] |= old != region;
            self.stirred[region.index()] |= old != region;
            old != region
        });
        if !self.changes.is_empty() {
            self.is_valid = false;
            self.changes.sort_unstable();
            self.changes.dedup();
            self.labels.patch(&self.changes, &mut self.spare);
            std::mem::swap(&mut self.labels, &mut self.spare);
            self.changes.clear();
        }
    }

    /// The most by which the gain of a valid labelling can exceed that of the present one.
    pub fn headroom(&self) -> i128 {
        let each = self.clusters.iter().map(|(_, cluster)| {
            i128::from(cluster.instance.total(&cluster.picks)) - i128::from(cluster.lower_bound)
        });
        each.sum()
    }

    /// The cells of the clusters that are not solved.
    pub fn unsolved_cells(&self) -> Vec<Cell> {
        let unsolved = self
            .clusters
            .iter()
            .filter(|(_, cluster)| cluster.state != State::Solved);
        unsolved
            .flat_map(|(_, cluster)| cluster.sites.iter().map(|&site| self.sites.cell(site)))
            .collect()
    }

    /// Reopens the frozen clusters.
    pub fn thaw(&mut self) {
        self.any_frozen = false;
        self.clusters.update(|cluster| {
            if cluster.state == State::Frozen {
                cluster.state = State::Open;
                cluster.stalled = 0;
            }
        });
    }

    /// Moves to a new trial ratio. Rules carry over; costs, cores and bounds do not.
    pub fn reprice(&mut self, ratio: Ratio) {
        let problem = self.sites.problem;
        let old = self.ratio;
        self.ratio = ratio;
        self.sites.gains = Gains::at(ratio);
        self.any_frozen = false;
        for block in &problem.mixed {
            let ink = u64::from(block.ink);
            let blank = u64::from(block.area - block.ink);
            let leaning = |ratio: Ratio| (ratio.q * ink).cmp(&(ratio.p * blank));
            if leaning(old) != leaning(ratio) {
                let site = self.sites.site(block.cell);
                if self.clusters.cluster_of(site).is_none() {
                    self.changes.push((block.cell, self.sites.best(site)));
                }
            }
        }
        self.apply_changes();
        self.clusters.update(|cluster| {
            cluster.close_session();
            for (group, &site) in cluster.sites.iter().enumerate() {
                cluster.instance.price(group, self.sites.gains(site));
            }
            let steady = cluster.state == State::Solved
                && cluster
                    .steady
                    .is_some_and(|(low, high)| (low..=high).contains(&ratio));
            (cluster.state, cluster.lower_bound) = if steady {
                (State::Solved, cluster.instance.total(&cluster.picks))
            } else {
                (State::Open, 0)
            };
            cluster.spent = 0;
            cluster.stalled = 0;
        });
    }
}

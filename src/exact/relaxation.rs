//! The problem under only the rules that have been posted so far, and the lazy loop that solves it:
//! solve those rules, look for broken ones, post them, and again.
//!
//! Invariant: a cell in no cluster holds its best candidate, and every rule holds in every valid
//! labelling of the present candidates. So the best gains, less the clusters' lower bounds, bound
//! the gain of any valid labelling. A demand that has given way counts with its allowance.

use toposhrink_encodings::lazy::{Demand, Inspector, Rule};
use toposhrink_encodings::{Cell, RegionId, Runs};

use super::allowance::Allowances;
use super::cluster::{Cluster, State};
use super::clusters::Clusters;
use super::domains::Domains;
use super::effort::{self, Effort};
use super::labelling::Labelling;
use super::widen::{self, NewCandidates, Widener};
use super::{blame, schedule};
use crate::base::error::Error;
use crate::base::fraction::Ratio;
use crate::base::progress::Progress;
use crate::base::statistics::Statistics;
use crate::base::tuning::price;
use crate::base::tuning::rules::{GUESSING_ROUND, PLAIN_ROUNDS, WORTH_A_GUESS};
use crate::image::reach::ReachMap;
use crate::options::choices::Objective;
use crate::problem::greedy::greedy;
use crate::problem::objective::Gains;
use crate::problem::statement::Problem;
use crate::solver::choice::branch::Brancher;

/// Where the lazy loop ends.
#[derive(Debug)]
pub(super) enum Relaxed {
    /// The labelling breaks no rule.
    Valid,
    /// It breaks some, and the effort or the time for them has run out.
    Stuck,
    /// The regions of each of some cores, which are unsatisfiable at any reach allowed.
    Refuted(Vec<Vec<RegionId>>),
}

pub(super) struct Relaxation<'a> {
    problem: &'a Problem<'a>,
    domains: Domains<'a>,
    clusters: Clusters,
    labelling: Labelling,
    widener: Widener,
    allowances: Allowances,
    inspector: Inspector,
    /// The trial ratio of the gains, under the IoU objective.
    ratio: Ratio,
    any_frozen: bool,
    /// Inspections so far.
    rounds: u64,
    /// The work of solving clusters.
    solver_work: u64,
    /// Memory for the clusters that are solved on the calling thread.
    brancher: Brancher,
}

impl<'a> Relaxation<'a> {
    /// With no rule yet, so that every cell holds its best candidate at `reach`.
    pub fn new(problem: &'a Problem<'a>, reach: ReachMap) -> Self {
        let labels = tracing::info_span!("greedy")
            .in_scope(|| greedy(problem, &problem.gains, reach.base()));
        let mut new = Self {
            problem,
            domains: Domains::new(problem, reach),
            clusters: Clusters::default(),
            labelling: Labelling::new(labels, problem.tree().nodes.len()),
            widener: Widener::default(),
            allowances: Allowances::default(),
            inspector: Inspector::new(problem.tree(), problem.cells),
            ratio: problem.unconstrained,
            any_frozen: false,
            rounds: 0,
            solver_work: 0,
            brancher: Brancher::default(),
        };

        // The greedy labels know only the base reach.
        for cell in new.domains.reach.widened() {
            let reach = new.domains.reach_of(cell);
            new.domains.widen(cell, reach);
            new.release(cell);
        }
        new.labelling.commit();
        new
    }

    pub fn labels(&self) -> &Runs {
        self.labelling.runs()
    }

    pub fn ratio(&self) -> Ratio {
        self.ratio
    }

    pub fn domains(&self) -> &Domains<'a> {
        &self.domains
    }

    /// For repair, which may list more candidates but must widen no cell.
    pub fn domains_and_labels(&mut self) -> (&mut Domains<'a>, &Runs) {
        (&mut self.domains, self.labelling.runs())
    }

    pub fn into_reach(self) -> ReachMap {
        self.domains.reach
    }

    /// All the work so far.
    pub fn work(&self) -> u64 {
        let inspecting = price::VISIT * self.inspector.visits();
        let posting = effort::of_posting(self.domains.runs_read, self.clusters.posted);
        self.solver_work + inspecting + posting
    }

    pub fn statistics(&self) -> Statistics {
        Statistics {
            rounds: self.rounds,
            ..self.clusters.statistics()
        }
    }

    /// The demands that `labels` does not meet, even where they have given way.
    pub fn unmet(&self, labels: &Runs) -> Vec<Demand> {
        self.allowances.unmet(self.problem, labels)
    }

    /// The most by which the gain of a valid labelling can exceed that of the present one. It can
    /// be negative, since a frozen cluster's picks may break its rules.
    pub fn optimality_gap(&self) -> i128 {
        let gap = |cluster: &Cluster| i128::from(cluster.cost()) - i128::from(cluster.lower_bound);
        self.clusters.iter().map(|(_, cluster)| gap(cluster)).sum()
    }

    /// The cells of the clusters that are not solved.
    pub fn unsolved_cells(&self) -> Vec<Cell> {
        self.clusters
            .iter()
            .filter(|(_, cluster)| cluster.state != State::Solved)
            .flat_map(|(_, cluster)| &cluster.domains)
            .map(|&domain| self.domains.cell(domain))
            .collect()
    }

    /// Reopens the frozen clusters.
    pub fn thaw(&mut self) {
        self.any_frozen = false;
        self.clusters.update(Cluster::thaw);
    }

    /// Moves to a new trial ratio. Rules and cores carry over; costs and bounds do not.
    pub fn reprice(&mut self, ratio: Ratio) {
        let old = self.ratio;
        self.ratio = ratio;
        self.domains.gains = Gains::at(ratio);
        self.any_frozen = false;

        // Outside the clusters, only a block whose better colour has changed needs a look.
        for block in &self.problem.mixed {
            if old.favours(block.split()) != ratio.favours(block.split()) {
                self.release(block.cell);
            }
        }
        self.labelling.commit();
        self.clusters
            .update(|cluster| cluster.reprice(&self.domains, ratio));
    }

    /// Gives cells the `reaches` that a repaired labelling needs, and rebuilds with `work`. Returns
    /// `false` if their candidates were too many to list, which leaves the relaxation out of date.
    pub fn widen_to(&mut self, reaches: &[(Cell, (usize, usize))], work: u64) -> bool {
        let Some(gained) = widen::widen_to(&mut self.domains, reaches) else {
            return false;
        };
        self.rebuild(&gained, work);
        true
    }

    /// Runs the lazy loop until the labelling is valid, or `effort` allows no more.
    pub fn solve(&mut self, mut effort: Effort) -> Result<Relaxed, Error> {
        let stop = self.problem.stop;
        let mut broken = Vec::new();
        loop {
            let mut cores = self.solve_open(&mut effort)?;
            if !cores.is_empty() {
                // A demand gives way only where no reach can help.
                cores.retain(|core| !self.widener.widen_for(&mut self.domains, core));
                if !stop.is_due() {
                    cores.retain(|core| !self.allowances.give_way(self.problem, core));
                }
                // Widening also gives up when time is up, which proves nothing.
                if !cores.is_empty() && !stop.is_due() {
                    let regions = cores.iter().map(|core| blame::regions(&self.domains, core));
                    return Ok(Relaxed::Refuted(regions.collect()));
                }
                let gained = self.widener.take_gained();
                self.rebuild(&gained, effort.left(self.work(), stop));
                if !stop.is_due() {
                    continue;
                }
                // With no time left, this freezes the rebuilt clusters and writes their labels.
                self.solve_open(&mut effort)?;
            }

            if !self.labelling.is_valid {
                self.inspect(effort, &mut broken);
            }
            if self.labelling.is_valid {
                return Ok(Relaxed::Valid);
            }
            // Nothing new is posted once every fault lies in a frozen cluster, or the work is
            // spent.
            if !self.post(effort, &mut broken) {
                return Ok(Relaxed::Stuck);
            }
            if effort.wants_proof && self.rounds == GUESSING_ROUND {
                self.guess_ratio();
            }
        }
    }

    /// Solves, refutes or freezes every open cluster and writes its labels. Returns the cores of
    /// the refuted. The first that is frozen lowers `effort`.
    fn solve_open(&mut self, effort: &mut Effort) -> Result<Vec<Vec<Rule>>, Error> {
        let problem = self.problem;
        let mut open = self.clusters.take_open();
        problem.report(Progress::Searching {
            round: self.rounds,
            clusters: open.len(),
        });
        for lent in &mut open {
            lent.cluster.find_crowds(&self.domains);
        }

        let before = self.work();
        let mut work = before;
        let brancher = &mut self.brancher;
        let is_spent = |cluster: &_, effort| self.widener.is_spent(&self.domains, cluster, effort);
        let done = schedule::solve_all(problem, open, effort, &mut work, brancher, is_spent);
        self.solver_work += work - before;

        let mut cores = Vec::new();
        for mut lent in done {
            let cluster = &mut lent.cluster;
            match &cluster.state {
                State::Open | State::Frozen => self.any_frozen = true,
                State::Solved => cluster.note_optimal_at(self.ratio),
                State::Refuted(own) => cores.extend(own.iter().map(|core| cluster.rules_at(core))),
                State::Failed(error) => return Err(error.clone()),
            }
            for (cell, region) in cluster.labels(&self.domains) {
                self.labelling.queue(cell, region);
            }
            self.clusters.put_back(lent);
        }
        self.labelling.commit();
        Ok(cores)
    }

    /// Rebuilds every cluster that relied on the absence of the `gained` candidates, or was
    /// refuted. Rules that do not fit in `work` are dropped, to be found again.
    fn rebuild(&mut self, gained: &NewCandidates, work: u64) {
        let (cells, mut rules) = gained.dissolve_stale(&mut self.clusters, &mut self.domains);
        for rule in &mut rules {
            if let Rule::Near(demand) = rule {
                self.allowances.apply(demand);
            }
        }
        self.clusters
            .post_all(rules, &mut self.domains, self.labelling.runs(), work);
        for cell in cells {
            self.release(cell);
        }
        self.labelling.commit();
        // A rule that was dropped may be broken in a region that has not changed.
        self.labelling.set_all_dirty(true);
    }

    /// Lets `cell` go back to its best candidate, unless a cluster decides it.
    fn release(&mut self, cell: Cell) {
        let domain = self.domains.domain(cell);
        if self.clusters.cluster_of(domain).is_none() {
            self.labelling.queue(cell, self.domains.best(domain));
        }
    }

    /// Moves the trial ratio to the IoU of the labels, which by now is near the best valid one.
    /// Work at a ratio far from that would have to be done again.
    fn guess_ratio(&mut self) {
        if self.problem.options.objective == Objective::Iou && self.solver_work > WORTH_A_GUESS {
            self.reprice(self.problem.score(self.labels()).iou());
        }
    }

    /// Finds out whether the labels are valid, and adds to `broken` some rules that they break.
    fn inspect(&mut self, effort: Effort, broken: &mut Vec<Rule>) {
        self.rounds += 1;
        if self.rounds > PLAIN_ROUNDS {
            self.inspector.list_exits();
        }
        let work_left = effort.left(self.work(), self.problem.stop);
        self.inspector.allow(work_left / price::VISIT);

        // A frozen cluster's faults would be found again in every round, to no purpose.
        let wanted = |region: RegionId| {
            let may_be_new = !self.any_frozen || self.labelling.is_dirty(region);
            may_be_new && work_left > 0 && !self.problem.stop.is_due()
        };
        let tree = self.problem.tree();
        let labels = self.labelling.runs();
        let inspector = &mut self.inspector;
        let mut is_valid = inspector.inspect(tree, labels, &mut self.domains, wanted, broken);
        if self.problem.demands.is_some() {
            let mut unmet = self.unmet(labels);
            is_valid &= unmet.is_empty();
            self.solver_work += price::DEMAND_RUN * (labels.all().len() + unmet.len()) as u64;
            unmet.retain(|demand| wanted(demand.region));
            broken.extend(unmet.into_iter().map(Rule::Near));
        }
        self.labelling.is_valid = is_valid;
    }

    /// Puts the `broken` rules in force, and says whether any of them was new.
    fn post(&mut self, effort: Effort, broken: &mut Vec<Rule>) -> bool {
        self.labelling.set_all_dirty(false);
        let before = self.clusters.posted;
        let work = effort.left(self.work(), self.problem.stop);
        let labels = self.labelling.runs();
        self.clusters
            .post_all(broken.drain(..), &mut self.domains, labels, work);
        self.clusters.posted > before
    }
}

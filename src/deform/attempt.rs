//! One way down from the input to the small image: all the passes, and then the polishing.

use fastrand::Rng;
use tracing::debug_span;

use super::deficit::Deficit;
use super::field::{Field, Stored};
use super::force::force;
use super::homes::Homes;
use super::moves::Deformation;
use super::pass::{Pass, Quota};
use super::polish::Polisher;
use super::realign::realigned_slabs;
use super::regrow::regrow;
use super::schedule::{Slab, schedule, slabs_after};
use super::within::Within;
use crate::base::error::Error;
use crate::base::progress::Progress;
use crate::base::tuning::deform::{SEED, polish};
use crate::image::labels::numbers::Label;
use crate::image::labels::runs::PerAxis;
use crate::problem::labels::gains::LabelGains;
use crate::problem::labels::task::Task;
use crate::result::answer::{Answer, Promise};
use crate::topology::labels::graph::RegionGraph;
use crate::topology::labels::regions::{BACKGROUND, LabelRegions};

pub struct Attempt<'t, T> {
    task: &'t Task<'t>,
    pub state: Deformation<T>,
    gains: LabelGains<'t>,
    homes: Homes,
    rng: Rng,
    /// The passes that are done.
    passes: usize,
    /// For each label, whether forcing has changed its shape.
    is_harmed: Vec<bool>,
    /// Whether any pair was made equal against the rules.
    is_forced: bool,
    /// The original's pixels that have a label.
    labelled: u64,
    /// The cells that the last round of polishing swept.
    zone_cells: usize,
}

/// The state of `graph`, whose pixels are these `slabs`.
fn state_of<T: Stored>(
    task: &Task<'_>,
    graph: &RegionGraph,
    slabs: PerAxis<Vec<Slab>>,
    within: Option<Within>,
) -> (Deformation<T>, Homes) {
    let LabelRegions { runs, labels } = &graph.regions;
    let homes = Homes::of(runs, labels.len(), &slabs);
    let field = Field::new(runs, slabs, graph.beyond);
    let outside = (graph.beyond != BACKGROUND).then_some(Label::OUTSIDE);
    let labels = labels.iter().copied().chain(outside).collect();
    let state = Deformation {
        within,
        ..Deformation::new(task, field, &graph.contacts, labels)
    };
    (state, homes)
}

impl<'t, T: Stored> Attempt<'t, T> {
    pub fn new(task: &'t Task<'t>, graph: &RegionGraph) -> Self {
        let (state, homes) = state_of(
            task,
            graph,
            slabs_after(task.grid, [0; 3]),
            Within::by_region(task, graph),
        );
        Self::of_state(task, state, homes)
    }

    /// The small image that `graph` becomes by dropping equal slabs alone, if there is one.
    pub fn by_dropping(task: &'t Task<'t>, graph: &RegionGraph) -> Option<Self> {
        let slabs = realigned_slabs(&graph.regions.runs, task.grid)?;
        let mut attempt = Self::new(task, graph);
        let field = &mut attempt.state.field;
        field.slabs = slabs;
        for axis in 0..field.axes() {
            let slabs = field.slabs[axis].clone();
            field.drop_slabs(axis, |place| {
                place > 0 && slabs[place].block == slabs[place - 1].block
            });
        }
        // Pixels have left their blocks, so demands may have been let go.
        if let Some(within) = &mut attempt.state.within {
            within.has_given_way = true;
        }
        Some(attempt)
    }

    pub fn of_state(task: &'t Task<'t>, state: Deformation<T>, homes: Homes) -> Self {
        Self {
            task,
            state,
            gains: LabelGains::new(task),
            homes,
            rng: Rng::with_seed(SEED),
            passes: 0,
            is_harmed: vec![false; task.kept.labels().len() + 1],
            is_forced: false,
            labelled: task.original.labelled(),
            zone_cells: 0,
        }
    }

    /// Runs the passes that are left, up to one that has to force some pairs. Says whether they are
    /// all done. If not, [`relabelled`](Self::relabelled) must come next.
    pub fn descend(&mut self, quota: &mut Quota) -> Result<bool, Error> {
        let stop = self.task.stop;
        let schedule = schedule(self.task.grid);
        while let Some(&axis) = schedule.get(self.passes) {
            let _span = debug_span!("pass", axis).entered();
            self.passes += 1;
            let report = |stuck| {
                self.task.settings.report(Progress::Deforming {
                    pass: self.passes,
                    passes: schedule.len(),
                    stuck,
                })
            };
            report(0);
            let mut pass = Pass::new(self.task, &self.state.field.slabs, axis);
            pass.report = &report;
            let stuck = pass.equalise(&mut self.state, &mut self.rng, quota, |_| true)?;
            if !stuck.is_empty() && !self.task.settings.allow_loss {
                let describe = || Error::Stuck(Box::new(pass.describe(&self.state, &stuck)));
                return Err(stop.reason().map_or_else(describe, Error::Unknown));
            }
            if !stuck.is_empty() {
                stop.permit_loss()?;
            }
            let has_forced = force(&mut self.state, &pass, &stuck, &mut self.is_harmed);
            let field = &mut self.state.field;
            field.drop_slabs(axis, |place| pass.pairing.is_second(place));
            if has_forced {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The same image with the regions and the contacts that it has after forcing, which are kept
    /// from here on. There may be any number of those.
    pub fn relabelled(self) -> Attempt<'t, u32> {
        let field = &self.state.field;
        let labelled = field.to_runs().map(|_, region| self.state.label_of(region));
        let regions = LabelRegions::of_labels(labelled, self.state.adjacency.connects_at_corners);
        // The contacts are counted afresh, in the pixels that there are now.
        let mut slabs = field.slabs.clone();
        for slab in slabs.iter_mut().flatten() {
            slab.thickness = 1;
        }
        let graph = RegionGraph::of_regions(regions, self.task.settings);
        let (state, homes) = state_of(
            self.task,
            &graph,
            slabs,
            Within::by_label(self.task, &graph),
        );
        Attempt {
            task: self.task,
            state,
            gains: self.gains,
            homes,
            rng: self.rng,
            passes: self.passes,
            is_harmed: self.is_harmed,
            is_forced: true,
            labelled: self.labelled,
            zone_cells: 0,
        }
    }

    /// Takes the sure gains, and returns what is then lacking.
    pub fn climb(&mut self) -> Deficit {
        self.task.settings.report(Progress::Polishing);
        let _span = debug_span!("climb").entered();
        regrow(&mut self.state, &self.gains);
        let deficit = Deficit::of(&self.state, &self.gains, self.labelled);
        self.polish(deficit, 0)
    }

    /// Anneals for longer the more there is to gain, within this `share` of a limit on the work.
    pub fn anneal(&mut self, mut deficit: Deficit, share: f64) {
        let _span = debug_span!("anneal").entered();
        let visits = match self.state.field.is_volume {
            true if self.state.work > polish::LONG_SEARCH => polish::VISITS_AFTER_LONG_SEARCH,
            true => polish::VOLUME_VISITS,
            false => polish::FLAT_VISITS,
        };
        let visits = (visits as f64 * share) as usize;
        for _ in 0..polish::ROUNDS {
            let sweeps =
                ((self.gap(&deficit) - polish::NEGLIGIBLE_GAP) * polish::SWEEPS_PER_GAP) as usize;
            let sweeps = sweeps
                .min(polish::MOST_SWEEPS)
                .min(visits / self.zone_cells.max(1));
            if sweeps < polish::FEWEST_SWEEPS || self.task.stop.is_due() {
                return;
            }
            // Gains at the IoU that has been reached point to a better one (Dinkelbach).
            self.gains.ratio = deficit.iou.value() as f32;
            deficit = self.polish(deficit, sweeps);
        }
    }

    /// Of a field that has its final size.
    pub fn answer(self) -> Answer {
        let regions = self.state.field.to_runs();
        Answer {
            image: self.task.paint(&regions, &self.state.labels),
            promise: if self.is_forced {
                Promise::Forced
            } else {
                Promise::Topology(regions)
            },
        }
    }

    /// How far the IoU is below the bound.
    pub fn gap(&self, deficit: &Deficit) -> f64 {
        self.task.bound.value() - deficit.iou.value()
    }

    fn polish(&mut self, deficit: Deficit, sweeps: usize) -> Deficit {
        if deficit.wanting.is_empty() {
            return deficit;
        }
        self.zone_cells = Polisher::new(&mut self.state, &self.gains, &self.homes, &mut self.rng)
            .run(&deficit.wanting, sweeps, self.task.stop);
        Deficit::of(&self.state, &self.gains, self.labelled)
    }
}

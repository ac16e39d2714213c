//! One way down from the input to the small image: all the passes, and then the polishing.

use fastrand::Rng;
use tracing::debug_span;

use super::field::{Field, Site, Slab, Stored, first_slabs};
use super::force::force;
use super::homes::Homes;
use super::ledger::Ledger;
use super::moves::{Deformation, OUTSIDE};
use super::pass::{Pairing, settle_all};
use super::polish::Polisher;
use super::realign::realigned_slabs;
use super::regrow::regrow;
use super::room::Room;
use super::standing::Standing;
use super::task::{Start, Task};
use super::within::Within;
use super::worth::Worth;
use crate::base::error::Error;
use crate::base::place::{Place, Side, Stuck, StuckPair};
use crate::base::progress::Progress;
use crate::base::tuning::deform::{
    BOUND_ROUNDS, BOUND_WORK_DIVISOR, ROUNDS_AFTER_EFFORT, SEED, polish,
};
use crate::image::labels::runs::PerAxis;
use crate::topology::labels::regions::{BACKGROUND, LabelRegions};
use crate::topology::labels::simple::Adjacency;

/// How hard the passes try to make room.
#[derive(Clone, Copy)]
pub struct Effort {
    /// For all of them together.
    pub work: u64,
    /// The most for each.
    pub rounds: usize,
}

pub struct Attempt<'t, T> {
    task: &'t Task<'t>,
    pub state: Deformation<T>,
    worth: Worth<'t>,
    homes: Homes,
    rng: Rng,
    /// For each label, whether forcing has changed its shape.
    is_harmed: Vec<bool>,
    /// Whether any pair was made equal against the rules.
    pub is_forced: bool,
    /// The original's pixels that have a label.
    labelled: u64,
    /// The cells that the last round of polishing swept.
    zone_cells: usize,
}

/// The state of `start`, whose pixels are these `slabs`.
fn state_of<T: Stored>(
    task: &Task<'_>,
    start: &Start,
    slabs: PerAxis<Vec<Slab>>,
    within: Option<Within>,
) -> (Deformation<T>, Homes) {
    let LabelRegions { runs, labels } = &start.regions;
    let homes = Homes::of(runs, labels.len(), &slabs);
    let state = Deformation {
        field: Field::new(runs, slabs, start.beyond),
        ledger: Ledger::new(&start.contacts, labels.len() + 1),
        labels: labels.iter().copied().chain([OUTSIDE]).collect(),
        adjacency: Adjacency {
            is_volume: runs.is_volume,
            connects_at_corners: task.settings.connects_at_corners(),
        },
        has_outside: start.beyond != BACKGROUND,
        has_background: task.original.backgrounds > 0,
        within,
        work: 0,
    };
    (state, homes)
}

impl<'t, T: Stored> Attempt<'t, T> {
    pub fn new(task: &'t Task<'t>, start: &Start) -> Self {
        let (state, homes) = state_of(
            task,
            start,
            first_slabs(task.grid),
            Within::by_region(task, start),
        );
        Self::of_state(task, state, homes)
    }

    /// The small image that `start` becomes by dropping equal slabs alone, if there is one.
    pub fn by_dropping(task: &'t Task<'t>, start: &Start) -> Option<Self> {
        let slabs = realigned_slabs(&start.regions.runs, task.grid)?;
        let mut attempt = Self::new(task, start);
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
            worth: Worth::new(task),
            homes,
            rng: Rng::with_seed(SEED),
            is_harmed: vec![false; task.kept.labels().len() + 1],
            is_forced: false,
            labelled: task.original.labelled(),
            zone_cells: 0,
        }
    }

    /// Runs the passes that are left, up to one that has to force some pairs. Says whether they are
    /// all done. If not, [`relabelled`](Self::relabelled) must come next.
    pub fn descend(&mut self, effort: &mut Effort) -> Result<bool, Error> {
        let stop = self.task.stop;
        let passes = Pairing::passes_left(&first_slabs(self.task.grid));
        while let Some(pairing) = Pairing::next(&self.state.field) {
            let _span = debug_span!("pass", axis = pairing.axis).entered();
            let pass = passes + 1 - Pairing::passes_left(&self.state.field.slabs);
            let report = |stuck| {
                self.task.settings.report(Progress::Deforming {
                    pass,
                    passes,
                    stuck,
                })
            };
            report(0);
            let mut stuck = settle_all(
                &mut self.state,
                &self.worth,
                &pairing,
                stop,
                self.task.settings.allow_loss,
            )?;
            if !stuck.is_empty() {
                let room = Room::new(&mut self.state, &self.worth, &pairing, &mut self.rng, stuck);
                stuck = make_room(room, self.task, effort, report);
            }
            if !stuck.is_empty() && !self.task.settings.allow_loss {
                return Err(stop
                    .reason()
                    .map_or_else(|| self.describe(&pairing, &stuck), Error::Unknown));
            }
            if !stuck.is_empty() {
                stop.permit_loss()?;
            }
            let has_forced = force(
                &mut self.state,
                &self.worth,
                &pairing,
                &stuck,
                &mut self.is_harmed,
            );
            self.state
                .field
                .drop_slabs(pairing.axis, |place| pairing.is_second(place));
            if has_forced {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The same image with the regions and the contacts that it has after forcing, which are kept
    /// from here on. There may be any number of those.
    pub fn relabelled(self) -> Attempt<'t, u32> {
        let field = self.state.field;
        let labelled = field
            .to_runs()
            .map(|_, region| self.state.labels[region as usize]);
        let regions = LabelRegions::of_labels(labelled, self.state.adjacency.connects_at_corners);
        // The contacts are counted afresh, in the pixels that there are now.
        let slabs = field.slabs.map(|slabs| {
            slabs
                .into_iter()
                .map(|slab| Slab {
                    thickness: 1,
                    ..slab
                })
                .collect()
        });
        let start = Start::of_regions(regions, self.task.settings);
        let (state, homes) = state_of(
            self.task,
            &start,
            slabs,
            Within::by_label(self.task, &start),
        );
        Attempt {
            task: self.task,
            state,
            worth: self.worth,
            homes,
            rng: self.rng,
            is_harmed: self.is_harmed,
            is_forced: true,
            labelled: self.labelled,
            zone_cells: 0,
        }
    }

    fn describe(&self, pairing: &Pairing, stuck: &[Site]) -> Error {
        let field = &self.state.field;
        let side = |site| {
            self.task
                .kept
                .id_of(self.state.labels[field.get(site) as usize])
                .map_or(Side::Background, Side::Label)
        };
        let describe = |&pair: &Site| {
            let mut sides = [pair, pairing.partner(pair)].map(side);
            sides.sort_unstable();
            StuckPair {
                sides,
                place: Place::new(
                    field.slabs_of(pair).map(|slab| slab.start as usize),
                    field.is_volume,
                ),
            }
        };
        Error::Stuck(Box::new(Stuck {
            pairs: stuck.iter().map(describe).collect(),
        }))
    }

    /// Takes the sure gains, and returns what is then lacking.
    pub fn quench(&mut self) -> Standing {
        self.task.settings.report(Progress::Polishing);
        let _span = debug_span!("quench").entered();
        regrow(&mut self.state, &self.worth);
        let standing = Standing::of(&self.state, &self.worth, self.labelled);
        self.polish(standing, 0)
    }

    /// Anneals for longer the more there is to gain, within this `share` of a limit on the work.
    pub fn anneal(&mut self, mut standing: Standing, share: f64) {
        let _span = debug_span!("anneal").entered();
        let visits = match self.state.field.is_volume {
            true if self.state.work > polish::LONG_SEARCH => polish::VISITS_AFTER_LONG_SEARCH,
            true => polish::VOLUME_VISITS,
            false => polish::FLAT_VISITS,
        };
        let visits = (visits as f64 * share) as usize;
        for _ in 0..polish::ROUNDS {
            let sweeps =
                ((self.gap(&standing) - polish::NEGLIGIBLE_GAP) * polish::SWEEPS_PER_GAP) as usize;
            let sweeps = sweeps
                .min(polish::MOST_SWEEPS)
                .min(visits / self.zone_cells.max(1));
            if sweeps < polish::FEWEST_SWEEPS || self.task.stop.is_due() {
                return;
            }
            self.worth.ratio = standing.iou.value() as f32;
            standing = self.polish(standing, sweeps);
        }
    }

    /// How far the IoU is below the bound.
    pub fn gap(&self, standing: &Standing) -> f64 {
        self.task.bound.value() - standing.iou.value()
    }

    fn polish(&mut self, standing: Standing, sweeps: usize) -> Standing {
        if standing.wanting.is_empty() {
            return standing;
        }
        self.zone_cells = Polisher::new(&mut self.state, &self.worth, &self.homes, &mut self.rng)
            .run(&standing.wanting, sweeps, self.task.stop);
        Standing::of(&self.state, &self.worth, self.labelled)
    }
}

/// Runs rounds until no pair is stuck or the `effort` is spent, and returns those that are.
fn make_room<T: Stored>(
    mut room: Room<'_, T>,
    task: &Task<'_>,
    effort: &mut Effort,
    report: impl Fn(usize),
) -> Vec<Site> {
    let _span = debug_span!("room", stuck = room.stuck.len()).entered();
    let limit = room.state.work + effort.work;
    if room.state.within.is_some() {
        // The topology comes first, so `within` gives way round the pairs that stay stuck.
        let bound = Effort {
            work: effort.work / BOUND_WORK_DIVISOR,
            rounds: effort.rounds.min(BOUND_ROUNDS),
        };
        run_rounds(&mut room, task, bound, &report);
        if let Some(within) = &mut room.state.within {
            within.is_binding = false;
            within.has_given_way |= !room.stuck.is_empty();
        }
    }
    effort.work = limit.saturating_sub(room.state.work);
    run_rounds(&mut room, task, *effort, &report);
    if let Some(within) = &mut room.state.within {
        within.is_binding = true;
    }
    effort.work = limit.saturating_sub(room.state.work);
    room.stuck
}

pub fn run_rounds<T: Stored>(
    room: &mut Room<'_, T>,
    task: &Task<'_>,
    effort: Effort,
    report: impl Fn(usize),
) {
    let limit = room.state.work + effort.work;
    for round in 0..effort.rounds {
        // What is to be forced anyway still gets the few rounds that settle most pairs.
        let is_free = task.settings.allow_loss && round < ROUNDS_AFTER_EFFORT;
        let may_go_on = |work| (is_free || work < limit) && !task.stop.is_due();
        if room.stuck.is_empty() || !may_go_on(room.state.work) {
            break;
        }
        report(room.stuck.len());
        room.round(may_go_on);
    }
}

//! One pass, on a whole image or in a window whose rim is frozen.

use fastrand::Rng;
use tracing::debug_span;

use super::field::{Pixel, Stored};
use super::moves::Deformation;
use super::pairing::{Pairing, flip_all};
use super::room::Room;
use super::schedule::Slab;
use super::stall::Stall;
use crate::base::error::Error;
use crate::base::place::{Place, Side, Stuck, StuckPair};
use crate::base::tuning::deform::{BOUND_ROUNDS, BOUND_WORK_DIVISOR, ROUNDS_AFTER_QUOTA};
use crate::problem::labels::gains::LabelGains;
use crate::problem::labels::task::Task;

/// How hard the passes try to make room.
#[derive(Clone, Copy)]
pub struct Quota {
    /// What is left for all of them together, and what that was at first.
    pub work: u64,
    first_work: u64,
    /// The most for each.
    pub rounds: usize,
}

impl Quota {
    pub fn new(work: u64, rounds: usize) -> Self {
        Self {
            work,
            first_work: work,
            rounds,
        }
    }
}

pub struct Pass<'p> {
    task: &'p Task<'p>,
    pub gains: LabelGains<'p>,
    pub pairing: Pairing,
    /// Is told how many pairs are stuck, before each round of making room.
    pub report: &'p dyn Fn(usize),
}

impl<'p> Pass<'p> {
    /// Along `axis` of a field with these `slabs`.
    pub fn new(task: &'p Task<'p>, slabs: &[Vec<Slab>], axis: usize) -> Self {
        Self {
            task,
            gains: LabelGains::new(task),
            pairing: Pairing::along(slabs, axis),
            report: &|_| {},
        }
    }

    /// Makes pairs equal by their own flips, and then by making room for each that `is_due`. Returns
    /// the due ones that are stuck once the `quota` is spent.
    pub fn equalise<T: Stored>(
        &self,
        state: &mut Deformation<T>,
        rng: &mut Rng,
        quota: &mut Quota,
        is_due: impl Fn(Pixel) -> bool,
    ) -> Result<Vec<Pixel>, Error> {
        let must_finish = self.task.settings.allow_loss;
        let left = flip_all(
            state,
            &self.gains,
            &self.pairing,
            self.task.stop,
            must_finish,
        )?;
        let (due, excused): (Vec<_>, _) = left.into_iter().partition(|&pair| is_due(pair));
        if due.is_empty() {
            return Ok(due);
        }
        let mut room = Room::new(state, &self.gains, &self.pairing, rng, due);
        room.excused.extend(excused);
        self.make_room(&mut room, quota);
        Ok(room.stuck)
    }

    fn make_room<T: Stored>(&self, room: &mut Room<'_, T>, quota: &mut Quota) {
        let _span = debug_span!("room", stuck = room.stuck.len()).entered();
        let limit = room.state.work + quota.work;
        if room.state.within.is_some() {
            // The topology comes first, so `within` gives way round the pairs that stay stuck.
            let bound = Quota::new(
                quota.work / BOUND_WORK_DIVISOR,
                quota.rounds.min(BOUND_ROUNDS),
            );
            self.run_rounds(room, bound);
        }
        if let Some(within) = &mut room.state.within {
            within.is_binding = false;
            within.has_given_way |= !room.stuck.is_empty();
        }
        quota.work = limit.saturating_sub(room.state.work);
        let has_stalled = self.run_rounds(room, *quota);
        if let Some(within) = &mut room.state.within {
            within.is_binding = true;
        }
        // The passes after one that has stalled would spend the rest on the same places.
        quota.work = if has_stalled {
            0
        } else {
            limit.saturating_sub(room.state.work)
        };
    }

    /// Says whether it gave up with work to spare.
    fn run_rounds<T: Stored>(&self, room: &mut Room<'_, T>, quota: Quota) -> bool {
        let limit = room.state.work + quota.work;
        let mut stall = Stall::new(room.stuck.len(), room.state.work, [quota.first_work, limit]);
        for round in 0..quota.rounds {
            // What is to be forced anyway still gets the few rounds that free most pairs.
            let is_free = self.task.settings.allow_loss && round < ROUNDS_AFTER_QUOTA;
            let may_go_on = |work| (is_free || work < limit) && !self.task.stop.is_due();
            if room.stuck.is_empty() || !may_go_on(room.state.work) {
                break;
            }
            if !is_free && stall.is_hopeless(room.stuck.len(), room.state.work) {
                return true;
            }
            (self.report)(room.stuck.len());
            room.round(may_go_on);
        }
        false
    }

    /// The labels of some unequal `pairs`, and their places in the input.
    pub fn describe<T: Stored>(&self, state: &Deformation<T>, pairs: &[Pixel]) -> Stuck {
        let field = &state.field;
        let side = |pixel| {
            let id = self.task.kept.id_of(state.label_of(field.get(pixel)));
            id.map_or(Side::Background, Side::Label)
        };
        let describe = |&pair: &Pixel| {
            let mut sides = [pair, self.pairing.partner(pair)].map(side);
            sides.sort_unstable();
            let starts = field.slabs_of(pair).map(|slab| slab.start as usize);
            let place = Place::new(starts, field.is_volume);
            StuckPair { sides, place }
        };
        Stuck {
            pairs: pairs.iter().map(describe).collect(),
        }
    }
}

//! Making room for the pairs that no flip of their own can equalise.
//!
//! Round each stuck pair it tries random moves, mostly such as copy from the side that faces the
//! pair, which pushes things outwards. A move pays for each pair that it makes unequal, and more
//! where one has been stuck for long. It also pays for the overlap that it loses, and less the
//! longer its own pair has waited. A random allowance lets some costly moves through, as heat does.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::field::{Pixel, Stored, along, moved};
use super::moves::{Change, Deformation};
use super::pairing::{Direction, Pairing, equalise};
use super::patch::{Patch, random_step};
use crate::base::tuning::deform::{RoomTuning, room};
use crate::problem::labels::gains::LabelGains;

pub struct Room<'r, T> {
    pub state: &'r mut Deformation<T>,
    gains: &'r LabelGains<'r>,
    pairing: &'r Pairing,
    rng: &'r mut Rng,
    tuning: RoomTuning,
    /// Between rounds, the unequal pairs in reading order.
    pub stuck: Vec<Pixel>,
    /// Pairs that may stay unequal, since another box will have more room for them.
    pub excused: FxHashSet<Pixel>,
    /// By a pair's index in the field, the rounds that it has been stuck for.
    ages: Vec<u8>,
    /// The scale of the allowance.
    heat: f32,
    /// The fewest pairs that have been stuck after a round.
    fewest: usize,
    changes: Vec<Change>,
}

impl<'r, T: Stored> Room<'r, T> {
    pub fn new(
        state: &'r mut Deformation<T>,
        gains: &'r LabelGains<'r>,
        pairing: &'r Pairing,
        rng: &'r mut Rng,
        stuck: Vec<Pixel>,
    ) -> Self {
        let tuning = if state.field.is_volume {
            room::VOLUME
        } else {
            room::FLAT
        };
        let ages = vec![0; state.field.len()];
        let mut room = Self {
            state,
            gains,
            pairing,
            rng,
            tuning,
            stuck,
            excused: FxHashSet::default(),
            ages,
            heat: tuning.heat,
            fewest: usize::MAX,
            changes: Vec::new(),
        };
        room.tidy();
        room
    }

    /// Gives every stuck pair one turn, for as long as `may_go_on` says so of the work done.
    pub fn round(&mut self, may_go_on: impl Fn(u64) -> bool) {
        for turn in 0..self.stuck.len() {
            if turn.is_multiple_of(room::TURNS_BETWEEN_CHECKS) && !may_go_on(self.state.work) {
                break;
            }
            self.take_turn(self.stuck[turn]);
        }
        self.tidy();
        self.regulate();
    }

    /// With too much heat, moves make more pairs unequal than they equalise, and with too little they
    /// stall.
    fn regulate(&mut self) {
        self.fewest = self.fewest.min(self.stuck.len());
        let is_spreading =
            self.stuck.len() > self.fewest + self.fewest / room::SPREAD_DIVISOR + room::SPREAD;
        let change = if is_spreading {
            room::COOLING
        } else {
            room::WARMING
        };
        self.heat = (self.heat * change).clamp(
            room::COLDEST * self.tuning.heat,
            room::HOTTEST * self.tuning.heat,
        );
    }

    fn tidy(&mut self) {
        let field = &self.state.field;
        self.stuck
            .retain(|&pair| !self.pairing.is_equal(field, pair) && !self.excused.contains(&pair));
        self.stuck.sort_unstable_by_key(|&pair| field.index(pair));
        self.stuck.dedup();
    }

    fn equalise(&mut self, pair: Pixel) -> bool {
        equalise(
            self.state,
            self.gains,
            self.pairing,
            pair,
            Direction::Either,
        )
    }

    fn take_turn(&mut self, pair: Pixel) {
        if self.equalise(pair) {
            return;
        }
        let age = &mut self.ages[self.state.field.index(pair)];
        *age = age.saturating_add(1);
        let patience = f32::from(*age).sqrt();
        let near = (1.0 + room::RADIUS_GROWTH * patience).min(room::NEAR_RADIUS) as i32;
        // Flips are far cheaper, and free most pairs in their first turn.
        let may_slide = *age > 1;

        for _ in 0..self.tuning.tries * (near * near) {
            self.state.work += 1;
            let offset = self.random_offset(near);
            let pixel = moved(pair, offset);
            if !self.state.field.contains(pixel) {
                continue;
            }
            let step = self.step_from(offset);
            let has_moved = if may_slide && self.rng.f32() < self.tuning.slides {
                self.slide(pixel, step, patience)
            } else {
                self.push(pixel, step, patience)
            };
            if has_moved
                && offset.iter().all(|part| part.abs() <= room::FELT_RADIUS)
                && self.equalise(pair)
            {
                return;
            }
        }
    }

    /// From a pair to a pixel within `radius` of it. Near ones are the likelier.
    #[inline]
    fn random_offset(&mut self, radius: i32) -> Pixel {
        // One random word gives four numbers.
        let word = self.rng.u64(..);
        let below =
            |part: usize, limit: i32| (i32::from((word >> (16 * part)) as u16) * limit) >> 16;
        let radius = 1 + below(3, radius);
        let mut offset = [0, 1, 2].map(|axis| {
            below(axis, 2 * radius + 1 + i32::from(axis == self.pairing.axis)) - radius
        });
        offset[2] *= i32::from(self.state.field.is_volume);
        offset
    }

    /// The step to the neighbour that the pixel at `offset` from a pair is to copy.
    #[inline]
    fn step_from(&mut self, offset: Pixel) -> Pixel {
        if self.rng.f32() >= room::OUTWARD {
            return random_step(self.state.field.axes(), room::DIAGONAL, self.rng);
        }
        // In half pixels from the middle of the pair. An axis is as likely as the pixel is far
        // along it.
        let mut from_middle = offset.map(|part| 2 * part);
        from_middle[self.pairing.axis] -= 1;
        let [x, y, z] = from_middle.map(i32::abs);
        let pick = self.rng.i32(0..x + y + z);
        let axis = usize::from(pick >= x) + usize::from(pick >= x + y);
        along(axis, -from_middle[axis].signum())
    }

    /// What it costs to leave the pair of `pixel` unequal.
    #[inline]
    fn price(&self, pixel: Pixel) -> f32 {
        let age = self.ages[self.state.field.index(self.pairing.pair_of(pixel))];
        self.tuning.price + self.tuning.price_of_age * f32::from(age.min(self.tuning.oldest))
    }

    #[inline]
    fn gain(&self, Change { pixel, from, to }: Change) -> f32 {
        let shares = self
            .gains
            .shares(self.state.field.slabs_of(pixel).map(|slab| slab.block));
        let gain = |region| self.gains.gain(shares, self.state.label_of(region));
        gain(to) - gain(from)
    }

    /// About exponential, and the same on every platform, which a logarithm is not.
    #[inline]
    fn allowance(&mut self) -> f32 {
        self.heat * (self.rng.u32(..).leading_zeros() as f32 + self.rng.f32())
    }

    /// Offers `pixel` the region a `step` from it, and its partner too if the two are equal.
    fn push(&mut self, pixel: Pixel, step: Pixel, patience: f32) -> bool {
        let field = &self.state.field;
        let from = field.get(pixel);
        let to = field.get(moved(pixel, step));
        if from == to || !self.state.can_hold(to) {
            return false;
        }
        let partner = self.pairing.partner(pixel);
        let beside = field.get(partner);
        let budget = self.allowance()
            + room::WEIGHT_OF_OVERLAP / patience * self.gain(Change { pixel, from, to });
        if partner == pixel || beside != from {
            let reward = if beside == to { self.price(pixel) } else { 0.0 };
            return budget + reward >= 0.0 && self.state.flip(pixel, to);
        }
        // The pair was equal, so both should follow. If only one can, it pays for a new stuck pair.
        if budget < 0.0 || !self.state.flip(pixel, to) {
            return false;
        }
        if self.state.flip(partner, to) {
            return true;
        }
        let can_pay = budget >= self.price(pixel);
        if can_pay {
            self.stuck.push(self.pairing.pair_of(pixel));
        } else {
            self.state.write(pixel, from);
        }
        can_pay
    }

    /// Offers a random patch round `pixel` the regions a `step` from it.
    fn slide(&mut self, pixel: Pixel, step: Pixel, patience: f32) -> bool {
        let field = &self.state.field;
        let patch = Patch::random(pixel, field.axes(), self.tuning.longest_slide, self.rng)
            .clipped(field.sides());
        patch.list_slide(self.state, step, &mut self.changes);
        self.state.work += 2 + self.changes.len() as u64 / 2;
        if self.changes.is_empty() {
            return false;
        }

        let cost: f32 = self
            .changes
            .iter()
            .map(|&change| self.cost_in_slide(change, patch, step))
            .sum();
        let budget = self.allowance() - cost;
        // No gain is worth looking up for a slide that costs this much.
        if budget < -1.0 {
            return false;
        }
        let gain: f32 = self.changes.iter().map(|&change| self.gain(change)).sum();
        if budget + self.tuning.weight_in_slides / patience * gain < 0.0
            || !self.state.edit(&self.changes)
        {
            return false;
        }
        let unequal = self
            .changes
            .iter()
            .filter(|change| !self.pairing.is_equal(&self.state.field, change.pixel));
        self.stuck
            .extend(unequal.map(|change| self.pairing.pair_of(change.pixel)));
        true
    }

    /// What one `change` pays towards its pair's becoming unequal, when `patch` slides by a `step`.
    fn cost_in_slide(&self, change: Change, patch: Patch, step: Pixel) -> f32 {
        let axis = self.pairing.axis;
        let partner = self.pairing.partner(change.pixel);
        let was = self.state.field.get(partner);
        let slides_too = (patch.low[axis]..=patch.high[axis]).contains(&partner[axis]);
        let now = if slides_too {
            self.state.field.get(moved(partner, step))
        } else {
            was
        };
        // If both change, each pays half.
        let share = if was == now { 1.0 } else { 0.5 };
        share
            * self.price(change.pixel)
            * (f32::from(change.to != now) - f32::from(change.from != was))
    }
}

//! Polishing the small image, by annealing round the cells that lack their best label.
//!
//! Such cells and their neighbours make *zones*, which are annealed one after another. A zone that
//! ends worse than it began is put back, which is valid because nothing else has changed meanwhile.

use fastrand::Rng;
use toposhrink_encodings::RegionId;

use super::field::{Pixel, Stored, moved};
use super::homes::Homes;
use super::moves::{Change, Deformation};
use super::patch::{Patch, random_step};
use crate::base::heat::accepts;
use crate::base::stop::Stop;
use crate::base::tuning::deform::polish::{
    CLIMB_SWEEPS, DIAGONAL, FINAL_HEAT, HEAT, HOMESICKNESS, LARGEST_ZONE, LONGEST_SLIDE, SLIDES,
};
use crate::problem::labels::census::Share;
use crate::problem::labels::gains::LabelGains;
use crate::topology::labels::regions::BACKGROUND;

/// The bits of a cell's mark: it lacks its best label and has not been in a zone, and it is in the
/// zone.
const WANTING: u8 = 1;
const IN_ZONE: u8 = 2;

/// A cell that annealing may change.
#[derive(Clone, Copy)]
struct Member<'p> {
    pixel: Pixel,
    shares: &'p [Share],
    /// The gain of its best label.
    best: f32,
    /// What it held before the heat.
    start: RegionId,
}

pub struct Polisher<'p, T> {
    state: &'p mut Deformation<T>,
    gains: &'p LabelGains<'p>,
    homes: &'p Homes,
    rng: &'p mut Rng,
    /// By index in the field.
    marks: Vec<u8>,
    zone: Vec<Member<'p>>,
    changes: Vec<Change>,
}

impl<'p, T: Stored> Polisher<'p, T> {
    pub fn new(
        state: &'p mut Deformation<T>,
        gains: &'p LabelGains<'p>,
        homes: &'p Homes,
        rng: &'p mut Rng,
    ) -> Self {
        let marks = vec![0; state.field.len()];
        Self {
            state,
            gains,
            homes,
            rng,
            marks,
            zone: Vec::new(),
            changes: Vec::new(),
        }
    }

    /// Anneals round the `wanting` cells for so many `sweeps`. With none, it takes only sure gains.
    /// Returns the cells of all its zones.
    pub fn run(&mut self, wanting: &[Pixel], sweeps: usize, stop: &Stop) -> usize {
        let mut members = 0;
        for &pixel in wanting {
            *self.mark(pixel) = WANTING;
        }
        for &seed in wanting {
            if *self.mark(seed) & WANTING == 0 {
                continue;
            }
            if stop.is_due() {
                break;
            }
            self.gather_zone(seed);
            self.climb();
            if sweeps > 0 {
                self.anneal(sweeps);
            }
            members += self.zone.len();
            while let Some(member) = self.zone.pop() {
                *self.mark(member.pixel) &= !IN_ZONE;
            }
        }
        members
    }

    #[inline]
    fn mark(&mut self, pixel: Pixel) -> &mut u8 {
        &mut self.marks[self.state.field.index(pixel)]
    }

    fn gather_zone(&mut self, seed: Pixel) {
        self.admit(seed);
        let mut next = 0;
        while next < self.zone.len() && self.zone.len() < LARGEST_ZONE {
            let pixel = self.zone[next].pixel;
            if *self.mark(pixel) & WANTING != 0 {
                *self.mark(pixel) &= !WANTING;
                self.admit_neighbours(pixel);
            }
            next += 1;
        }
    }

    #[inline]
    fn admit(&mut self, pixel: Pixel) {
        if self.state.field.contains(pixel) && *self.mark(pixel) & IN_ZONE == 0 {
            *self.mark(pixel) |= IN_ZONE;
            let shares = self.gains.shares(pixel.map(|place| place as u32));
            self.zone.push(Member {
                pixel,
                shares,
                best: self.gains.best(shares),
                start: self.state.field.get(pixel),
            });
        }
    }

    fn admit_neighbours(&mut self, pixel: Pixel) {
        let reach = i32::from(self.state.field.is_volume);
        for z in -reach..=reach {
            for y in -1..=1 {
                for x in -1..=1 {
                    self.admit(moved(pixel, [x, y, z]));
                }
            }
        }
    }

    /// What `region` is worth at a cell whose block has these `shares`.
    #[inline]
    fn merit(&self, pixel: Pixel, shares: &[Share], region: RegionId) -> f32 {
        if region == BACKGROUND {
            return 0.0;
        }
        self.gains.gain(shares, self.state.label_of(region))
            - HOMESICKNESS * self.homes.distance(region, pixel) as f32
    }

    fn anneal(&mut self, sweeps: usize) {
        for member in &mut self.zone {
            member.start = self.state.field.get(member.pixel);
        }
        for sweep in 0..sweeps {
            let temperature = HEAT + (FINAL_HEAT - HEAT) * sweep as f32 / sweeps as f32;
            for place in 0..self.zone.len() {
                self.offer_move(self.zone[place], temperature);
            }
        }
        self.climb();

        let now = |member: &Member<'_>| self.state.field.get(member.pixel);
        let gain = |member: &Member<'_>| {
            self.merit(member.pixel, member.shares, now(member))
                - self.merit(member.pixel, member.shares, member.start)
        };
        if self.zone.iter().map(gain).sum::<f32>() < 0.0 {
            for member in &self.zone {
                if self.state.field.get(member.pixel) != member.start {
                    self.state.write(member.pixel, member.start);
                }
            }
        }
    }

    /// Takes sure gains until there are none. The zone grows wherever one may open up another.
    fn climb(&mut self) {
        for _ in 0..CLIMB_SWEEPS {
            let mut has_improved = false;
            let mut place = 0;
            while let Some(&member) = self.zone.get(place) {
                if self.improve(member) {
                    has_improved = true;
                    self.admit_neighbours(member.pixel);
                }
                place += 1;
            }
            if !has_improved {
                return;
            }
        }
    }

    /// Gives the cell the best that it can take of its neighbours' regions and the background.
    fn improve(&mut self, member: Member<'_>) -> bool {
        let Member { pixel, shares, .. } = member;
        let from = self.state.field.get(pixel);
        let mut held = self.merit(pixel, shares, from);
        if held >= member.best {
            return false;
        }
        let index = self.state.field.index(pixel);
        let [own, background] = self.state.field.members(index, [from, BACKGROUND]);
        let mut untried = self.state.adjacency.all() & !(own | background);
        let mut offer = |polisher: &mut Self, to| {
            if !polisher.state.can_hold(to) {
                return;
            }
            let merit = polisher.merit(pixel, shares, to);
            if merit > held && polisher.state.flip(pixel, to) {
                held = merit;
            }
        };
        // Background out of nowhere can score better than a wrong label, but would look like a
        // fault.
        if background != 0 || self.gains.has_background(shares) {
            offer(self, BACKGROUND);
        }
        while untried != 0 {
            let to = self.state.field.neighbour(index, untried.trailing_zeros());
            untried &= !self.state.field.members(index, [to, to])[0];
            offer(self, to);
        }
        self.state.field.get(pixel) != from
    }

    /// Offers the cell the region of a random neighbour that has another or, now and then, a slide.
    #[inline]
    fn offer_move(&mut self, member: Member<'_>, temperature: f32) {
        let Member { pixel, shares, .. } = member;
        let index = self.state.field.index(pixel);
        let from = self.state.field.get(pixel);
        let others = self.state.adjacency.all() & !self.state.field.members(index, [from, from])[0];
        if others == 0 {
            return;
        }
        let held = self.merit(pixel, shares, from);
        if held < member.best && self.rng.f32() < SLIDES {
            return self.offer_slide(pixel, temperature);
        }
        let turn = self.rng.u32(..u32::BITS);
        let to = self.state.field.neighbour(
            index,
            (others.rotate_right(turn).trailing_zeros() + turn) % u32::BITS,
        );
        if self.state.can_hold(to)
            && accepts(self.merit(pixel, shares, to) - held, temperature, self.rng)
        {
            self.state.flip(pixel, to);
        }
    }

    fn offer_slide(&mut self, pixel: Pixel, temperature: f32) {
        let axes = self.state.field.axes();
        let step = random_step(axes, DIAGONAL, self.rng);
        // The patch takes in the cells that its contents slide into.
        let mut patch = Patch::random(pixel, axes, LONGEST_SLIDE, self.rng);
        patch.low = moved(patch.low, step.map(|part| -part.max(0)));
        patch.high = moved(patch.high, step.map(|part| -part.min(0)));
        patch
            .clipped(self.state.field.sides())
            .list_slide(self.state, step, &mut self.changes);

        let gain = |&Change { pixel, from, to }: &Change| {
            let shares = self.gains.shares(pixel.map(|place| place as u32));
            self.merit(pixel, shares, to) - self.merit(pixel, shares, from)
        };
        let gain = self.changes.iter().map(gain).sum();
        if self.changes.len() > 1 && accepts(gain, temperature, self.rng) {
            for place in 0..self.changes.len() {
                self.admit(self.changes[place].pixel);
            }
            self.state.edit(&self.changes);
        }
    }
}

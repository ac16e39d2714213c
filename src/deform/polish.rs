//! Polishing the small image, by annealing round the cells that lack their best label.
//!
//! Such cells and their neighbours make *zones*, which are annealed one after another. A zone that
//! ends worse than it began is put back, which is valid because nothing else has changed meanwhile.

use fastrand::Rng;

use super::field::{Site, Stored, moved};
use super::homes::Homes;
use super::moves::{Change, Deformation};
use super::patch::{Patch, random_step};
use super::worth::Worth;
use crate::base::heat::accepts;
use crate::base::stop::Stop;
use crate::base::tuning::deform::polish::{
    DIAGONAL, FINAL_HEAT, HEAT, HOMESICKNESS, LARGEST_ZONE, LONGEST_SLIDE, QUENCH_SWEEPS, SLIDES,
};
use crate::problem::labels::census::Share;
use crate::topology::labels::regions::BACKGROUND;

/// The bits of a cell's mark: it lacks its best label and has not been in a zone, and it is in the
/// zone.
const WANTING: u8 = 1;
const IN_ZONE: u8 = 2;

/// A cell that annealing may change.
#[derive(Clone, Copy)]
struct Member<'p> {
    site: Site,
    shares: &'p [Share],
    /// The gain of its best label.
    best: f32,
    /// What it held before the heat.
    start: u32,
}

pub struct Polisher<'p, T> {
    state: &'p mut Deformation<T>,
    worth: &'p Worth<'p>,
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
        worth: &'p Worth<'p>,
        homes: &'p Homes,
        rng: &'p mut Rng,
    ) -> Self {
        let marks = vec![0; state.field.len()];
        Self {
            state,
            worth,
            homes,
            rng,
            marks,
            zone: Vec::new(),
            changes: Vec::new(),
        }
    }

    /// Anneals round the `wanting` cells for so many `sweeps`. With none, it takes only sure gains.
    /// Returns the cells of all its zones.
    pub fn run(&mut self, wanting: &[Site], sweeps: usize, stop: &Stop) -> usize {
        let mut members = 0;
        for &site in wanting {
            *self.mark(site) = WANTING;
        }
        for &seed in wanting {
            if *self.mark(seed) & WANTING == 0 {
                continue;
            }
            if stop.is_due() {
                break;
            }
            self.gather_zone(seed);
            self.quench();
            if sweeps > 0 {
                self.anneal(sweeps);
            }
            members += self.zone.len();
            while let Some(member) = self.zone.pop() {
                *self.mark(member.site) &= !IN_ZONE;
            }
        }
        members
    }

    #[inline]
    fn mark(&mut self, site: Site) -> &mut u8 {
        &mut self.marks[self.state.field.index(site)]
    }

    fn gather_zone(&mut self, seed: Site) {
        self.admit(seed);
        let mut next = 0;
        while next < self.zone.len() && self.zone.len() < LARGEST_ZONE {
            let site = self.zone[next].site;
            if *self.mark(site) & WANTING != 0 {
                *self.mark(site) &= !WANTING;
                self.admit_neighbours(site);
            }
            next += 1;
        }
    }

    #[inline]
    fn admit(&mut self, site: Site) {
        if self.state.field.contains(site) && *self.mark(site) & IN_ZONE == 0 {
            *self.mark(site) |= IN_ZONE;
            let shares = self.worth.shares(site.map(|place| place as u32));
            self.zone.push(Member {
                site,
                shares,
                best: self.worth.best(shares),
                start: self.state.field.get(site),
            });
        }
    }

    fn admit_neighbours(&mut self, site: Site) {
        let reach = i32::from(self.state.field.is_volume);
        for z in -reach..=reach {
            for y in -1..=1 {
                for x in -1..=1 {
                    self.admit(moved(site, [x, y, z]));
                }
            }
        }
    }

    /// What `region` is worth at a cell whose block has these `shares`.
    #[inline]
    fn merit(&self, site: Site, shares: &[Share], region: u32) -> f32 {
        if region == BACKGROUND {
            return 0.0;
        }
        self.worth.gain(shares, self.state.labels[region as usize])
            - HOMESICKNESS * self.homes.distance(region, site) as f32
    }

    fn anneal(&mut self, sweeps: usize) {
        for member in &mut self.zone {
            member.start = self.state.field.get(member.site);
        }
        for sweep in 0..sweeps {
            let temperature = HEAT + (FINAL_HEAT - HEAT) * sweep as f32 / sweeps as f32;
            for place in 0..self.zone.len() {
                self.offer_move(self.zone[place], temperature);
            }
        }
        self.quench();

        let now = |member: &Member<'_>| self.state.field.get(member.site);
        let gain = |member: &Member<'_>| {
            self.merit(member.site, member.shares, now(member))
                - self.merit(member.site, member.shares, member.start)
        };
        if self.zone.iter().map(gain).sum::<f32>() < 0.0 {
            for member in &self.zone {
                if self.state.field.get(member.site) != member.start {
                    self.state.write(member.site, member.start);
                }
            }
        }
    }

    /// Takes sure gains until there are none. The zone grows wherever one may open up another.
    fn quench(&mut self) {
        for _ in 0..QUENCH_SWEEPS {
            let mut has_improved = false;
            let mut place = 0;
            while let Some(&member) = self.zone.get(place) {
                if self.improve(member) {
                    has_improved = true;
                    self.admit_neighbours(member.site);
                }
                place += 1;
            }
            if !has_improved {
                return;
            }
        }
    }

    /// Gives the cell the best that it can take of its neighbours' regions and the background.
    fn improve(
        &mut self,
        Member {
            site, shares, best, ..
        }: Member<'_>,
    ) -> bool {
        let from = self.state.field.get(site);
        let mut held = self.merit(site, shares, from);
        if held >= best {
            return false;
        }
        let index = self.state.field.index(site);
        let [own, background] = self.state.field.members(index, [from, BACKGROUND]);
        let mut untried = self.state.adjacency.all() & !(own | background);
        let mut offer = |polisher: &mut Self, to| {
            if !polisher.state.can_hold(to) {
                return;
            }
            let merit = polisher.merit(site, shares, to);
            if merit > held && polisher.state.flip(site, to) {
                held = merit;
            }
        };
        // Background out of nowhere can score better than a wrong label, but would look like a
        // fault.
        if background != 0 || self.worth.has_background(shares) {
            offer(self, BACKGROUND);
        }
        while untried != 0 {
            let to = self.state.field.neighbour(index, untried.trailing_zeros());
            untried &= !self.state.field.members(index, [to, to])[0];
            offer(self, to);
        }
        self.state.field.get(site) != from
    }

    /// Offers the cell the region of a random neighbour that has another or, now and then, a slide.
    #[inline]
    fn offer_move(
        &mut self,
        Member {
            site, shares, best, ..
        }: Member<'_>,
        temperature: f32,
    ) {
        let index = self.state.field.index(site);
        let from = self.state.field.get(site);
        let others = self.state.adjacency.all() & !self.state.field.members(index, [from, from])[0];
        if others == 0 {
            return;
        }
        let held = self.merit(site, shares, from);
        if held < best && self.rng.f32() < SLIDES {
            return self.offer_slide(site, temperature);
        }
        let turn = self.rng.u32(..u32::BITS);
        let to = self.state.field.neighbour(
            index,
            (others.rotate_right(turn).trailing_zeros() + turn) % u32::BITS,
        );
        if self.state.can_hold(to)
            && accepts(self.merit(site, shares, to) - held, temperature, self.rng)
        {
            self.state.flip(site, to);
        }
    }

    fn offer_slide(&mut self, site: Site, temperature: f32) {
        let axes = self.state.field.axes();
        let step = random_step(axes, DIAGONAL, self.rng);
        // The patch takes in the cells that its contents slide into.
        let mut patch = Patch::random(site, axes, LONGEST_SLIDE, self.rng);
        patch.low = moved(patch.low, step.map(|part| -part.max(0)));
        patch.high = moved(patch.high, step.map(|part| -part.min(0)));
        patch
            .clipped(self.state.field.sides())
            .list_slide(self.state, step, &mut self.changes);

        let gain = |&Change { site, from, to }: &Change| {
            let shares = self.worth.shares(site.map(|place| place as u32));
            self.merit(site, shares, to) - self.merit(site, shares, from)
        };
        let gain = self.changes.iter().map(gain).sum();
        if self.changes.len() > 1 && accepts(gain, temperature, self.rng) {
            for place in 0..self.changes.len() {
                self.admit(self.changes[place].site);
            }
            self.state.edit(&self.changes);
        }
    }
}

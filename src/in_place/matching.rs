//! Giving claimants a cell each at the least cost: bipartite matching by shortest augmenting paths.
//!
//! A claimant may take a cell from another, which then takes one of its own, and so on until a free
//! one is reached. Each cell has a *price*, as in Jonker and Volgenant's method: every seated claimant
//! sits where its cost plus the price is least, and a free cell's price is 0. So no step of a path
//! costs less than nothing, Dijkstra's search finds the cheapest, and the seats are the cheapest for
//! those who have one.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::choices::Offer;
use super::groups::Groups;

/// Gains at a ratio of two counts of pixels are products of three, which 64 bits may not hold.
pub type Cost = i128;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Tenure {
    #[default]
    Free,
    Held(u32),
    /// No path from here ends at a free cell, and none ever will.
    Closed,
}

/// How a search came to a cell.
#[derive(Clone, Copy)]
struct Step {
    distance: Cost,
    /// Who would move there.
    claimant: u32,
    offer: Offer,
}

pub struct Matching<'a, F> {
    offers: &'a Groups<Offer>,
    cost: F,
    /// By claimant.
    pub seats: Vec<Option<Offer>>,
    /// By mixed cell.
    tenures: Vec<Tenure>,
    prices: Vec<Cost>,
    /// One more than the place of a cell's step, if the search has come to it.
    reached: Vec<u32>,
    steps: Vec<Step>,
    /// The cells that are as near as the one being scanned, oldest first so that paths are short, and
    /// those that are further.
    level: VecDeque<u32>,
    queue: BinaryHeap<Reverse<(Cost, u32)>>,
    scanned: Vec<u32>,
    /// The last step of the cheapest path so far.
    end: Option<Step>,
}

impl<'a, F: Fn(Offer) -> Cost> Matching<'a, F> {
    /// Of claimants with these `offers` among so many `cells`. Each starts at the first of its offers
    /// that `is_held`, which must cost nothing, and be another cell for each.
    pub fn new(
        offers: &'a Groups<Offer>,
        cells: usize,
        cost: F,
        is_held: impl Fn(Offer) -> bool,
    ) -> Self {
        let mut tenures = vec![Tenure::Free; cells];
        let seat = |claimant: usize| {
            let own = offers.of(claimant);
            let seat = own.iter().copied().find(|&offer| is_held(offer))?;
            tenures[seat.mixed as usize] = match own {
                [_] => Tenure::Closed,
                _ => Tenure::Held(claimant as u32),
            };
            Some(seat)
        };
        Self {
            seats: (0..offers.len()).map(seat).collect(),
            offers,
            cost,
            tenures,
            prices: vec![0; cells],
            reached: vec![0; cells],
            steps: Vec::new(),
            level: VecDeque::new(),
            queue: BinaryHeap::new(),
            scanned: Vec::new(),
            end: None,
        }
    }

    /// Those that have no seat and may yet get one, each with the least that this can cost.
    pub fn waiting(&self) -> impl Iterator<Item = (Cost, usize)> {
        let unseated = (0..self.seats.len()).filter(|&claimant| self.seats[claimant].is_none());
        unseated.filter_map(|claimant| {
            let is_open = |offer: &&Offer| self.tenures[offer.mixed as usize] != Tenure::Closed;
            let open = self.offers.of(claimant).iter().filter(is_open);
            Some((open.map(|&offer| (self.cost)(offer)).min()?, claimant))
        })
    }

    /// What it would add to the cost of all seats to give `claimant` one, if that can be done.
    pub fn search(&mut self, claimant: usize) -> Option<Cost> {
        for step in self.steps.drain(..) {
            self.reached[step.offer.mixed as usize] = 0;
        }
        self.level.clear();
        self.queue.clear();
        self.scanned.clear();
        self.end = None;
        self.reach_from(claimant as u32, 0, 0);
        while let Some((distance, mixed)) = self.nearest() {
            if self.end.is_some_and(|end| end.distance <= distance) {
                break;
            }
            if let Tenure::Held(holder) = self.tenures[mixed as usize]
                && self.step_to(mixed).distance == distance
                && let Some(seat) = self.seats[holder as usize]
            {
                self.scanned.push(mixed);
                self.reach_from(holder, distance - self.priced(seat), distance);
            }
        }
        if self.end.is_none() {
            for &mixed in &self.scanned {
                self.tenures[mixed as usize] = Tenure::Closed;
            }
        }
        self.end.map(|end| end.distance)
    }

    #[inline]
    fn nearest(&mut self) -> Option<(Cost, u32)> {
        match self.level.pop_front() {
            Some(mixed) => Some((self.step_to(mixed).distance, mixed)),
            None => self.queue.pop().map(|Reverse(nearest)| nearest),
        }
    }

    /// For a cell that the search has come to.
    #[inline]
    fn step_to(&self, mixed: u32) -> Step {
        self.steps[self.reached[mixed as usize] as usize - 1]
    }

    #[inline]
    fn priced(&self, offer: Offer) -> Cost {
        (self.cost)(offer) + self.prices[offer.mixed as usize]
    }

    /// Tries each cell of a `claimant` that has been put out at a distance of `least`.
    fn reach_from(&mut self, claimant: u32, base: Cost, least: Cost) {
        for &offer in self.offers.of(claimant as usize) {
            let tenure = self.tenures[offer.mixed as usize];
            let known = self.reached[offer.mixed as usize].checked_sub(1);
            let known = known.map(|step| self.steps[step as usize].distance);
            if tenure == Tenure::Closed || known.is_some_and(|known| known <= least) {
                continue;
            }
            let distance = base + self.priced(offer);
            let to_beat = known
                .into_iter()
                .chain(self.end.map(|end| end.distance))
                .min();
            if to_beat.is_some_and(|to_beat| to_beat <= distance) {
                continue;
            }
            let step = Step {
                distance,
                claimant,
                offer,
            };
            if tenure != Tenure::Free {
                self.steps.push(step);
                self.reached[offer.mixed as usize] = self.steps.len() as u32;
                if distance == least {
                    self.level.push_back(offer.mixed);
                } else {
                    self.queue.push(Reverse((distance, offer.mixed)));
                }
                continue;
            }
            self.end = Some(step);
            // A large id has very many cells, and nothing can be nearer than this.
            if distance == least {
                return;
            }
        }
    }

    /// Moves everyone along the path that the last search found.
    pub fn augment(&mut self) {
        let Some(mut step) = self.end.take() else {
            return;
        };
        for &mixed in &self.scanned {
            self.prices[mixed as usize] += step.distance - self.step_to(mixed).distance;
        }
        loop {
            self.tenures[step.offer.mixed as usize] = Tenure::Held(step.claimant);
            match self.seats[step.claimant as usize].replace(step.offer) {
                Some(left) => step = self.step_to(left.mixed),
                None => return,
            }
        }
    }
}

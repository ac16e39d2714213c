//! Polishing by simulated annealing, with moves that keep the topology: simple flips, and hops of
//! leaves that have one cell.

use toposhrink_encodings::{Cell, Forest, Rect, RegionId, Tiles};

use super::repairer::Repairer;
use crate::base::heat::accepts;
use crate::base::tuning::anneal::{HOP, MARGIN, MOST_APART, QUENCH_SWEEPS, ROUNDING};
use crate::base::tuning::repair_price;

pub(super) struct Schedule<'a> {
    /// The first temperature, in units of merit. It falls evenly to zero.
    pub heat: f32,
    pub work: u64,
    pub most_sweeps: u64,
    /// What a cell of each region is worth besides its merit. Empty for none.
    pub pressure: &'a [f32],
}

/// A cell that annealing may change.
#[derive(Clone, Copy)]
struct Member {
    cell: Cell,
    /// What it held before the heat, and goes back to if its part of the zone ends worse.
    start: RegionId,
    /// The merit that its moves have gained since.
    gain: f32,
}

/// A region's merit at a member, kept from sweep to sweep.
#[derive(Clone, Copy)]
struct CachedMerit {
    region: RegionId,
    merit: f32,
}

/// The cells that annealing may change.
struct Zone {
    members: Vec<Member>,
    /// Beside `members`, one for each colour, since the two regions of a flip differ in colour.
    merits: Vec<[CachedMerit; 2]>,
    /// One more than each cell's place in `members`, or zero.
    places: Tiles,
}

impl Zone {
    fn place_of(&self, cell: Cell) -> Option<u32> {
        self.places.get(cell).checked_sub(1)
    }
}

impl Repairer<'_, '_> {
    /// Anneals round `seeds`, and beyond wherever that is an improvement. No separate part of the
    /// zone ends worse than it began, unless there is pressure.
    pub(super) fn anneal(&mut self, seeds: &[Cell], schedule: &Schedule) {
        let pressure = schedule.pressure;
        let mut zone = Zone {
            members: Vec::new(),
            merits: Vec::new(),
            places: Tiles::new(self.grid, 0),
        };
        for &seed in seeds {
            self.admit(&mut zone, seed, MARGIN);
        }

        // Cold sweeps come first too, so that a part is never put back to a state that they mend.
        self.quench(&mut zone, pressure);
        for member in &mut zone.members {
            self.draft.note(member.cell, member.start);
            member.start = self.draft.get(member.cell);
            member.gain = 0.0;
        }

        let work_before = self.work;
        for sweep in 0..schedule.most_sweeps {
            let by_sweeps = sweep as f32 / schedule.most_sweeps as f32;
            let by_work = (self.work - work_before) as f32 / schedule.work as f32;
            let progress = by_sweeps.max(by_work);
            if progress >= 1.0 || self.stop.is_due() {
                break;
            }
            self.sweep(&mut zone, schedule.heat * (1.0 - progress), pressure);
        }
        self.quench(&mut zone, pressure);

        if pressure.is_empty() {
            self.restore_the_worse(&zone);
        }
        for member in &zone.members {
            self.draft.note(member.cell, member.start);
        }
        self.draft.commit();
        self.debug_assert_invariant("annealing");
    }

    /// Adds the cells within `margin` of `centre` to the zone.
    fn admit(&self, zone: &mut Zone, centre: Cell, margin: i32) {
        const UNKNOWN: CachedMerit = CachedMerit {
            region: RegionId::VOID,
            merit: 0.0,
        };
        for cell in Rect::at(centre).grown(margin, self.grid).cells() {
            if zone.place_of(cell).is_none() {
                zone.members.push(Member {
                    cell,
                    start: self.draft.get(cell),
                    gain: 0.0,
                });
                zone.merits.push([UNKNOWN; 2]);
                zone.places.set(cell, zone.members.len() as u32);
            }
        }
    }

    /// Sweeps at zero temperature until nothing improves.
    fn quench(&mut self, zone: &mut Zone, pressure: &[f32]) {
        for _ in 0..QUENCH_SWEEPS {
            if self.stop.is_due() || !self.sweep(zone, 0.0, pressure) {
                break;
            }
        }
    }

    /// Offers every cell one move. Says whether any move was an improvement.
    fn sweep(&mut self, zone: &mut Zone, temperature: f32, pressure: &[f32]) -> bool {
        let mut has_improved = false;
        // The zone may grow on the way.
        let mut place = 0;
        while let Some(&Member { cell, .. }) = zone.members.get(place) {
            let held = self.draft.get(cell);
            if let Some(region) = self.draft.simple_flip(cell) {
                let cache = &mut zone.merits[place];
                let gain = self.worth(cell, region, cache, pressure)
                    - self.worth(cell, held, cache, pressure)
                    + self.demand_gain(cell, held, region);
                if accepts(gain, temperature, &mut self.rng) {
                    self.draft.write(cell, region);
                    zone.members[place].gain += gain;
                    has_improved |= gain > 0.0;
                    // A sure gain may open up another next door.
                    if gain > 0.0 && temperature == 0.0 {
                        self.admit(zone, cell, 1);
                    }
                }
            } else if self.draft.is_lone_leaf(held) {
                let gain = self.hop(zone, cell, temperature);
                zone.members[place].gain += gain;
                has_improved |= gain > ROUNDING;
            }
            place += 1;
        }
        self.work += repair_price::MOVE * zone.members.len() as u64;
        has_improved
    }

    /// The merit of `region` at `cell`, with its pressure.
    #[inline]
    fn worth(
        &mut self,
        cell: Cell,
        region: RegionId,
        cache: &mut [CachedMerit; 2],
        pressure: &[f32],
    ) -> f32 {
        let cached = &mut cache[usize::from(self.tree.is_foreground(region))];
        if cached.region != region {
            *cached = CachedMerit {
                region,
                merit: self.merit.of(cell, region),
            };
            self.work += repair_price::MERIT;
        }
        cached.merit + pressure.get(region.index()).copied().unwrap_or(0.0)
    }

    /// Offers the one-cell leaf at `from` a random place nearby. Returns what it gained.
    fn hop(&mut self, zone: &Zone, from: Cell, temperature: f32) -> f32 {
        let x = from.x + self.rng.i32(-HOP..=HOP);
        let y = from.y + self.rng.i32(-HOP..=HOP);
        let to = Cell { x, y };
        let leaf = self.draft.get(from);
        let parent = self.rooting.parent(leaf);
        let is_free = |cell: Cell| cell == from || self.draft.get(cell) == parent;
        let fits = || {
            self.draft
                .footprint(to, leaf)
                .is_some_and(|mut cells| cells.all(is_free))
        };
        if to == from || !fits() || zone.place_of(to).is_none() {
            return 0.0;
        }

        self.work += repair_price::HOP;
        let mut gain = self.demand_gain(from, leaf, parent) - self.merit.loss(from, leaf, parent);
        self.draft.write(from, parent);
        gain += self.demand_gain(to, parent, leaf) - self.merit.loss(to, parent, leaf);
        let is_taken = accepts(gain, temperature, &mut self.rng);
        self.draft.write(if is_taken { to } else { from }, leaf);
        if is_taken { gain } else { 0.0 }
    }

    /// Puts back each part of the zone that has not gained. Moves more than a hop apart cannot
    /// depend on each other, unless they meet one demand, so each part can be put back by itself.
    fn restore_the_worse(&mut self, zone: &Zone) {
        let radius = self
            .problem
            .demands
            .as_ref()
            .map_or(0, |demands| demands.radius);
        let apart = HOP.max(radius.saturating_mul(2));
        let mut forest = Forest::default();
        forest.reset(zone.members.len());
        for (place, member) in (0..).zip(&zone.members) {
            if apart > MOST_APART {
                forest.join(place, 0);
                continue;
            }
            let near = Rect::at(member.cell).grown(apart, self.grid).cells();
            let earlier = near.take_while(|&other| other < member.cell);
            for other in earlier.filter_map(|other| zone.place_of(other)) {
                forest.join(place, other);
            }
        }
        let parts = forest.number();

        let mut gains = vec![0.0; zone.members.len()];
        for (member, &part) in zone.members.iter().zip(parts) {
            gains[part as usize] += f64::from(member.gain);
        }
        for (member, &part) in zone.members.iter().zip(parts) {
            if gains[part as usize] <= 0.0 {
                self.draft.write(member.cell, member.start);
            }
        }
    }
}

//! Polishing by simulated annealing, with moves that keep the topology: simple flips, and hops of
//! leaves that have one cell.

use toposhrink_encodings::{Cell, Forest, Rect, RegionId};

use super::repairer::Repairer;
use super::zone::{CachedMerit, Zone};
use crate::base::heat::accepts;
use crate::base::tuning::anneal::{FINAL_HEAT, HOP, MOST_APART, QUENCH_SWEEPS, ROUNDING};
use crate::base::tuning::repair_price;

pub(super) struct Schedule<'a> {
    /// The cells round each seed that may change.
    pub margin: i32,
    /// The first temperature, in units of merit. It falls evenly.
    pub heat: f32,
    pub work: u64,
    pub most_sweeps: u64,
    /// What a cell of each region is worth besides its merit. Empty for none.
    pub pressure: &'a [f32],
}

impl Repairer<'_, '_> {
    /// Anneals round `seeds`, and beyond wherever that is an improvement. No separate part of the
    /// zone ends worse than it began, unless there is pressure.
    pub(super) fn anneal(&mut self, seeds: &[Cell], schedule: &Schedule) {
        if seeds.is_empty() {
            return;
        }
        let pressure = schedule.pressure;
        let mut zone = Zone::new(self.grid);
        for &seed in seeds {
            self.admit(&mut zone, seed, schedule.margin);
        }

        // Cold sweeps come first too, so that a part is never put back to a state that they mend.
        self.quench(&mut zone, pressure);
        for node in zone.nodes.iter_mut().filter(|node| node.is_member) {
            self.draft.note(node.cell, node.start);
            node.start = node.held;
            node.gain = 0.0;
        }

        let work_before = self.work;
        for sweep in 0..schedule.most_sweeps {
            let by_sweeps = sweep as f32 / schedule.most_sweeps as f32;
            let by_work = (self.work - work_before) as f32 / schedule.work as f32;
            let progress = by_sweeps.max(by_work);
            if progress >= 1.0 || self.stop.is_due() {
                break;
            }
            let temperature = FINAL_HEAT + (schedule.heat - FINAL_HEAT) * (1.0 - progress);
            self.sweep(&mut zone, temperature, pressure);
        }
        self.quench(&mut zone, pressure);

        if pressure.is_empty() {
            self.restore_the_worse(&zone);
        }
        for node in zone.nodes.iter().filter(|node| node.is_member) {
            self.draft.note(node.cell, node.start);
        }
        self.draft.commit();
        self.debug_assert_invariant("annealing");
    }

    /// Adds the cells within `margin` of `centre` to the zone.
    fn admit(&mut self, zone: &mut Zone, centre: Cell, margin: i32) {
        for cell in Rect::at(centre).grown(margin, self.grid).cells() {
            if zone.member_at(cell).is_none() {
                let overlap = |is_diagonal| {
                    self.merit
                        .overlap(cell, is_diagonal == self.tree.foreground_diagonal)
                };
                zone.admit(cell, [false, true].map(overlap), &self.draft);
                self.work += repair_price::MERIT;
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
        let mut next = 0;
        while let Some(&place) = zone.members.get(next) {
            let node = &zone.nodes[place as usize];
            let gain = match zone.simple_flip(place) {
                Some(region) => self.flip(zone, place, region, temperature, pressure),
                None if node.is_apart_from(node.is_diagonal)
                    && self.draft.is_lone_leaf(node.held) =>
                {
                    self.hop(zone, place, temperature)
                }
                None => 0.0,
            };
            if gain != 0.0 {
                zone.nodes[place as usize].gain += gain;
                has_improved |= gain > ROUNDING;
            }
            next += 1;
        }
        self.work += repair_price::MOVE * zone.members.len() as u64;
        has_improved
    }

    /// Offers a member its simple flip to `region`. Returns what it gained.
    #[inline]
    fn flip(
        &mut self,
        zone: &mut Zone,
        place: u32,
        region: RegionId,
        temperature: f32,
        pressure: &[f32],
    ) -> f32 {
        let node = &zone.nodes[place as usize];
        let cell = node.cell;
        let held = node.held;
        let is_diagonal = node.is_diagonal;
        let pressure_of = |region: RegionId| pressure.get(region.index()).copied().unwrap_or(0.0);
        let gain = self.worth(zone, place, region, !is_diagonal)
            - self.worth(zone, place, held, is_diagonal)
            + (pressure_of(region) - pressure_of(held))
            + self.demand_gain(cell, held, region);
        self.work += repair_price::WEIGHED;
        if !accepts(gain, temperature, &mut self.rng) {
            return 0.0;
        }
        zone.flip(place, region, &mut self.draft);
        // A sure gain may open up another next door.
        if temperature == 0.0 {
            self.admit(zone, cell, 1);
        }
        gain
    }

    /// The merit at a member of `region`, whose colour `is_diagonal` or not.
    #[inline]
    fn worth(&mut self, zone: &mut Zone, place: u32, region: RegionId, is_diagonal: bool) -> f32 {
        let node = &mut zone.nodes[place as usize];
        let cached = &mut node.merits[usize::from(is_diagonal)];
        if cached.region != region {
            let merit =
                node.overlaps[usize::from(is_diagonal)] + self.merit.of_place(node.cell, region);
            *cached = CachedMerit { region, merit };
            self.work += repair_price::PLACE;
        }
        cached.merit
    }

    /// Offers the one-cell leaf at `from` a random place nearby, or to change places with its like
    /// there. Returns what it gained.
    fn hop(&mut self, zone: &mut Zone, from: u32, temperature: f32) -> f32 {
        let mut to = from;
        let turns = self.rng.u32(..);
        for step in 0..HOP {
            to = zone.nodes[to as usize].neighbours[(turns >> (3 * step)) as usize % 8];
            if !zone.nodes[to as usize].is_member {
                return 0.0;
            }
        }
        let leaf = zone.nodes[from as usize].held;
        let is_diagonal = zone.nodes[from as usize].is_diagonal;
        let parent = self.rooting.parent(leaf);
        let other = zone.nodes[to as usize].held;
        let [from_cell, to_cell] = [from, to].map(|place| zone.nodes[place as usize].cell);
        let is_swap = other != parent;
        if is_swap
            && (other == leaf
                || self.rooting.parent(other) != parent
                || !self.draft.is_lone_leaf(other))
        {
            return 0.0;
        }
        // Away from the image's edge, the colours round a cell tell whether a leaf fits there.
        let may_start = |cell, region| self.draft.footprint(cell, region).is_some();
        if (self.grid.has_on_edge(from_cell) || self.grid.has_on_edge(to_cell))
            && !(may_start(to_cell, leaf) && (!is_swap || may_start(from_cell, other)))
        {
            return 0.0;
        }
        if is_swap {
            return self.swap(zone, [from, to]);
        }
        let beside = zone.nodes[to as usize]
            .neighbours
            .iter()
            .position(|&other| other == from);
        let mut target = zone.nodes[to as usize];
        target.ring ^= beside.map_or(0, |bit| 1 << bit);
        if !target.is_apart_from(is_diagonal) {
            return 0.0;
        }

        let mut gain = self.worth(zone, to, leaf, is_diagonal)
            - self.worth(zone, to, parent, !is_diagonal)
            + (self.worth(zone, from, parent, !is_diagonal)
                - self.worth(zone, from, leaf, is_diagonal));
        gain += self.demand_gain_of([(from_cell, parent), (to_cell, leaf)]);
        if !accepts(gain, temperature, &mut self.rng) {
            return 0.0;
        }
        zone.flip(from, parent, &mut self.draft);
        zone.flip(to, leaf, &mut self.draft);
        gain
    }

    /// Offers two one-cell leaves of one parent each other's places. Returns what they gained.
    fn swap(&mut self, zone: &mut Zone, places: [u32; 2]) -> f32 {
        let [a, b] = places.map(|place| &zone.nodes[place as usize]);
        let writes = [(a.cell, b.held), (b.cell, a.held)];
        let is_diagonal = a.is_diagonal;
        let mut gain = self.demand_gain_of(writes);
        for (place, (_, region)) in places.into_iter().zip(writes) {
            let held = zone.nodes[place as usize].held;
            gain -= self.worth(zone, place, held, is_diagonal);
            gain += self.worth(zone, place, region, is_diagonal);
        }
        // A swap changes no colour, so heat would only shuffle the names.
        if gain <= ROUNDING {
            return 0.0;
        }
        for (place, (cell, region)) in places.into_iter().zip(writes) {
            zone.nodes[place as usize].held = region;
            self.draft.write(cell, region);
        }
        gain
    }

    /// Puts back each part of the zone that has not gained. Moves that are not connected through
    /// members cannot depend on each other, unless they meet one demand, so each part can be put
    /// back by itself.
    fn restore_the_worse(&mut self, zone: &Zone) {
        let radius = self
            .problem
            .demands
            .as_ref()
            .map_or(0, |demands| demands.radius);
        let apart = radius.saturating_mul(2);
        let mut forest = Forest::default();
        forest.reset(zone.nodes.len());
        for &place in &zone.members {
            let node = &zone.nodes[place as usize];
            // A hop passes through members only, so neighbours alone join all that it can.
            for other in node.neighbours {
                if other < place && zone.nodes[other as usize].is_member {
                    forest.join(place, other);
                }
            }
            if apart > MOST_APART {
                forest.join(place, zone.members[0]);
            } else if apart > 1 {
                let near = Rect::at(node.cell).grown(apart, self.grid).cells();
                for other in near.filter_map(|other| zone.member_at(other)) {
                    forest.join(place, other);
                }
            }
        }
        let parts = forest.number();

        let mut gains = vec![0.0; zone.nodes.len()];
        for (node, &part) in zone.nodes.iter().zip(parts) {
            gains[part as usize] += f64::from(node.gain);
        }
        for (node, &part) in zone.nodes.iter().zip(parts) {
            if node.held != node.start && gains[part as usize] <= 0.0 {
                self.draft.write(node.cell, node.start);
            }
        }
    }
}

//! Polishing by simulated annealing, with moves that keep the topology: simple flips, and hops of
//! leaves that have one cell.

use fastrand::Rng;
use toposhrink_encodings::{Cell, Forest, Rect, RegionId};

use super::draft::Draft;
use super::invariant;
use super::merit::Merit;
use super::zone::{CachedMerit, Zone};
use crate::base::heat::accepts;
use crate::base::tuning::anneal::{FINAL_HEAT, HOP, MOST_APART, QUENCH_SWEEPS, ROUNDING};
use crate::base::tuning::repair_price;

pub(super) struct Cooling<'a> {
    /// The cells round each seed that may change.
    pub margin: i32,
    /// The first temperature, in units of merit. It falls evenly.
    pub heat: f32,
    pub work: u64,
    pub most_sweeps: u64,
    /// What a cell of each region is worth besides its merit. Empty for none.
    pub pressure: &'a [f32],
}

/// Anneals round `seeds`, and beyond wherever that is an improvement. No separate part of the zone
/// ends worse than it began, unless there is pressure.
pub(super) fn anneal(
    draft: &mut Draft,
    merit: &mut Merit,
    rng: &mut Rng,
    seeds: &[Cell],
    cooling: &Cooling,
) {
    if seeds.is_empty() {
        return;
    }
    let mut annealer = Annealer {
        zone: Zone::new(draft.grid),
        draft,
        merit,
        rng,
        pressure: cooling.pressure,
    };
    for &seed in seeds {
        annealer.admit(seed, cooling.margin);
    }
    // Cold sweeps come first too, so that a part is never put back to a state that they mend.
    annealer.quench();
    annealer.zone.journal(annealer.draft);
    annealer.cool(cooling);
    annealer.quench();
    // Pressure is meant to cost merit, so what it loses is not put back.
    if cooling.pressure.is_empty() {
        annealer.revert_losses();
    }
    annealer.zone.journal(annealer.draft);
    draft.commit();
    invariant::debug_assert(draft, "annealing");
}

struct Annealer<'r, 'd, 's, 'a> {
    zone: Zone,
    draft: &'r mut Draft<'d>,
    merit: &'r mut Merit<'s, 'a>,
    rng: &'r mut Rng,
    pressure: &'r [f32],
}

impl Annealer<'_, '_, '_, '_> {
    /// Sweeps at a temperature that falls with the sweeps or with the work, whichever ends first.
    fn cool(&mut self, cooling: &Cooling) {
        let work_before = self.draft.work;
        for sweep in 0..cooling.most_sweeps {
            let by_sweeps = sweep as f32 / cooling.most_sweeps as f32;
            let by_work = (self.draft.work - work_before) as f32 / cooling.work as f32;
            let progress = by_sweeps.max(by_work);
            if progress >= 1.0 || self.draft.stop.is_due() {
                break;
            }
            let temperature = FINAL_HEAT + (cooling.heat - FINAL_HEAT) * (1.0 - progress);
            self.sweep(temperature);
        }
    }

    /// Adds the cells within `margin` of `centre` to the zone.
    fn admit(&mut self, centre: Cell, margin: i32) {
        for cell in Rect::at(centre).grown(margin, self.draft.grid).cells() {
            if self.zone.member_at(cell).is_none() {
                // The node has them by connectivity, and the merit by colour.
                let diagonal = self.draft.tree.foreground_diagonal;
                let overlaps = [!diagonal, diagonal].map(|colour| self.merit.overlap(cell, colour));
                self.zone.admit(cell, overlaps, self.draft);
                self.draft.work += repair_price::MERIT;
            }
        }
    }

    /// Sweeps at zero temperature until nothing improves.
    fn quench(&mut self) {
        for _ in 0..QUENCH_SWEEPS {
            if self.draft.stop.is_due() || !self.sweep(0.0) {
                break;
            }
        }
    }

    /// Offers every cell one move. Says whether any move was an improvement.
    fn sweep(&mut self, temperature: f32) -> bool {
        let mut has_improved = false;
        // The zone may grow on the way.
        let mut next = 0;
        while let Some(&place) = self.zone.members.get(next) {
            let node = &self.zone.nodes[place as usize];
            let gain = match self.zone.simple_flip(place) {
                Some(region) => self.flip(place, region, temperature),
                None if node.is_apart_from(node.is_diagonal)
                    && self.draft.is_lone_leaf(node.held) =>
                {
                    self.hop(place, temperature)
                }
                None => 0.0,
            };
            if gain != 0.0 {
                self.zone.nodes[place as usize].gain += gain;
                has_improved |= gain > ROUNDING;
            }
            next += 1;
        }
        self.draft.work += repair_price::MOVE * self.zone.members.len() as u64;
        has_improved
    }

    /// Offers a member its simple flip to `region`. Returns what it gained.
    #[inline]
    fn flip(&mut self, place: u32, region: RegionId, temperature: f32) -> f32 {
        let node = &self.zone.nodes[place as usize];
        let cell = node.cell;
        let held = node.held;
        let is_diagonal = node.is_diagonal;
        let pressure_of =
            |region: RegionId| self.pressure.get(region.index()).copied().unwrap_or(0.0);
        let gain = self.worth(place, region, !is_diagonal) - self.worth(place, held, is_diagonal)
            + (pressure_of(region) - pressure_of(held))
            + self.merit.demand_gain(self.draft, cell, held, region);
        self.draft.work += repair_price::WEIGHED;
        if !accepts(gain, temperature, self.rng) {
            return 0.0;
        }
        self.zone.flip(place, region, self.draft);
        // A sure gain may open up another next door.
        if temperature == 0.0 {
            self.admit(cell, 1);
        }
        gain
    }

    /// The merit at a member of `region`, whose colour `is_diagonal` or not.
    #[inline]
    fn worth(&mut self, place: u32, region: RegionId, is_diagonal: bool) -> f32 {
        let node = &mut self.zone.nodes[place as usize];
        let cached = &mut node.merits[usize::from(is_diagonal)];
        // A cell mostly flips between the same two regions, so one entry for each colour serves.
        if cached.region != region {
            let merit =
                node.overlaps[usize::from(is_diagonal)] + self.merit.of_place(node.cell, region);
            *cached = CachedMerit { region, merit };
            self.draft.work += repair_price::PLACE;
        }
        cached.merit
    }

    /// Offers the one-cell leaf at `from` a random place nearby, or to change places with its like
    /// there. Returns what it gained.
    fn hop(&mut self, from: u32, temperature: f32) -> f32 {
        let mut to = from;
        // One random number has three bits for the direction of each step.
        let turns = self.rng.u32(..);
        for step in 0..HOP {
            to = self.zone.nodes[to as usize].neighbours[(turns >> (3 * step)) as usize % 8];
            if !self.zone.nodes[to as usize].is_member {
                return 0.0;
            }
        }
        let [source, target] = [from, to].map(|place| &self.zone.nodes[place as usize]);
        let [from_cell, to_cell] = [source.cell, target.cell];
        let [leaf, other] = [source.held, target.held];
        let is_diagonal = source.is_diagonal;
        let Draft { rooting, grid, .. } = *self.draft;
        let parent = rooting.parent(leaf);
        let is_swap = other != parent;
        let is_like = || rooting.parent(other) == parent && self.draft.is_lone_leaf(other);
        if is_swap && (other == leaf || !is_like()) {
            return 0.0;
        }
        // Away from the image's edge, the colours round a cell tell whether a leaf fits there.
        let may_start = |cell, region| self.draft.footprint(cell, region).is_some();
        if (grid.has_on_edge(from_cell) || grid.has_on_edge(to_cell))
            && !(may_start(to_cell, leaf) && (!is_swap || may_start(from_cell, other)))
        {
            return 0.0;
        }
        if is_swap {
            return self.swap([from, to]);
        }
        // The leaf will have left, so it does not count among the target's neighbours.
        let mut target = *target;
        let beside = target.neighbours.iter().position(|&other| other == from);
        target.ring ^= beside.map_or(0, |bit| 1 << bit);
        if !target.is_apart_from(is_diagonal) {
            return 0.0;
        }

        let mut gain = self.worth(to, leaf, is_diagonal) - self.worth(to, parent, !is_diagonal)
            + (self.worth(from, parent, !is_diagonal) - self.worth(from, leaf, is_diagonal));
        let writes = [(from_cell, parent), (to_cell, leaf)];
        gain += self.merit.demand_gain_of(self.draft, writes);
        if !accepts(gain, temperature, self.rng) {
            return 0.0;
        }
        self.zone.flip(from, parent, self.draft);
        self.zone.flip(to, leaf, self.draft);
        gain
    }

    /// Offers two one-cell leaves of one parent each other's places. Returns what they gained.
    fn swap(&mut self, places: [u32; 2]) -> f32 {
        let [a, b] = places.map(|place| &self.zone.nodes[place as usize]);
        let writes = [(a.cell, b.held), (b.cell, a.held)];
        let is_diagonal = a.is_diagonal;
        let mut gain = self.merit.demand_gain_of(self.draft, writes);
        for (place, (_, region)) in places.into_iter().zip(writes) {
            let held = self.zone.nodes[place as usize].held;
            gain -= self.worth(place, held, is_diagonal);
            gain += self.worth(place, region, is_diagonal);
        }
        // A swap changes no colour, so heat would only shuffle the names.
        if gain <= ROUNDING {
            return 0.0;
        }
        for (place, (cell, region)) in places.into_iter().zip(writes) {
            self.zone.nodes[place as usize].held = region;
            self.draft.write(cell, region);
        }
        gain
    }

    /// Puts back each part of the zone that has not gained. Moves that are not connected through
    /// members cannot depend on each other, unless they meet one demand, so each part can be put
    /// back by itself.
    fn revert_losses(&mut self) {
        let zone = &self.zone;
        let demands = self.draft.problem.demands.as_ref();
        let apart = demands.map_or(0, |demands| demands.radius.saturating_mul(2));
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
            // Two cells can meet one demand if they are within twice its radius.
            if apart > MOST_APART {
                forest.join(place, zone.members[0]);
            } else if apart > 1 {
                let near = Rect::at(node.cell).grown(apart, self.draft.grid).cells();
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

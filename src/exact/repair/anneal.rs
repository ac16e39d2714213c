//! Polishing by simulated annealing, with moves that keep the topology: simple flips, and hops of
//! leaves that have one cell.

use toposhrink_encodings::{Cell, Forest, Rect, RegionId, Tiles};

use super::Repair;

/// How far a lone leaf may hop.
const HOP: i32 = 2;
/// The work of visiting one cell.
const VISIT: u64 = 45;
/// The work of weighing one region at one cell afresh.
const LOOKUP: u64 = 120;

/// The cells that annealing may change, each with the region that it held at the start.
struct Zone {
    cells: Vec<(Cell, RegionId)>,
    /// One more than each cell's place in `cells`.
    places: Tiles,
    /// For each cell, the last two regions weighed there and their merits.
    weighed: Vec<[(RegionId, f32); 2]>,
}

pub(super) struct Schedule<'a> {
    /// The first temperature, in units of merit. It falls evenly to zero.
    pub heat: f32,
    pub work: u64,
    pub most_sweeps: u64,
    /// What a cell of each region is worth besides its merit. Empty for none.
    pub pressure: &'a [f32],
}

impl Repair<'_, '_> {
    fn admit(&self, zone: &mut Zone, centre: Cell, margin: i32) {
        for cell in Rect::at(centre).grown(margin, self.canvas.grid).cells() {
            if zone.places.get(cell) == 0 {
                zone.cells.push((cell, self.canvas.get(cell)));
                zone.places.set(cell, zone.cells.len() as u32);
                zone.weighed.push([(RegionId::VOID, 0.0); 2]);
            }
        }
    }

    /// Anneals round `seeds`, and beyond wherever that is an improvement. No separate part of the
    /// zone ends worse than it began, unless there is pressure.
    pub(super) fn anneal(&mut self, seeds: &[Cell], schedule: &Schedule) {
        let mut zone = Zone {
            cells: Vec::new(),
            places: Tiles::new(self.canvas.grid, 0),
            weighed: Vec::new(),
        };
        for &seed in seeds.iter() {
            self.admit(&mut zone, seed, 2);
        }
        let sweeps = schedule.most_sweeps;
        // Cold sweeps come first too, so that a part is never put back to a state that they would
        // mend.
        self.quench(&mut zone, schedule.pressure);
        for (cell, start) in &mut zone.cells {
            self.canvas
                .note(*cell, std::mem::replace(start, self.canvas.get(*cell)));
        }
        let start = self.work;
        for sweep in 0..sweeps {
            let done = f32::max(
                sweep as f32 / sweeps as f32,
                (self.work - start) as f32 / schedule.work as f32,
            );
            if done >= 1.0 || self.stop.is_due() {
                break;
            }
            self.sweep(&mut zone, schedule.heat * (1.0 - done), schedule.pressure);
        }
        self.quench(&mut zone, schedule.pressure);
        if schedule.pressure.is_empty() {
            self.restore_the_worse(&zone);
        }
        for &(cell, start) in zone.cells.iter() {
            self.canvas.note(cell, start);
        }
        self.canvas.commit();
    }

    fn quench(&mut self, zone: &mut Zone, pressure: &[f32]) {
        const MOST_SWEEPS: usize = 50;
        for _ in 0..MOST_SWEEPS {
            if self.stop.is_due() || !self.sweep(zone, 0.0, pressure) {
                break;
            }
        }
    }

    /// Offers every cell one move. Says whether any move was an improvement.
    fn sweep(&mut self, zone: &mut Zone, temperature: f32, pressure: &[f32]) -> bool {
        let mut improved = false;
        let mut next = 0;
        let pressure = |region: RegionId| pressure.get(region.index()).copied().unwrap_or(0.0);
        while let Some(&(cell, _)) = zone.cells.get(next) {
            next += 1;
            let held = self.canvas.get(cell);
            if let Some(region) = self.canvas.flip(cell) {
                let weighed = &mut zone.weighed[next - 1];
                let mut merit = |region: RegionId| {
                    // The two regions of a flip differ in colour, so each colour keeps its own.
                    let last = &mut weighed[usize::from(self.canvas.tree.is_foreground(region))];
                    if last.0 != region {
                        *last = (region, self.merit.of(cell, region));
                        self.work += LOOKUP;
                    }
                    last.1 + pressure(region)
                };
                let gain = merit(region) - merit(held);
                if self.accepts(gain, temperature) {
                    self.canvas.write(cell, region);
                    improved |= gain > 0.0;
                    if gain > 0.0 && temperature == 0.0 {
                        self.admit(zone, cell, 1);
                    }
                }
            } else if self.canvas.is_lone_leaf(held) {
                improved |= self.hop(zone, cell, temperature);
            }
        }
        self.work += VISIT * zone.cells.len() as u64;
        improved
    }

    /// The heat-bath rule, which unlike Metropolis's does not flip a tie in every sweep.
    fn accepts(&mut self, gain: f32, temperature: f32) -> bool {
        if gain.abs() >= 8.0 * temperature {
            return gain > 0.0;
        }
        // (1 + x/16)^16 stands in for e^x, whose last bits would vary between platforms.
        let odds = (0..4).fold(1.0 + gain / temperature / 16.0, |odds, _| odds * odds);
        self.rng.f32() * (1.0 + odds) < odds
    }

    fn hop(&mut self, zone: &Zone, from: Cell, temperature: f32) -> bool {
        let to = Cell {
            x: from.x + self.rng.i32(-HOP..=HOP),
            y: from.y + self.rng.i32(-HOP..=HOP),
        };
        let leaf = self.canvas.get(from);
        let parent = self.canvas.rooting.parent(leaf);
        let free = |cell: Cell| cell == from || self.canvas.get(cell) == parent;
        if to == from
            || !self
                .canvas
                .cradle(to, leaf)
                .is_some_and(|mut cradle| cradle.all(free))
            || zone.places.get(to) == 0
        {
            return false;
        }
        self.work += 4 * LOOKUP;
        let gain = self.merit.of(to, leaf) - self.merit.of(to, parent)
            + self.merit.of(from, parent)
            - self.merit.of(from, leaf);
        let accepted = self.accepts(gain, temperature);
        if accepted {
            self.canvas.write(from, parent);
            self.canvas.write(to, leaf);
        }
        accepted && gain > 1e-4
    }

    /// Moves in parts of the zone more than a hop apart cannot depend on each other, so each part
    /// can be put back by itself.
    fn restore_the_worse(&mut self, zone: &Zone) {
        let mut parts = Forest::default();
        parts.reset(zone.cells.len());
        for (place, &(cell, _)) in (0..).zip(&zone.cells) {
            for other in Rect::at(cell)
                .grown(HOP, self.canvas.grid)
                .cells()
                .take_while(|&other| other < cell)
            {
                zone.places
                    .get(other)
                    .checked_sub(1)
                    .map(|other| parts.join(place, other));
            }
        }
        let parts = parts.number();
        let mut gains = vec![0.0; zone.cells.len()];
        for (&(cell, start), &part) in zone.cells.iter().zip(parts) {
            if self.canvas.get(cell) != start {
                gains[part as usize] +=
                    self.merit.of(cell, self.canvas.get(cell)) - self.merit.of(cell, start);
            }
        }
        for (&(cell, start), _) in zone
            .cells
            .iter()
            .zip(parts)
            .filter(|&(_, &part)| gains[part as usize] <= 0.0)
        {
            self.canvas.write(cell, start);
        }
    }
}

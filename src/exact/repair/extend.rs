//! Repair under `within`: what a cell is worth for the demands that it meets, and growing walls and
//! branches back to the demands that are unmet.
//!
//! A wall's blocks lie side by side, so some unmet demand is always one cell beyond its tip. Growth
//! therefore needs no search for a path.

use rustc_hash::FxHashSet;
use toposhrink_encodings::lazy::Demand;
use toposhrink_encodings::{Cell, Rect, RegionId};

use super::anneal::Schedule;
use super::draft::Draft;
use super::repairer::Repairer;
use super::room::Eviction;
use crate::base::tuning::repair_price;
use crate::base::tuning::within::{
    APPROACH, OF_A_SPECK, OF_A_WALL, RESTORING_DIVISOR, RESTORING_HEAT, RESTORING_MARGIN,
    RESTORING_SWEEPS, RESTORINGS,
};

/// The bits that the demands have for the cells of [`Cell::around`].
const BITS_AROUND: [u32; 8] = [10, 11, 14, 17, 16, 15, 12, 9];

impl Repairer<'_, '_> {
    /// What `cell` gains in demands met by going `from` one region `to` another.
    #[inline]
    pub(super) fn demand_gain(&mut self, cell: Cell, from: RegionId, to: RegionId) -> f32 {
        if !self.heeds_demands {
            return 0.0;
        }
        self.sole_demands(cell, to) - self.sole_demands(cell, from)
    }

    /// The same for giving two cells other regions. Changes nothing.
    #[inline]
    pub(super) fn demand_gain_of(&mut self, writes: [(Cell, RegionId); 2]) -> f32 {
        if !self.heeds_demands {
            return 0.0;
        }
        let [(first, region), (second, other)] = writes;
        let old = self.draft.get(first);
        let mut gain = self.demand_gain(first, old, region);
        self.draft.write(first, region);
        gain += self.demand_gain(second, self.draft.get(second), other);
        self.draft.write(first, old);
        gain
    }

    /// The merit of the demands for `region` that no cell but `cell` meets.
    fn sole_demands(&mut self, cell: Cell, region: RegionId) -> f32 {
        let Some(demands) = &self.problem.demands else {
            return 0.0;
        };
        let is_compact = self.problem.is_compact(region);
        if is_compact
            && !self
                .problem
                .cells_near(region, (0, 0))
                .grown(demands.radius, self.grid)
                .contains(cell)
        {
            return 0.0;
        }
        let mut neighbours = 0;
        for (other, bit) in self.draft.around(cell).into_iter().zip(BITS_AROUND) {
            neighbours |= u32::from(other == region.0) << bit;
        }
        let looks = std::cell::Cell::new(0);
        let is_met_elsewhere = |[x, y, _]: [i32; 3]| {
            let demand = Demand {
                block: Cell { x, y },
                region,
                radius: demands.radius,
            };
            let meets = |other| {
                looks.set(looks.get() + 1);
                other != cell && self.draft.get(other) == region
            };
            demand.is_met_by_ring(self.tree, self.grid)
                || demand.window(self.grid).cells().any(meets)
        };
        let count = demands.count_sole([cell.x, cell.y, 0], region.0, neighbours, is_met_elsewhere);
        self.work += repair_price::DEMANDS * demands.radius.max(1) as u64
            + repair_price::CELL_READ * looks.get();
        let weight = if is_compact { OF_A_SPECK } else { OF_A_WALL };
        weight * count as f32
    }

    /// Grows back what making room has taken of the walls. Specks that are in the way are placed
    /// anew, with `work` for squeezing, unless some then find no room.
    pub(super) fn restore_walls(&mut self, work: u64) {
        if self.problem.demands.is_none() || !self.missing().is_empty() {
            return;
        }
        self.extend_all(Eviction::Forbidden);
        for _ in 0..RESTORINGS {
            // Heat moves the large neighbours that no push of a cell or two can.
            let seeds: Vec<Cell> = self
                .bare_demands()
                .iter()
                .map(|demand| demand.block)
                .collect();
            let schedule = Schedule {
                margin: RESTORING_MARGIN,
                heat: RESTORING_HEAT,
                work: work / RESTORING_DIVISOR,
                most_sweeps: RESTORING_SWEEPS,
                pressure: &[],
            };
            self.anneal(&seeds, &schedule);
            if !self.evict_for_walls(work / RESTORING_DIVISOR) {
                return;
            }
        }
    }

    /// Grows walls to their bare demands through the specks, and places those again. Returns
    /// `false`, with nothing changed, unless all find room and fewer demands are then bare.
    fn evict_for_walls(&mut self, work: u64) -> bool {
        let bare = self.bare_demands();
        if bare.is_empty() {
            return false;
        }
        // What lies between a wall's tip and a bare stretch must be grown too.
        let mut near_bare = FxHashSet::default();
        for demand in &bare {
            let cells = Rect::at(demand.block).grown(APPROACH, self.grid).cells();
            near_bare.extend(cells.map(|cell| (cell, demand.region)));
        }
        let before = self.draft.runs.clone();
        let mut unmet = self.problem.unmet(&before);
        unmet.retain(|demand| near_bare.contains(&(demand.block, demand.region)));

        self.extend_to(unmet, Eviction::Allowed);
        self.place_all();
        self.draft.commit();
        self.squeeze(work);
        self.extend_all(Eviction::Forbidden);
        let has_helped = self.missing().is_empty() && self.bare_demands().len() < bare.len();
        if !has_helped {
            self.draft = Draft::new(self.tree, self.rooting, self.grid, before);
        }
        has_helped
    }

    /// The unmet demands for walls where not even a speck of that colour stands in.
    fn bare_demands(&self) -> Vec<Demand> {
        let is_foreground = |region| self.tree.is_foreground(region);
        let mut unmet = self.problem.unmet(&self.draft.runs);
        unmet.retain(|demand| {
            let mut held = demand
                .window(self.grid)
                .cells()
                .map(|cell| self.draft.get(cell));
            self.problem.is_wall(demand.region)
                && held.all(|other| is_foreground(other) != is_foreground(demand.region))
        });
        unmet
    }

    /// Grows regions towards their unmet demands, for as long as that gains.
    pub(super) fn extend_all(&mut self, eviction: Eviction) {
        if self.problem.demands.is_none() {
            return;
        }
        self.draft.commit();
        self.extend_to(self.problem.unmet(&self.draft.runs), eviction);
    }

    /// The same for some demands.
    fn extend_to(&mut self, mut unmet: Vec<Demand>, eviction: Eviction) {
        unmet.retain(|demand| self.draft.count(demand.region) > 0);
        // Each sweep runs against the one before, so a straight wall is back after two.
        let mut has_grown = true;
        while has_grown && !self.stop.is_due() {
            has_grown = false;
            unmet.reverse();
            unmet.retain(|&demand| {
                let window = demand.window(self.grid);
                if window
                    .cells()
                    .any(|cell| self.draft.get(cell) == demand.region)
                {
                    return false;
                }
                let is_met = self.extend(window, demand.region, eviction);
                has_grown |= is_met;
                !is_met
            });
        }
        self.draft.commit();
        self.debug_assert_invariant("extending");
    }

    /// Gives `region` the best cell of `window` that lies beside it, if that is a gain.
    fn extend(&mut self, window: Rect, region: RegionId, eviction: Eviction) -> bool {
        let mut best: Option<(f32, Cell)> = None;
        for cell in window.cells().filter(|&cell| window.has_on_edge(cell)) {
            self.work += repair_price::CLEARANCE;
            if cell
                .around()
                .iter()
                .all(|&other| self.draft.get(other) != region)
            {
                continue;
            }
            let mark = self.draft.mark();
            if self.grow(cell, region, eviction)
                && let Some(cost) = self.undo_and_cost(mark)
                && cost < best.map_or(0.0, |(least, _)| least)
            {
                best = Some((cost, cell));
            }
        }
        best.is_some_and(|(_, cell)| self.grow(cell, region, eviction))
    }
}

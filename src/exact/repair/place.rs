//! Giving each missing region a cell: the cheapest near its home where room can be made.
//!
//! This is how dense specks are placed, which for a SAT solver is a pigeonhole problem.

use rustc_hash::{FxHashMap, FxHashSet};
use toposhrink_encodings::{Cell, Rect, RegionId, Tiles};

use super::draft::Edit;
use super::repairer::Repairer;
use crate::base::tuning::repair_price;
use crate::base::tuning::room::{
    BEYOND, CLEARING_RADIUS, EVICTION, LARGE_DIVISOR, MOST_TRIED, PATCH,
};

/// Where there was no room.
struct Blocked {
    /// For each cell, a region for whose children no room could be made there.
    cells: Tiles,
    /// By parent, need of the edge and patch of homes, how far away the last place was found.
    radii: FxHashMap<(RegionId, bool, Cell), i32>,
}

impl Blocked {
    fn new(grid: Rect) -> Self {
        Self {
            cells: Tiles::new(grid, RegionId::VOID.0),
            radii: FxHashMap::default(),
        }
    }

    fn contains(&self, cell: Cell, parent: RegionId) -> bool {
        self.cells.get(cell) == parent.0
    }

    fn insert(&mut self, cell: Cell, parent: RegionId) {
        self.cells.set(cell, parent.0);
    }
}

impl Repairer<'_, '_> {
    /// Places every region that it can.
    pub(super) fn place_all(&mut self) {
        let mut blocked = Blocked::new(self.grid);
        // Parents with no room left anywhere: on the edge, or at all.
        let mut full = FxHashSet::default();
        // Placing a region makes its children missing, and may evict others.
        let mut has_placed = true;
        while has_placed {
            has_placed = false;
            for region in self.missing() {
                let room = (self.rooting.parent(region), self.tree.needs_edge(region));
                if full.contains(&room) || self.stop.is_due() {
                    continue;
                }
                let place = self
                    .find_clearing(region)
                    .or_else(|| self.find_place(region, &mut blocked));
                if let Some(cell) = place {
                    has_placed |= self.insert(cell, region);
                    self.places.insert(region, cell);
                } else if self.merit.is_unlimited() {
                    // With no limit on the reach, the search has been everywhere.
                    full.insert(room);
                }
            }
        }
        self.debug_assert_invariant("placing");
    }

    /// The nearest cell with the free space round it that `region` has been found to need, or
    /// failing that with as much as there is, if that is more than its bare footprint.
    fn find_clearing(&mut self, region: RegionId) -> Option<Cell> {
        let wanted = *self.clearances.get(&region)?;
        let home = self.problem.home(region);
        let grid = self.grid;
        let mut best = None;
        let mut widest = 1;
        for cell in (0..CLEARING_RADIUS).flat_map(|radius| square(home, radius, grid)) {
            self.work += repair_price::CLEARANCE;
            if let Some(clearance) = self.clearance(cell, region, wanted)
                && clearance > widest
                && self.draft.footprint(cell, region).is_some()
            {
                best = Some(cell);
                widest = clearance;
                if clearance == wanted {
                    break;
                }
            }
        }
        best
    }

    /// The radius, up to `most`, within which all round `cell` is the parent of `region`.
    fn clearance(&self, cell: Cell, region: RegionId, most: i32) -> Option<i32> {
        let parent = self.rooting.parent(region);
        let corner = self.grid.max;
        let from_edge = cell
            .x
            .min(cell.y)
            .min(corner.x - cell.x)
            .min(corner.y - cell.y);
        let is_free = |&radius: &i32| {
            // The edge hems a region in too, unless it belongs there.
            let fits = radius <= from_edge + 1 || self.tree.needs_edge(region);
            fits && square(cell, radius, self.grid).all(|cell| self.draft.get(cell) == parent)
        };
        (0..=most).take_while(is_free).last()
    }

    /// Searches ever larger squares round the home of `region`, to a little beyond the first place.
    fn find_place(&mut self, region: RegionId, blocked: &mut Blocked) -> Option<Cell> {
        let parent = self.rooting.parent(region);
        // A parent that has moved takes its children along.
        let home = self
            .places
            .get(&parent)
            .copied()
            .unwrap_or_else(|| self.problem.home(region));
        let allowed = self.problem.cells_near(region, self.merit.furthest());
        let mut unseen = self.draft.count(parent) - u64::from(parent == self.tree.ring());
        let mut best: Option<(f32, Cell)> = None;
        let mut last_radius = i32::MAX;

        let mut tried = 0;
        // Neighbours in a crowd look through the same full ground, so each starts where the last
        // ended.
        let patch = (
            parent,
            self.tree.needs_edge(region),
            Cell {
                x: home.x / PATCH,
                y: home.y / PATCH,
            },
        );
        // To skip cells is to give up counting them, which only a large parent can afford.
        let cells = self.problem.grid.width() as u64 * self.problem.grid.height() as u64;
        let may_skip = self.merit.is_unlimited() && unseen >= cells / LARGE_DIVISOR;
        let full = blocked.radii.get(&patch).filter(|_| may_skip);
        for radius in full.map_or(0, |&full| (full - PATCH).max(0)).. {
            let has_seen_all = radius > 0 && Rect::at(home).grown(radius - 1, allowed) == allowed;
            if radius > last_radius || unseen == 0 || has_seen_all {
                break;
            }
            for cell in square(home, radius, allowed) {
                self.work += repair_price::CELL_READ;
                if self.draft.get(cell) != parent {
                    continue;
                }
                unseen -= 1;
                let Some(cost) = self.cost_of_placing(cell, region, blocked) else {
                    continue;
                };
                if best.is_none_or(|(least, _)| cost < least) {
                    best = Some((cost, cell));
                }
                last_radius = last_radius.min(radius + BEYOND);
                blocked.radii.insert(patch, last_radius - BEYOND);
                tried += 1;
                if tried == MOST_TRIED {
                    return best.map(|(_, cell)| cell);
                }
            }
        }
        best.map(|(_, cell)| cell)
    }

    /// The merit that starting `region` at `cell` would lose, if that can be done. Changes nothing.
    fn cost_of_placing(
        &mut self,
        cell: Cell,
        region: RegionId,
        blocked: &mut Blocked,
    ) -> Option<f32> {
        let parent = self.rooting.parent(region);
        if blocked.contains(cell, parent) || self.draft.footprint(cell, region).is_none() {
            return None;
        }
        let mark = self.draft.mark();
        if !self.insert(cell, region) {
            blocked.insert(cell, parent);
            return None;
        }
        self.undo_and_cost(mark)
    }

    /// Undoes the edits since `mark`, and returns the merit that they had lost, unless one of them
    /// was beyond any reach allowed.
    pub(super) fn undo_and_cost(&mut self, mark: usize) -> Option<f32> {
        let is_permitted = |edit: &Edit| self.merit.permits(edit.cell, self.draft.get(edit.cell));
        if !self.draft.journal[mark..].iter().all(is_permitted) {
            self.draft.undo(mark);
            return None;
        }

        let mut cost = 0.0;
        for step in (mark..self.draft.mark()).rev() {
            let Edit { cell, old } = self.draft.journal[step];
            let new = self.draft.get(cell);
            cost += self.merit.loss(cell, old, new) - self.demand_gain(cell, old, new);
            self.draft.undo(step);
            if self.draft.count(old) == 1 {
                cost += EVICTION;
            }
        }
        Some(cost)
    }
}

/// The cells of `grid` at Chebyshev distance `radius` from `centre`.
fn square(centre: Cell, radius: i32, grid: Rect) -> impl Iterator<Item = Cell> {
    let bounds = Rect::at(centre).grown(radius, grid);
    (bounds.min.y..=bounds.max.y).flat_map(move |y| {
        // The top and bottom rows are whole. The others have only their two ends.
        let columns = if (y - centre.y).abs() == radius {
            (bounds.min.x..=bounds.max.x).step_by(1)
        } else {
            (centre.x - radius..=centre.x + radius).step_by(2 * radius as usize)
        };
        columns
            .map(move |x| Cell { x, y })
            .filter(move |&cell| grid.contains(cell))
    })
}

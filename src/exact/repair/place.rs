//! Giving each missing region a cell: the cheapest near its home where room can be made.
//!
//! This is how dense specks are placed, which for a SAT solver is a pigeonhole problem.

use rustc_hash::{FxHashMap, FxHashSet};
use toposhrink_encodings::{Cell, Rect, RegionId, Tiles};

use super::draft::Draft;
use super::invariant;
use super::merit::Merit;
use super::room::insert;
use crate::base::tuning::repair_price;
use crate::base::tuning::room::{BEYOND, CLEARING_RADIUS, LARGE_DIVISOR, MOST_TRIED, PATCH};

/// Where there was no room.
struct Blocked {
    /// For each cell, a region for whose children no room could be made there.
    cells: Tiles,
    /// By parent, need of the edge and patch of homes, how far away the last place was found.
    radii: FxHashMap<(RegionId, bool, Cell), i32>,
}

/// What placing remembers from one time to the next.
#[derive(Default)]
pub(super) struct Placer {
    /// For regions that were hemmed in, the cells of free space to seek round their next place.
    clearances: FxHashMap<RegionId, i32>,
    /// Where regions were last placed.
    places: FxHashMap<RegionId, Cell>,
}

impl Placer {
    /// Asks for one more cell of free space round the next place of `region`, counting from `side`.
    pub fn raise_clearance(&mut self, region: RegionId, side: i32) {
        *self.clearances.entry(region).or_insert(side) += 1;
    }

    /// Places every region that it can.
    pub fn place_all(&mut self, draft: &mut Draft, merit: &mut Merit) {
        let mut blocked = Blocked {
            cells: Tiles::new(draft.grid, RegionId::VOID.0),
            radii: FxHashMap::default(),
        };
        // Parents with no room left anywhere: on the edge, or at all.
        let mut full = FxHashSet::default();
        // Placing a region makes its children missing, and may evict others.
        let mut has_placed = true;
        while has_placed {
            has_placed = false;
            for region in draft.missing() {
                let room = (draft.rooting.parent(region), draft.tree.needs_edge(region));
                if full.contains(&room) || draft.stop.is_due() {
                    continue;
                }
                let wanted = self.clearances.get(&region);
                let clearing = wanted.and_then(|&wanted| find_clearing(draft, region, wanted));
                let place = clearing.or_else(|| {
                    // A parent that has moved takes its children along.
                    let moved = self.places.get(&room.0).copied();
                    let home = moved.unwrap_or_else(|| draft.problem.home(region));
                    find_place(draft, merit, region, home, &mut blocked)
                });
                if let Some(cell) = place {
                    has_placed |= insert(draft, cell, region);
                    self.places.insert(region, cell);
                } else if merit.is_unlimited() {
                    // With no limit on the reach, the search has been everywhere.
                    full.insert(room);
                }
            }
        }
        invariant::debug_assert(draft, "placing");
    }
}

/// The nearest cell with the `wanted` free space round it for `region`, or failing that with as
/// much as there is, if that is more than its bare footprint.
fn find_clearing(draft: &mut Draft, region: RegionId, wanted: i32) -> Option<Cell> {
    let home = draft.problem.home(region);
    let grid = draft.grid;
    let mut best = None;
    let mut widest = 1;
    for cell in (0..CLEARING_RADIUS).flat_map(|radius| square(home, radius, grid)) {
        draft.work += repair_price::CLEARANCE;
        if let Some(clearance) = clearance(draft, cell, region, wanted)
            && clearance > widest
            && draft.footprint(cell, region).is_some()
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
fn clearance(draft: &Draft, cell: Cell, region: RegionId, most: i32) -> Option<i32> {
    let parent = draft.rooting.parent(region);
    let Cell { x, y } = cell;
    let from_edge = x.min(y).min(draft.grid.max.x - x).min(draft.grid.max.y - y);
    let is_free = |&radius: &i32| {
        // The edge hems a region in too, unless it belongs there.
        let fits = radius <= from_edge + 1 || draft.tree.needs_edge(region);
        fits && square(cell, radius, draft.grid).all(|cell| draft.get(cell) == parent)
    };
    (0..=most).take_while(is_free).last()
}

/// Searches ever larger squares round `home`, to a little beyond the first place.
fn find_place(
    draft: &mut Draft,
    merit: &mut Merit,
    region: RegionId,
    home: Cell,
    blocked: &mut Blocked,
) -> Option<Cell> {
    let parent = draft.rooting.parent(region);
    let allowed = draft.problem.cells_near(region, merit.furthest());
    // Once all the parent's cells have been seen, no larger square can hold a place.
    let mut unseen = draft.count(parent) - u64::from(parent == draft.tree.ring());
    let mut best: Option<(f32, Cell)> = None;
    let mut last_radius = i32::MAX;

    let mut tried = 0;
    // Neighbours in a crowd look through the same full ground, so each starts where the last
    // ended.
    let [x, y] = [home.x, home.y].map(|at| at / PATCH);
    let patch = (parent, draft.tree.needs_edge(region), Cell { x, y });
    // To skip cells is to give up counting them, which only a large parent can afford.
    let cells = draft.problem.grid.width() as u64 * draft.problem.grid.height() as u64;
    let may_skip = merit.is_unlimited() && unseen >= cells / LARGE_DIVISOR;
    let full = blocked.radii.get(&patch).filter(|_| may_skip);
    for radius in full.map_or(0, |&full| (full - PATCH).max(0)).. {
        let has_seen_all = radius > 0 && Rect::at(home).grown(radius - 1, allowed) == allowed;
        if radius > last_radius || unseen == 0 || has_seen_all {
            break;
        }
        for cell in square(home, radius, allowed) {
            draft.work += repair_price::CELL_READ;
            if draft.get(cell) != parent {
                continue;
            }
            unseen -= 1;
            let Some(cost) = cost_of_placing(draft, merit, cell, region, blocked) else {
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
    draft: &mut Draft,
    merit: &mut Merit,
    cell: Cell,
    region: RegionId,
    blocked: &mut Blocked,
) -> Option<f32> {
    let parent = draft.rooting.parent(region);
    if blocked.cells.get(cell) == parent.0 || draft.footprint(cell, region).is_none() {
        return None;
    }
    let mark = draft.mark();
    if !insert(draft, cell, region) {
        blocked.cells.set(cell, parent.0);
        return None;
    }
    merit.undo_and_cost(draft, mark)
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

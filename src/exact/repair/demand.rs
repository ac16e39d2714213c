//! The demands of `within` as repair sees them: what a cell is worth for those that it meets, and
//! which are bare.

use toposhrink_encodings::lazy::Demand;
use toposhrink_encodings::{Cell, RegionId};

use super::draft::Draft;
use crate::base::tuning::repair_price;
use crate::base::tuning::within::{OF_COMPACT, OF_TETHERED};

/// The bits that the demands have for the cells of [`Cell::around`].
const BITS_AROUND: [u32; 8] = [10, 11, 14, 17, 16, 15, 12, 9];

/// The merit of the demands for `region` that no cell but `cell` meets.
pub(super) fn sole_demands(draft: &mut Draft, cell: Cell, region: RegionId) -> f32 {
    let problem = draft.problem;
    let Some(demands) = &problem.demands else {
        return 0.0;
    };
    let is_compact = problem.is_compact(region);
    let own = || problem.cells_near(region, (0, 0));
    // A compact region that has been placed far from home meets none of its demands.
    if is_compact && !own().grown(demands.radius, draft.grid).contains(cell) {
        return 0.0;
    }
    let mut neighbours = 0;
    for (other, bit) in draft.around(cell).into_iter().zip(BITS_AROUND) {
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
            other != cell && draft.get(other) == region
        };
        demand.is_met_by_ring(draft.tree, draft.grid)
            || demand.window(draft.grid).cells().any(meets)
    };
    let count = demands.count_sole([cell.x, cell.y, 0], region.0, neighbours, is_met_elsewhere);
    draft.work += repair_price::DEMANDS * demands.radius.max(1) as u64
        + repair_price::CELL_READ * looks.get();
    let weight = if is_compact { OF_COMPACT } else { OF_TETHERED };
    weight * count as f32
}

/// The unmet demands of tethered regions, where no other of that colour stands in.
pub(super) fn bare_demands(draft: &Draft) -> Vec<Demand> {
    let mut unmet = draft.problem.unmet(&draft.runs);
    unmet.retain(|&demand| draft.problem.is_tethered(demand.region) && is_bare(draft, demand));
    unmet
}

/// Whether no cell of the window of `demand` has its colour.
pub(super) fn is_bare(draft: &Draft, demand: Demand) -> bool {
    let colour = draft.tree.is_foreground(demand.region);
    let mut window = demand.window(draft.grid).cells();
    window.all(|cell| draft.tree.is_foreground(draft.get(cell)) != colour)
}

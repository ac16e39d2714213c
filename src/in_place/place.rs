//! Giving a region that has no cell, or one cell that it shares, a cell apart from all others.

use toposhrink_encodings::RegionId;

use super::draft::{Draft, Quote};
use super::lattice::Cell;

/// Takes the cheapest cell for `region`. If that is not its one cell of `now`, that is vacated.
pub fn place(draft: &mut Draft<'_>, region: RegionId, now: Option<Cell>) -> Option<()> {
    let to_move = draft.cost_to_vacate(now.as_slice());
    let offers = draft.board.objects.offers.of(region.index());
    let quotes = offers.iter().filter_map(|offer| {
        let cell = draft.board.cell_of(offer.mixed);
        let leaving = if Some(cell) == now { 0.0 } else { to_move? };
        let quote = draft.quote_to_take(cell, region)?;
        Some(Quote {
            cost: quote.cost + leaving,
            ..quote
        })
    });
    let offer = quotes.reduce(Quote::cheaper)?.offer;
    let left = now.filter(|&cell| cell != draft.board.cell_of(offer.mixed));
    draft.vacate(left.as_slice())?;
    draft.take(offer, region)
}

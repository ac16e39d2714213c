//! Parting an object from the others that share a piece with it.
//!
//! Two neighbours of one label that both have no choice are of one region. So wherever two objects
//! touch, one side can give way.

use toposhrink_encodings::RegionId;

use super::draft::Draft;
use super::place::place;
use crate::base::tuning::in_place::COST_OF_OWN_CUT;

/// At each contact, vacates the object's cell or else its neighbours, whichever costs less.
pub fn part(draft: &mut Draft<'_>, object: RegionId) -> Option<()> {
    let seeds = draft.board.cells_for(object, false);
    let board = &draft.board;
    if !seeds
        .iter()
        .any(|&cell| board.pieces.is_foreign(board.piece_at(cell), object))
    {
        return Some(());
    }
    let mut cells = draft.board.cells_for(object, true);
    if draft.noise > 0.0 {
        draft.rng.shuffle(&mut cells);
    }
    let mut left = cells.len();
    for cell in cells {
        let piece = draft.board.piece_at(cell);
        if !draft.board.pieces.is_foreign(piece, object) {
            continue;
        }
        draft.board.work += draft.board.lattice.degree() as u64;
        let contacts = draft.contacts(cell, object);
        if contacts.is_empty() {
            continue;
        }
        if left == 1 && draft.board.mixed_at(cell).is_some() {
            return place(draft, object, Some(cell));
        }
        let theirs = draft.cost_to_vacate(&contacts);
        let own = draft.quote_to_vacate(cell);
        // What the object loses of its own connection has to be made up for.
        let is_cut = || draft.board.parts_round(cell, piece).len() > 2;
        let own = own.filter(|own| {
            let cost = own.cost + if is_cut() { COST_OF_OWN_CUT } else { 0.0 };
            theirs.is_none_or(|theirs| cost < theirs)
        });
        match own {
            Some(own) => {
                draft.fix(own.offer);
                left -= 1;
            }
            None => draft.vacate(&contacts)?,
        }
    }
    Some(())
}

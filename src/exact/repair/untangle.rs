//! From any labelling to one that is valid but for missing subtrees.

use toposhrink_encodings::lazy::Pieces;

use super::bridge::{Congestion, bridge};
use super::draft::Draft;
use super::erode::erode;
use super::invariant;
use super::merit::Merit;
use super::prune::prune;
use crate::base::tuning::repair_price;
use crate::base::tuning::untangle::LEAST_WORTH;

/// Erodes, bridges and prunes.
pub(super) fn untangle(draft: &mut Draft, merit: &mut Merit) {
    let mut pieces = Pieces::default();
    draft.commit();
    pieces.find(draft.tree, &draft.runs);
    let clashing = pieces.clashes.iter().flatten().map(|&(cell, _)| cell);
    erode(draft, merit, clashing.collect());
    invariant::debug_assert_contacts(draft, "erosion");

    find_pieces(draft, &mut pieces);
    let mut congestion = Congestion::default();
    for least_worth in LEAST_WORTH {
        if !bridge(draft, merit, &pieces, &mut congestion, least_worth) {
            break;
        }
        invariant::debug_assert_contacts(draft, "bridging");
        find_pieces(draft, &mut pieces);
    }

    prune(draft, &pieces);
    invariant::debug_assert(draft, "pruning");
}

fn find_pieces(draft: &mut Draft, pieces: &mut Pieces) {
    draft.commit();
    pieces.find(draft.tree, &draft.runs);
    draft.work += repair_price::RUN * draft.runs.all().len() as u64;
}

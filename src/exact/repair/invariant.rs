//! What holds between the steps of repair: the labelling is valid but for missing subtrees.
//!
//! Debug builds assert it after each step. The verifier would catch a breach too, but not say
//! which step made it.

use toposhrink_encodings::lazy::Pieces;
use toposhrink_encodings::{Cell, RegionId};

use super::draft::Draft;

/// How a labelling breaks the invariant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Breach {
    /// These two cells hold regions that may not touch so.
    Contact(Cell, Cell),
    /// The region is on the image's edge and may not be, or the reverse.
    Edge(RegionId),
    Split(RegionId),
    /// The region is there and its parent is not.
    Orphan(RegionId),
    /// The draft's count of the region's cells is wrong.
    Miscounted(RegionId),
}

/// In a debug build, asserts that `step` has left no illegal contact, as holds from erosion on.
pub(super) fn debug_assert_contacts(draft: &Draft, step: &str) {
    debug_assert_eq!(legal_pieces(draft).map(drop), Ok(()), "after {step}");
}

/// In a debug build, asserts that `step` has kept the whole invariant.
pub(super) fn debug_assert(draft: &Draft, step: &str) {
    debug_assert_eq!(check(draft), Ok(()), "after {step}");
}

/// Checks the whole invariant, which holds from pruning on.
pub(super) fn check(draft: &Draft) -> Result<(), Breach> {
    let pieces = legal_pieces(draft)?;
    let mut counts = vec![0; draft.tree.nodes.len()];
    for (index, piece) in pieces.all.iter().enumerate() {
        let region = piece.region;
        if counts[region.index()] > 0 {
            return Err(Breach::Split(region));
        }
        if draft.tree.needs_edge(region) && !pieces.touches_edge(index, draft.grid) {
            return Err(Breach::Edge(region));
        }
        counts[region.index()] = piece.cells + u64::from(region == draft.tree.ring());
    }

    for region in draft.tree.regions() {
        let count = counts[region.index()];
        if count != draft.count(region) {
            return Err(Breach::Miscounted(region));
        }
        if count > 0 && counts[draft.rooting.parent(region).index()] == 0 {
            return Err(Breach::Orphan(region));
        }
    }
    Ok(())
}

/// The pieces of the draft, unless one of them has an illegal contact.
fn legal_pieces(draft: &Draft) -> Result<Pieces, Breach> {
    let mut pieces = Pieces::default();
    pieces.find(draft.tree, &draft.current_runs());
    if let Some(&[(a, _), (b, _)]) = pieces.clashes.first() {
        return Err(Breach::Contact(a, b));
    }
    for (index, piece) in pieces.all.iter().enumerate() {
        if pieces.touches_edge(index, draft.grid) && !draft.tree.allowed_on_edge(piece.region) {
            return Err(Breach::Edge(piece.region));
        }
    }
    Ok(pieces)
}

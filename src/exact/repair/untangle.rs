//! From any labelling to one that is valid but for missing subtrees.

use toposhrink_encodings::lazy::Pieces;

use super::repairer::Repairer;
use crate::base::tuning::repair_price;
use crate::base::tuning::untangle::LEAST_WORTH;

impl Repairer<'_, '_> {
    /// Erodes, bridges and prunes.
    pub(super) fn untangle(&mut self) {
        let mut pieces = Pieces::default();
        self.draft.commit();
        pieces.find(self.tree, &self.draft.runs);
        self.erode(
            pieces
                .clashes
                .iter()
                .flatten()
                .map(|&(cell, _)| cell)
                .collect(),
        );
        self.debug_assert_contacts("erosion");

        self.find_pieces(&mut pieces);
        for least_worth in LEAST_WORTH {
            if !self.bridge(&pieces, least_worth) {
                break;
            }
            self.debug_assert_contacts("bridging");
            self.find_pieces(&mut pieces);
        }
        self.congestion.clear();

        self.prune(&pieces);
        self.debug_assert_invariant("pruning");
    }

    fn find_pieces(&mut self, pieces: &mut Pieces) {
        self.draft.commit();
        pieces.find(self.tree, &self.draft.runs);
        self.work += repair_price::RUN * self.draft.runs.all().len() as u64;
    }
}

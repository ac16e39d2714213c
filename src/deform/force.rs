//! Making stuck pairs equal against the rules, the least harmful way round. A whole image and the
//! boxes of a tiled one are forced alike.

use toposhrink_encodings::RegionId;

use super::field::{Pixel, Stored};
use super::moves::Deformation;
use super::pairing::flips;
use super::pass::Pass;
use crate::image::labels::numbers::Label;

/// Forces each of `pairs`, and says whether that broke a rule. If so, the regions and the ledger
/// are no longer those of the field. `is_harmed` says for each label whether its shape has already
/// changed, and is kept up to date.
pub fn force<T: Stored>(
    state: &mut Deformation<T>,
    pass: &Pass<'_>,
    pairs: &[Pixel],
    is_harmed: &mut [bool],
) -> bool {
    if pairs.is_empty() {
        return false;
    }
    let mut areas = areas_of_labels(state, is_harmed.len());
    let mut has_broken_a_rule = false;
    for &pair in pairs {
        if pass.pairing.is_equal(&state.field, pair) {
            continue;
        }
        let ([better, worse], _) = flips(state, &pass.gains, &pass.pairing, pair);
        let [of_better, of_worse] =
            [better, worse].map(|(pixel, to)| Harm::of(state, pixel, to, &areas));
        let ((pixel, to), harm) = if of_worse.rank(is_harmed) < of_better.rank(is_harmed) {
            (worse, of_worse)
        } else {
            (better, of_better)
        };
        for label in harm.reshaped.into_iter().flatten() {
            is_harmed[label.index()] = true;
        }
        has_broken_a_rule |= harm.changes_contacts || harm.reshaped != [None; 2];
        areas[state.label_of(state.field.get(pixel)).index()] -= 1;
        areas[state.label_of(to).index()] += 1;
        state.write(pixel, to);
    }
    has_broken_a_rule
}

/// The pixels that each of so many `labels` has, by its number.
fn areas_of_labels<T: Stored>(state: &Deformation<T>, labels: usize) -> Vec<u64> {
    let mut areas = vec![0; labels];
    let [_, height, depth] = state.field.sides();
    for row in 0..height * depth {
        let pixels = state.field.row(row % height, row / height);
        for run in pixels.chunk_by(|a, b| a == b) {
            areas[state.label_of(run[0].region()).index()] += run.len() as u64;
        }
    }
    areas
}

/// What one flip breaks.
struct Harm {
    /// Whether it takes the last pixel of a label.
    erases_label: bool,
    /// Whether it takes the only pixel of a region.
    erases_region: bool,
    /// The labels for which the pixel is not simple.
    reshaped: [Option<Label>; 2],
    changes_contacts: bool,
}

impl Harm {
    fn of<T: Stored>(
        state: &mut Deformation<T>,
        pixel: Pixel,
        to: RegionId,
        areas: &[u64],
    ) -> Self {
        let index = state.field.index(pixel);
        let from = state.field.get(pixel);
        let [leaving, joining] = state.field.members(index, [from, to]);
        let others = state.adjacency.all() & !(leaving | joining);
        let reshaped = [(from, leaving), (to, joining)].map(|(region, members)| {
            (!state.is_simple(index, region, members, others)).then(|| state.label_of(region))
        });

        // The flip is made and taken back, to see what the ledger says of it.
        let faults = state.ledger.faults;
        state.write(pixel, to);
        let changes_faces = state.ledger.faults > faults;
        state.write(pixel, from);
        Self {
            erases_label: reshaped[0].is_some_and(|label| areas[label.index()] == 1),
            erases_region: reshaped[0].is_some() && leaving & state.adjacency.connected() == 0,
            reshaped,
            changes_contacts: changes_faces || !state.may_lie_beside(index, to, others),
        }
    }

    /// Lower is better. Losing a label altogether counts for most, whatever it has suffered before.
    /// Next comes harm to labels that are whole so far.
    fn rank(&self, is_harmed: &[bool]) -> (bool, bool, usize, usize) {
        let is_whole = |label: Label| !is_harmed[label.index()];
        let labels = self.reshaped.into_iter().flatten();
        (
            self.erases_label,
            self.erases_region && self.reshaped[0].is_some_and(is_whole),
            labels.clone().filter(|&label| is_whole(label)).count(),
            labels.count() + usize::from(self.changes_contacts),
        )
    }
}

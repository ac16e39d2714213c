//! Making stuck pairs equal against the rules, the least harmful way round.

use super::field::{Site, Stored};
use super::moves::Deformation;
use super::pass::{Pairing, flips};
use super::worth::Worth;

/// Forces each of `pairs`, and says whether that broke a rule. If so, the regions and the ledger
/// are no longer those of the field. `is_harmed` says for each label whether its shape has already
/// changed, and is kept up to date.
pub fn force<T: Stored>(
    state: &mut Deformation<T>,
    worth: &Worth<'_>,
    pairing: &Pairing,
    pairs: &[Site],
    is_harmed: &mut [bool],
) -> bool {
    let mut has_broken_a_rule = false;
    for &pair in pairs {
        if pairing.is_equal(&state.field, pair) {
            continue;
        }
        let ([better, worse], _) = flips(state, worth, pairing, pair);
        let [of_better, of_worse] = [better, worse].map(|(site, to)| Harm::of(state, site, to));
        let ((site, to), harm) = if of_worse.rank(is_harmed) < of_better.rank(is_harmed) {
            (worse, of_worse)
        } else {
            (better, of_better)
        };
        for label in harm.reshaped.into_iter().flatten() {
            is_harmed[label as usize] = true;
        }
        has_broken_a_rule |= harm.changes_contacts || harm.reshaped != [None; 2];
        state.write(site, to);
    }
    has_broken_a_rule
}

/// What one flip breaks.
struct Harm {
    /// Whether it takes the only pixel that a region has there.
    erases: bool,
    /// The labels for which the pixel is not simple.
    reshaped: [Option<u32>; 2],
    changes_contacts: bool,
}

impl Harm {
    fn of<T: Stored>(state: &mut Deformation<T>, site: Site, to: u32) -> Self {
        let index = state.field.index(site);
        let from = state.field.get(site);
        let [leaving, joining] = state.field.members(index, [from, to]);
        let others = state.adjacency.all() & !(leaving | joining);
        let reshaped = [(from, leaving), (to, joining)].map(|(region, members)| {
            (!state.is_simple(index, region, members, others))
                .then(|| state.labels[region as usize])
        });

        let faults = state.ledger.faults;
        state.write(site, to);
        let changes_faces = state.ledger.faults > faults;
        state.write(site, from);
        Self {
            erases: reshaped[0].is_some() && leaving & state.adjacency.connected() == 0,
            reshaped,
            changes_contacts: changes_faces || !state.may_lie_beside(index, to, others),
        }
    }

    /// Lower is better. A label that is whole so far counts for most, and losing one altogether for
    /// more.
    fn rank(&self, is_harmed: &[bool]) -> (bool, usize, usize) {
        let labels = self.reshaped.iter().flatten();
        let newly = labels
            .clone()
            .filter(|&&label| !is_harmed[label as usize])
            .count();
        let erases_whole_label =
            self.erases && self.reshaped[0].is_some_and(|label| !is_harmed[label as usize]);
        (
            erases_whole_label,
            newly,
            labels.count() + usize::from(self.changes_contacts),
        )
    }
}

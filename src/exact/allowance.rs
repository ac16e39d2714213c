//! Where `within` has given way.
//!
//! Invariant: a demand's radius is raised only for a core that no reach allowed can help, and so
//! only before there is a valid labelling.

use toposhrink_encodings::Runs;
use toposhrink_encodings::lazy::{Demand, Rule};

use super::relaxation::{Core, Relaxation};

impl Relaxation<'_> {
    /// `demand` with the radius that it is now allowed.
    pub(super) fn as_allowed(&self, demand: Demand) -> Demand {
        let radius = self.allowances.get(&(demand.block, demand.region));
        Demand {
            radius: radius.copied().unwrap_or(demand.radius),
            ..demand
        }
    }

    /// The demands that `labels` does not meet even so.
    pub(super) fn unmet(&self, labels: &Runs) -> Vec<Demand> {
        let problem = self.problem;
        let allowed = problem
            .unmet(labels)
            .into_iter()
            .map(|demand| self.as_allowed(demand));
        allowed
            .filter(|&demand| problem.met_until(demand, labels).is_none())
            .collect()
    }

    /// Allows one more cell to a demand of `core`: the tightest, and among those that of the
    /// smallest region. Returns `false` if it has none that may give way.
    pub(super) fn give_way(&mut self, core: &Core) -> bool {
        let problem = self.problem;
        let demands = core.iter().filter_map(|rule| match rule {
            Rule::Near(demand) => Some(*demand),
            _ => None,
        });
        // A window that holds the whole grid asks only that the region be there. Every region
        // must, but for the outer one, which may be the ring alone.
        let asks_more = |demand: &Demand| {
            demand.window(problem.cells) != problem.cells || demand.region == problem.tree().ring()
        };
        let chosen = demands.filter(asks_more).min_by_key(|demand| {
            (
                demand.radius,
                problem.regions.extents[demand.region.index()].area,
            )
        });
        let Some(demand) = chosen.filter(|_| problem.options.has_automatic_reach()) else {
            return false;
        };
        self.allowances
            .insert((demand.block, demand.region), demand.radius + 1);
        true
    }
}

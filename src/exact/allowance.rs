//! Where `within` has given way.
//!
//! Invariant: a demand's radius is raised only for a core that no reach allowed can help, and so
//! only before there is a valid labelling.

use rustc_hash::FxHashMap;
use toposhrink_encodings::lazy::{Demand, Rule};
use toposhrink_encodings::{Cell, RegionId, Runs};

use crate::problem::statement::Problem;

/// The radius of each demand that has given way.
#[derive(Default)]
pub(super) struct Allowances(FxHashMap<(Cell, RegionId), i32>);

impl Allowances {
    /// Gives `demand` the radius that it is now allowed.
    pub fn apply(&self, demand: &mut Demand) {
        if let Some(&radius) = self.0.get(&(demand.block, demand.region)) {
            demand.radius = radius;
        }
    }

    /// The demands that `labels` does not meet even so.
    pub fn unmet(&self, problem: &Problem, labels: &Runs) -> Vec<Demand> {
        let mut unmet = problem.unmet(labels);
        unmet.retain_mut(|demand| {
            self.apply(demand);
            problem.met_until(*demand, labels).is_none()
        });
        unmet
    }

    /// Allows one more cell to a demand of `core`: the tightest, and among those that of the
    /// smallest region. Returns `false` if it has none that may give way.
    pub fn give_way(&mut self, problem: &Problem, core: &[Rule]) -> bool {
        let demands = core.iter().filter_map(|rule| match rule {
            Rule::Near(demand) => Some(*demand),
            _ => None,
        });
        // A window that holds the whole grid asks only that the region be there. Every region
        // must, but for the outer one, which may be the ring alone.
        let asks_more = |demand: &Demand| {
            demand.window(problem.cells) != problem.cells || demand.region == problem.tree().ring()
        };
        let area = |region: RegionId| problem.regions.extents[region.index()].area;
        let rank = |demand: &Demand| (demand.radius, area(demand.region));
        let chosen = demands.filter(asks_more).min_by_key(rank);
        let Some(demand) = chosen.filter(|_| problem.options.has_automatic_reach()) else {
            return false;
        };
        let key = (demand.block, demand.region);
        self.0.insert(key, demand.radius + 1);
        true
    }
}

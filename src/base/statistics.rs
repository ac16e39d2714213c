//! Counts of the work that a search did.

/// How much work a search took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Times that a labelling was inspected for broken rules.
    pub rounds: u64,
    /// Independent subproblems at the end.
    pub clusters: u64,
    /// Variables given to SAT solvers.
    pub variables: u64,
    /// Clauses given to SAT solvers.
    pub clauses: u64,
    /// Calls of SAT solvers.
    pub sat_calls: u64,
    /// Conflicts in SAT solvers, where they count them.
    pub conflicts: u64,
    /// Unsatisfiable cores found.
    pub cores: u64,
    /// Nodes of branch and bound, which solves the small clusters.
    pub nodes: u64,
}

impl std::ops::AddAssign for Statistics {
    fn add_assign(&mut self, other: Self) {
        self.rounds += other.rounds;
        self.clusters += other.clusters;
        self.variables += other.variables;
        self.clauses += other.clauses;
        self.sat_calls += other.sat_calls;
        self.conflicts += other.conflicts;
        self.cores += other.cores;
        self.nodes += other.nodes;
    }
}

//! The numbers that steer the search, each with its unit and its reason.
//!
//! They bear on which valid result comes out, and on how soon. Where one has a limit that validity
//! or a budget relies on, an assertion follows it. The few that shape cuts are in
//! `encodings/src/lazy/tuning.rs`, because that crate stands alone. Those for
//! label images and volumes are in [`deform`] and [`in_place`], for comparing those in [`verify`], and for what each
//! step takes of memory in [`memory`].
//!
//! *Work* is counted and never timed, so that results repeat. One unit is about a nanosecond.
//! *Merit* is repair's objective. One unit is about one block of the wrong colour.

pub(crate) mod deform;
pub(crate) mod in_place;
pub(crate) mod memory;
pub(crate) mod verify;

use std::time::Duration;

/// The work of about a millisecond.
const MILLISECOND: u64 = 1_000_000;

/// Time after the stop in which repair may still make a first result. It is short enough to pass
/// for an answer to Ctrl-C.
pub(crate) const GRACE: Duration = Duration::from_millis(150);

/// A search with no result turns to repair after its time limit divided by this, which leaves
/// repair as long again.
pub(crate) const SEARCH_TIME_DIVISOR: u32 = 2;

/// Pixels from which labelling takes so much longer than starting a thread that two are used.
pub(crate) const PIXELS_WORTH_A_THREAD: usize = 1 << 22;

/// What each step of the lazy search costs, in work. Each price follows that step's time.
pub(crate) mod price {
    /// One of the inspector's visits to a run or a node.
    pub const VISIT: u64 = 20;
    /// Looking for the unmet demands along a run of cells.
    pub const DEMAND_RUN: u64 = 60;
    /// Reading a run of pixels to list a cell's candidates.
    pub const RUN_READ: u64 = 15;
    /// Adding an atom, or a mention of one, to a cluster.
    pub const POSTED: u64 = 40;
    /// Mentions that a rule counts for besides its own. Even an empty rule must show as progress.
    pub const MENTIONS_PER_RULE: u64 = 2;
    /// Giving an atom or a mention to a SAT solver, and propagating it a few times.
    pub const LOADED: u64 = 1_000;
    /// Branch and bound, as expected for each atom or mention before it has run.
    pub const BRANCHED: u64 = 50;

    /// Starting branch and bound.
    pub const BRANCH_START: u64 = 100;
    /// Resetting each atom at that start.
    pub const BRANCH_ATOM: u64 = 4;
    /// Entering a node.
    pub const NODE: u64 = 60;
    /// Testing each constraint at a node.
    pub const NODE_CONSTRAINT: u64 = 4;
    /// Dual ascent on each broken constraint at a node.
    pub const NODE_BROKEN: u64 = 100;
}

/// What each step of a SAT solver costs, in work. Each price follows CaDiCaL's time.
pub(crate) mod sat_price {
    /// Making a solver.
    pub const START: u64 = 50_000;
    /// Adding a clause.
    pub const CLAUSE: u64 = 200;
    /// Entering a call.
    pub const CALL: u64 = 1_000;
    /// Each variable in each call, since a model assigns them all.
    pub const VARIABLE_PER_CALL: u64 = 5;
    /// Each assumption in each call.
    pub const ASSUMPTION: u64 = 20;
    /// One of the solver's ticks, which is a cache line visited.
    pub const TICK: u64 = 16;
    /// Analysing a conflict.
    pub const CONFLICT: u64 = 6_000;
    /// Each assumption in each conflict, since learnt clauses grow with the assumptions.
    pub const ASSUMPTION_PER_CONFLICT: u64 = 3;
    /// Imagined conflicts that visit every variable. They steady the estimate of a new solver's
    /// ticks for each conflict.
    pub const PRIOR_CONFLICTS: u64 = 10;
}

/// What each step of repair costs, in work. Each price follows that step's time.
pub(crate) mod repair_price {
    /// Sweeping or patching a run of the labelling.
    pub const RUN: u64 = 20;
    /// Reading a run in search of a subtree.
    pub const RUN_READ: u64 = 10;
    /// Looking at a cell.
    pub const CELL_READ: u64 = 5;
    /// Rewriting a cell.
    pub const CELL_WRITE: u64 = 20;
    /// Measuring the free space round a cell.
    pub const CLEARANCE: u64 = 10;
    /// Trying one flip to make room.
    pub const FLIP: u64 = 60;
    /// Visiting a cell in the search for a bridge.
    pub const VISITED: u64 = 400;
    /// Offering a cell a move in annealing.
    pub const MOVE: u64 = 10;
    /// Weighing a flip that is simple, and perhaps making it.
    pub const WEIGHED: u64 = 30;
    /// Working out how near a region is to a cell.
    pub const PLACE: u64 = 30;
    /// Working out the merit of a region at a cell.
    pub const MERIT: u64 = 120;
    /// Finding the demands that only one cell meets, for each cell of their radius.
    pub const DEMANDS: u64 = 60;
}

/// The effort that every search starts with. Proofs that take more than this mostly take far more,
/// and repair gives as much overlap in less time.
pub(crate) mod brief {
    use super::MILLISECOND;

    /// Work for the search, at least, and for one cluster at most.
    pub const WORK: u64 = 25 * MILLISECOND;
    /// Work for each boundary block, if that comes to more, so that large masks fare like small.
    pub const PER_MIXED_BLOCK: u64 = 5_000;
    /// A cluster is frozen after its work divided by this without a higher bound.
    pub const STALL_DIVISOR: u64 = 2;

    // Each of these is a sign, seen long before the work runs out, that it will.

    /// Atoms and mentions in one cluster.
    pub const SIZE: usize = 5_000;
    /// Regions in one crowd.
    pub const CROWD: usize = 9;
    /// Half blocks of widening at a cell that is still in a core.
    pub const WIDENING_STEPS: usize = 4;
    /// Widened cells, with more to come,
    pub const WIDENED_CELLS: usize = 40;
    /// and one more for so many boundary blocks.
    pub const MIXED_PER_WIDENED: usize = 16;
}

/// The effort for a bound after repair. The first cores give most of it.
pub(crate) mod bounding {
    /// It gets the total of the search divided by this.
    pub const DIVISOR: u64 = 2;
    /// Work for one cluster.
    pub const CLUSTER: u64 = 10 * super::MILLISECOND;
    /// Atoms and mentions of the largest cluster that gives a core in so little,
    pub const SIZE: usize = 10_000;
    /// and the regions of the largest crowd.
    pub const CROWD: usize = 30;
}

/// How much work a thorough search gets, and how any search shares its work out.
pub(crate) mod effort {
    use super::MILLISECOND;

    /// Work for a whole search, at least. A person waits about a second without noticing much.
    pub const TOTAL: u64 = 1_200 * MILLISECOND;
    /// Work for each boundary block, if that comes to more, so that large masks fare like small.
    pub const PER_MIXED_BLOCK: u64 = 40_000;
    /// Work for one cluster at one ratio. It is below the total, so that others get a turn.
    pub const CLUSTER: u64 = 800 * MILLISECOND;
    /// Work for branch and bound on one cluster: about the cost of starting a SAT solver.
    pub const BRANCHING: u64 = MILLISECOND / 10;

    /// Work for a whole-image encoding. Those are for study, where a proof is worth some seconds.
    pub const WHOLE_IMAGE: u64 = 10_000 * MILLISECOND;
    /// Further work for each of its clauses, so that loading a large one does not use it all.
    pub const WHOLE_IMAGE_PER_CLAUSE: u64 = 1_000;

    /// A cluster is frozen after its work divided by this without a higher bound. That is the mark
    /// of a pigeonhole problem, which more work would not solve.
    pub const STALL_DIVISOR: u64 = 6;
    /// Once one cluster is frozen there will be no proof, so the others' work is divided by this.
    pub const UNPROVABLE_CLUSTER_DIVISOR: u64 = 8;
    /// So is the work that is left in all, by this. Repair does nearly as well.
    pub const UNPROVABLE_DIVISOR: u64 = 4;
    /// A search from a valid labelling has its total divided by this. It is not after a proof.
    pub const WARM_START_DIVISOR: u64 = 8;
    /// The factor from one stage of an exact search to the next. The last stage outweighs the rest.
    pub const GROWTH: u64 = 4;

    /// Work that every open cluster gets before any gets more. Most finish within it.
    pub const FIRST_SLICE: u64 = 2 * MILLISECOND;
    /// The factor from one slice to the next. It keeps a hard cluster's interruptions few.
    pub const SLICE_GROWTH: u64 = 4;
    /// One turn of slices takes at most the remaining work divided by this, so that more can
    /// follow.
    pub const TURN_DIVISOR: u64 = 2;
    /// Hard clusters, up to this many, may spend all the work on one round.
    pub const FEW_HARD_CLUSTERS: usize = 3;
    /// More get the remaining work divided by this, since the easy ones need later rounds.
    pub const ROUND_DIVISOR: u64 = 4;
    /// Work, beyond the largest cluster's, that repays starting a thread.
    pub const WORTH_A_THREAD: u64 = MILLISECOND / 2;
}

/// When rules are written and cells are widened.
pub(crate) mod rules {
    /// Rounds before cuts list their exits. Most early cuts are met at once, so their exits would
    /// only tie clusters together.
    pub const PLAIN_ROUNDS: u64 = 2;
    /// Atoms and mentions below which contact rules wait until they are broken. With so little to
    /// solve, another round costs less than those rules do.
    pub const FEW_POSTED: u64 = 300;
    /// Pairs of candidates above which two cells' contact rules wait, being quadratic in size.
    pub const MOST_PAIRS: usize = 400;

    /// Regions from which a crowd is counted. Two have no orders to speak of.
    pub const SMALLEST_CROWD: usize = 3;
    /// The round after which the labels' IoU is near enough to the best to be the trial ratio,
    pub const GUESSING_ROUND: u64 = 3;
    /// if solving has taken this much work by then. Below that, a new ratio costs more than it
    /// saves.
    pub const WORTH_A_GUESS: u64 = 500_000;
    /// A stride of widening that gains nothing grows by itself divided by this. So a long way takes
    /// few strides, and the last overshoots little.
    pub const STRIDE_DIVISOR: usize = 4;
    /// Blocks that may always be read to list the candidates of the cells that repair has widened.
    /// Beyond this and the number of boundary blocks, a tighter bound is not worth the time.
    pub const BLOCKS_LISTED: usize = 20_000;
}

/// How hard unsatisfiable cores are shortened. A short core blames few cells, or keeps later SAT
/// calls easy, but each member takes a call to drop.
pub(crate) mod cores {
    /// Members of the longest core that branch and bound minimises. A SAT solver takes longer ones.
    pub const LONGEST_BY_BRANCHING: usize = 100;
    /// Each of its tries gets the work for branching divided by this.
    pub const BRANCHING_DIVISOR: u64 = 16;
    /// Members of the longest core of rules that a SAT solver minimises.
    pub const LONGEST_BY_SAT: usize = 200;
    /// Conflicts for each try at dropping a rule. A rule too many only widens a few more cells.
    pub const RULE_CONFLICTS: u64 = 30;
    /// Conflicts for each core after the first. One that is missed turns up in the next round.
    pub const FURTHER_CONFLICTS: u64 = 300;
    /// Finding cores may take this many times the work of the refutation, as selectors slow it.
    pub const WORK_FACTOR: u64 = 4;
    /// Variables of the largest formula whose cores a solver with no budgets is trusted to shorten.
    pub const MOST_VARIABLES_UNBUDGETED: u32 = 2_000;

    /// varisat counts no conflicts. It takes a call that asks for at most so many as a short probe,
    /// and lets any other run to its end.
    pub const PROBE_CONFLICTS: u64 = 300;
    const _: () =
        assert!(RULE_CONFLICTS <= PROBE_CONFLICTS && FURTHER_CONFLICTS <= PROBE_CONFLICTS);
    /// Bytes of proof that a probe may write in place of its conflicts: about a kilobyte for each.
    pub const PROBE_BYTES: usize = 1 << 18;
}

/// The MaxSAT searches.
pub(crate) mod maxsat {
    /// Conflicts for each of OLL's tries at dropping a member. A long core does harm for good.
    /// It is above a probe, so varisat runs each try to its end.
    pub const OLL_CONFLICTS: u64 = 500;
    /// For the same reason, minimising may overrun the limit on work by that limit divided by this.
    pub const OVERRUN_DIVISOR: u64 = 2;
    /// Conflicts for each of the linear search's. Its cores only give it a start.
    pub const LINEAR_CONFLICTS: u64 = 30;
    /// Members of a core that is not worth minimising: it can hardly get shorter.
    pub const SHORT_CORE: usize = 2;
    /// A stratum reaches below its heaviest weight by that weight divided by this. Like weights
    /// leave small remainders.
    pub const STRATUM_DIVISOR: u64 = 4;
    /// The largest watchdog, by the squares of the number of weights that have each binary digit
    /// set, which is about its clauses. Above it, adders are smaller though they propagate less.
    pub const WATCHDOG_SIZE: u64 = 100_000;
}

/// What repair takes a region to be worth at a cell that it cannot reach yet.
pub(crate) mod merit {
    /// A unit of merit is at least the gain of a full block divided by this. At a low ratio a wrong
    /// block costs next to nothing, which would make a useless unit.
    pub const LEAST_UNIT_DIVISOR: i64 = 4;
    /// Merit lost for each half block of widening. It keeps regions near home at little overlap.
    pub const WIDENING: f32 = 0.08;
    /// Further merit lost where that widening is not allowed. It outweighs any overlap.
    pub const FORBIDDEN: f32 = 6.0;
    /// The search for enough widening grows by the steps so far divided by this. So it takes few
    /// tries, and overshoots little.
    pub const STEP_DIVISOR: u32 = 6;
}

/// Meeting the demands of `within`.
pub(crate) mod within {
    /// The radius from which a search without the rule comes first. It often meets so loose a rule
    /// by itself, and wide windows make every move of repair slow.
    pub const LOOSE: usize = 3;
    /// Blocks along each side of the largest region that is compact, and so not tethered.
    pub const COMPACT_BLOCKS: usize = 2;
    /// Merit of each demand for a tethered region. It outweighs the overlap and the specks near.
    pub const OF_TETHERED: f32 = 8.0;
    /// Merit of each demand for a compact one. It outweighs the overlap of a better place.
    pub const OF_COMPACT: f32 = 1.5;
    /// Merit that each cell of a tethered region's stray is taken to have for its demands.
    pub const TETHERED_CELL: f32 = 1.0;
    /// Merit that a compact region loses for each half block beyond the radius, so that one that
    /// cannot be near enough is at least near,
    pub const PULL: f32 = 0.2;
    /// for up to so many. Further off, it would only hold a large crowd against the others.
    pub const PULL_STEPS: f32 = 8.0;
    /// Times that tethered regions are grown back at the specks' cost. Placing those again can
    /// dent them anew.
    pub const RESTORINGS: usize = 3;
    /// Each step of that gets the work of making room divided by this, since few cells need it.
    pub const RESTORING_DIVISOR: u64 = 6;
    /// Cells round a bare demand that are annealed: enough to move a neighbour and its gap,
    pub const RESTORING_MARGIN: i32 = 3;
    /// from this temperature, in merit, at which a neighbour gives up a few whole blocks,
    pub const RESTORING_HEAT: f32 = 2.0;
    /// for so many sweeps.
    pub const RESTORING_SWEEPS: u64 = 400;
    /// Cells from a bare demand within which its region may take the places of specks.
    pub const APPROACH: i32 = 5;
}

/// Eroding contacts, bridging strays, and pruning the rest.
pub(crate) mod untangle {
    /// For each pass, the least merit of a stray that is joined. Bridges can break each other, so
    /// the later passes leave ever larger strays to be pruned.
    pub const LEAST_WORTH: [f32; 14] = [
        0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 4.0, 4.0, 8.0, 8.0, 16.0, 16.0, 32.0, 64.0,
    ];
    /// Merit that no bridge exceeds. It bounds the search from a huge stray.
    pub const MOST_COST: f32 = 2_000.0;
    /// Cells that the search may visit for each unit of the stray's merit.
    pub const VISITED_PER_MERIT: f32 = 100.0;
    /// Merit that is added to a stray's in that limit, so that a speck can look round itself.
    pub const FREE_SEARCH: f32 = 10.0;
    /// Merit of a child that a stray holds, besides its cells. It would have to be placed again.
    pub const CHILD: f32 = 2.0;
    /// Merit that each cell of a bridge costs at least, so that short bridges win ties.
    pub const LEAST_STEP: f32 = 0.02;
    /// Merit for each neighbour that a bridge pushes aside: most of a wrong block.
    pub const PUSH: f32 = 0.7;
    /// Merit for crossing a third region, which may cut that one in turn.
    pub const CROSSING: f32 = 3.0;
    /// Merit that a cell costs for each earlier bridge on or beside it, so that rivals part.
    pub const CONGESTION: f32 = 0.5;
    /// Cells that may push their neighbours after one push. Erosion ends the contacts left over.
    pub const RIPPLE: usize = 100;
    /// Merit for eroding a cell that may cut or end its region, which then needs mending.
    pub const CUT: f32 = 2.0;
    /// Cells that a region is worth to pruning besides its own. It would have to be placed again.
    pub const REGION_CELLS: u64 = 4;
}

/// Finding room for missing regions.
pub(crate) mod room {
    /// Times over that making room may push a neighbour aside. The cost is exponential in it.
    /// It is also the most steps along the tree by which one cell is turned.
    pub const DEPTH: u32 = 2;
    /// Passes over a footprint. A cell may be freed, or disturbed, by turning its neighbours.
    pub const PASSES: usize = 2;
    /// Cells beyond the nearest place within which a cheaper one is sought.
    pub const BEYOND: i32 = 2;
    /// Places that are compared for one region at most. The rim of a crowd has hundreds.
    pub const MOST_TRIED: usize = 12;
    /// Cells along each side of a patch of homes that share what they learn of full ground.
    pub const PATCH: i32 = 4;
    /// They do so in a parent that has at least the cells of the grid divided by this.
    pub const LARGE_DIVISOR: u64 = 16;
    /// Merit that placing an evicted region again is taken to cost.
    pub const EVICTION: f32 = 1.5;
    /// Cells from home within which a clearing is sought. The cost is quadratic in it.
    pub const CLEARING_RADIUS: i32 = 100;
    /// Cells from home, beyond a drawing's own size, within which open ground is sought.
    pub const OPEN_GROUND_RADIUS: i32 = 150;

    /// Work for redrawing, at least, where regions are still missing. Without room there is no
    /// result.
    pub const WORK: u64 = 300 * super::MILLISECOND;
    /// Work for each boundary block, if that comes to more.
    pub const PER_MIXED_BLOCK: u64 = 5_000;
    /// Squeezing, which comes before it, gets this many times as much.
    pub const WORK_FACTOR: u64 = 3;
    /// Where not everything can fit, it gets that work divided by this instead.
    pub const OVERFULL_DIVISOR: u64 = 2;
    /// Times its work that squeezing may take while it still gains.
    pub const STRETCH: u64 = 3;
    /// Rounds without a gain after which the work is no longer stretched: each remedy has had a
    /// turn.
    pub const PATIENCE: u64 = 8;
    /// Rounds of squeezing at most, which bounds it where rounds cost next to nothing.
    pub const ROUNDS: u64 = 200;
    /// Cells of the largest subtree that is moved. A larger one would cost too much overlap.
    pub const MOVABLE: usize = 200;

    /// Merit that each cell of a parent gains in each round in which it lacks room: a whole block.
    pub const PRESSURE: f32 = 1.0;
    /// The share of the pressure that lasts to the next round, so that sated parents relax.
    pub const PRESSURE_DECAY: f32 = 0.7;
    /// The temperature of swelling, in merit: hot enough to shift the neighbours.
    pub const SWELL_HEAT: f32 = 0.6;
    /// Cells round a parent that swelling may change: room for a speck and its gap.
    pub const SWELL_MARGIN: i32 = 2;
    /// Sweeps of one swelling at most. Placing is tried in between, so each is short.
    pub const SWELL_SWEEPS: u64 = 50;
    /// One swelling gets the work of squeezing divided by this, for the same reason.
    pub const SWELL_DIVISOR: u64 = 64;
}

/// Polishing by simulated annealing.
pub(crate) mod anneal {
    /// One run, from a first temperature down to the last.
    pub struct Polish {
        /// The first temperature, in merit.
        pub heat: f32,
        /// Its share of the sweeps and of the work.
        pub percent: u64,
    }

    /// A hot run rearranges crowds of specks, but melts thin lines and is undone there. A cool one
    /// mends those.
    pub const POLISHES: [Polish; 2] = [
        Polish {
            heat: 1.2,
            percent: 85,
        },
        Polish {
            heat: 0.2,
            percent: 15,
        },
    ];
    /// The last temperature, below which nothing more moves.
    pub const FINAL_HEAT: f32 = 0.08;
    /// Sweeps for each unit of IoU below the unconstrained one,
    pub const SWEEPS_PER_GAP: f64 = 10_000.0;
    /// between these. Fewer leave specks where they were dropped, and more gain little.
    pub const FEWEST_SWEEPS: u64 = 20;
    pub const MOST_SWEEPS: u64 = 600;
    /// Work at which polishing ends all the same, so that a crowd of thousands takes fewer sweeps,
    pub const WORK: u64 = 100 * super::MILLISECOND;
    /// or this for each boundary block, if that is more.
    pub const PER_MIXED_BLOCK: u64 = 4_000;
    /// Under `within` it is multiplied by this, since each move costs so much more.
    pub const WITHIN_FACTOR: u64 = 5;
    /// Sweeps at zero temperature at most. They usually end sooner, when nothing improves.
    pub const QUENCH_SWEEPS: usize = 8;
    /// Cells round each seed that may change. Sure gains then widen the zone.
    pub const MARGIN: i32 = 1;
    /// Steps that a one-cell leaf takes in a hop: enough to pass a neighbour's gap.
    pub const HOP: i32 = 2;

    /// Where moves further apart than this depend on each other, a zone is not split into parts.
    pub const MOST_APART: i32 = 6;
    /// A move that gains or loses this many times the temperature is decided without a random
    /// number, since the odds are then over 600 to 1.
    pub const CERTAIN: f32 = 8.0;
    /// Merit below which a hop's gain is rounding, and must not keep a quench going.
    pub const ROUNDING: f32 = 1e-4;
}

/// Giving regions up.
pub(crate) mod loss {
    /// The share of the effort for starting again after proofs. The rest is left to repair.
    pub const RESTART_SHARE: f64 = 0.5;
    /// The least share that one start counts for, since posing the problem again is not metered.
    pub const LEAST_RESTART_SHARE: f64 = 0.01;
    /// Times that regions may still be given up once time is up. Each try is quick by then.
    pub const LATE_TRIES: usize = 8;
}

/// Listing candidates. These bear on speed alone.
pub(crate) mod listing {
    /// Candidates that are searched for a repeat. Beyond that, sorting merges repeats sooner.
    pub const SEARCHED: usize = 16;
    /// Regions in a row of blocks up to which testing their extents beats reading the runs.
    pub const FEW_REGIONS: usize = 12;
}

//! The numbers that steer shrinking in place.
//!
//! Costs are in *blocks*: 1 is the overlap of one block of the right label. *Work* is counted in
//! neighbours that were looked at, each a few nanoseconds.

/// Any would do. A fixed one makes results repeat.
pub const SEED: u64 = 1;
/// Searches for a seat between two looks at the clock. A small image gets all its seats in no time.
pub const SEARCHES_BETWEEN_CHECKS: usize = 1024;

/// What an object that may break adds to a change's cost. It outweighs any one cell's overlap.
pub const HARM: f32 = 2.0;
/// In objects: taking an id's last cell, after which it must find another,
pub const HARM_OF_LAST_CELL: f32 = 1.5;
/// and cutting a whole object, which may have another way round.
pub const HARM_OF_CUT: f32 = 0.8;
/// What it costs an object to cut itself in parting from another, since it must be joined again.
pub const COST_OF_OWN_CUT: f32 = 1.0;
/// What each cell of a path costs besides, so that among free ones a short one is taken.
pub const COST_OF_STEP: f32 = 0.01;
/// No path costs more than this, and so much for each cell of its stray, nor is sought among more cells.
pub const DEAREST_PATH: f32 = 12.0;
pub const PATH_PER_CELL: f32 = 0.1;
pub const MOST_PATH_CELLS: usize = 2_000;
/// Times that one object is parted and joined in a repair. Each can upset the other.
pub const TRIES: usize = 3;
/// The objects that one repair may make whole, each of which the one before has broken.
pub const LONGEST_CHAIN: usize = 6;

/// The most sweeps after a round, for cells that can have their overlap back.
pub const SWEEPS: usize = 3;

/// The most that a repair may cost for each object that it gains, round by round.
pub const PRICES: [f32; 5] = [0.25, 0.5, 1.0, 2.0, 4.0];
/// In the last round, an object with so many cells is worth twice as much.
pub const CELLS_PER_PRICE: f32 = 40.0;

/// The work of all repairs: this much, and so much for each neighbour of each mixed cell.
pub const LEAST_WORK: u64 = 20_000_000;
pub const WORK_PER_CELL: u64 = 40;
/// The work of trying by chance, for each neighbour of each object that is still broken, and in all.
pub const WANDERING_PER_OBJECT: u64 = 4_000;
pub const MOST_WANDERING: u64 = 40_000_000;
/// It ends after so many rounds that gain no object.
pub const IDLE_ROUNDS: usize = 8;
/// The most that chance then adds to a change's cost, and that a repair which gains nothing may lose.
pub const NOISE: f32 = 1.0;
pub const HEAT: f32 = 0.3;
/// After a try that took more work than this, an object rests while the others get so many times that.
pub const COSTLY_REPAIR: u64 = 50_000;
pub const REST: u64 = 20;

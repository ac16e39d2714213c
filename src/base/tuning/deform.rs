//! The numbers that steer the engine for label images and volumes.
//!
//! Its *work* is counted in moves that were tried, each about 70 ns. A *gain* of 1 is one block of
//! the right label. A *gap* is the IoU by which a result is below the bound.

/// Any would do. A fixed one makes results repeat.
pub const SEED: u64 = 1;

/// Runs from which the verifier takes so much longer than starting a thread that two are
/// used.
pub const RUNS_WORTH_A_THREAD: usize = 4_000;

/// The work of making room, over all passes of a flat image: two or three seconds.
pub const FLAT_WORK: u64 = 32_000_000;
/// The same for a volume, which has more pairs and whose moves cost more: about fifteen seconds.
pub const VOLUME_WORK: u64 = 140_000_000;
/// A larger input gets this much for each of its runs instead.
pub const WORK_PER_RUN: u64 = 64;
/// Rounds in one pass. A few pairs that are stuck for longer stay so, and a small image ends early.
pub const MOST_ROUNDS: usize = 20_000;

/// Rounds in one pass before `within` gives way round the pairs that are still stuck.
pub const BOUND_ROUNDS: usize = 200;
/// It also does so after the work that is left divided by this. The topology needs the rest.
pub const BOUND_WORK_DIVISOR: u64 = 8;

/// With losses allowed, a volume's work is divided by this. A search that needs more costs much
/// overlap too.
pub const LOSSY_WORK_DIVISOR: u64 = 6;
/// Rounds that each pass then still gets once that work is spent.
pub const ROUNDS_AFTER_QUOTA: usize = 8;
/// A lossy result with a wider gap than this before annealing, which halves it, is made again
pub const WRECKED_GAP: f64 = 0.045;
/// with each of these numbers of rounds in turn.
pub const LOSSY_ROUNDS: [usize; 2] = [2, 0];

/// Where losses are allowed, a budget that is given leaves this share of the work,
pub const WORK_AT_NO_BUDGET: f64 = 0.25;
/// and this much more for each unit of it. The longer a search takes, the more overlap it costs.
pub const WORK_PER_BUDGET: f64 = 5.0;
/// A result whose gap is so many times the budget is not annealed, which at most halves that.
pub const BUDGETS_BEYOND_ANNEALING: f64 = 3.0;

/// Giving up a search for room. No search of the real label images and volumes that ends well would be.
pub mod stall {
    /// Progress is judged over spans of the work of all passes divided by this,
    pub const SPAN_DIVISOR: u64 = 10;
    /// but over no less work than this.
    pub const LEAST_SPAN: u64 = 3_000_000;
    /// It goes on if so many times the pace of the last span would free all pairs in time.
    pub const MARGIN: f64 = 2.0;
    /// So few pairs are instead given the work divided by this for each next one to come free.
    pub const FEW_PAIRS: usize = 16;
    pub const PATIENCE_DIVISOR: u64 = 3;
}

/// What differs between making room in two dimensions and in three.
#[derive(Clone, Copy)]
pub struct RoomTuning {
    /// The moves in a pair's turn, for each square pixel of its radius.
    pub tries: i32,
    /// The share of them that are slides.
    pub slides: f32,
    /// The most pixels along each side of a patch that slides.
    pub longest_slide: i32,
    /// The first scale of a move's random allowance, in gain.
    pub heat: f32,
    /// What a new unequal pair costs, in gain.
    pub price: f32,
    /// What each round of its age adds to that, so that trouble moves on and not back.
    pub price_of_age: f32,
    /// The age in rounds from which it costs no more.
    pub oldest: u8,
    /// What overlap counts for in a slide.
    pub weight_in_slides: f32,
}

pub mod room {
    use super::RoomTuning;

    /// In a plane things lock each other in, so it takes heat and many slides to move them.
    pub const FLAT: RoomTuning = RoomTuning {
        tries: 4,
        slides: 0.55,
        longest_slide: 4,
        heat: 0.7,
        price: 0.3,
        price_of_age: 0.08,
        oldest: u8::MAX,
        weight_in_slides: 0.25,
    };
    /// In space there is a way round most things, and a slide has many more pixels that must all
    /// agree.
    pub const VOLUME: RoomTuning = RoomTuning {
        tries: 9,
        slides: 0.15,
        longest_slide: 3,
        heat: 0.35,
        price: 1.0,
        price_of_age: 0.15,
        oldest: 10,
        weight_in_slides: 0.8,
    };

    /// The radius of a pair's moves, in pixels, grows by this times the root of its age,
    pub const RADIUS_GROWTH: f32 = 0.7;
    /// up to this. Moves further off are mostly wasted.
    pub const NEAR_RADIUS: f32 = 5.0;
    /// A move within this many pixels may have freed the pair, which is then tried again.
    pub const FELT_RADIUS: i32 = 3;
    /// The share of moves that push outwards. The others stir.
    pub const OUTWARD: f32 = 0.68;
    /// The share of those others that may go diagonally, as two labels that cross must.
    pub const DIAGONAL: f32 = 0.3;
    /// Stuck pairs are spreading once they exceed the fewest so far by that over this divisor,
    pub const SPREAD_DIVISOR: usize = 7;
    /// and by this many more, which chance alone gives.
    pub const SPREAD: usize = 6;
    /// What a round multiplies the heat by while they spread, and while they do not. It cools the
    /// faster.
    pub const COOLING: f32 = 0.95;
    pub const WARMING: f32 = 1.01;
    /// The range of the heat, as multiples of the first.
    pub const COLDEST: f32 = 0.25;
    pub const HOTTEST: f32 = 2.0;
    /// What overlap counts for in a flip, before it is divided by the root of the pair's age.
    pub const WEIGHT_OF_OVERLAP: f32 = 0.5;
    /// Turns between two looks at the work and the clock: a few milliseconds.
    pub const TURNS_BETWEEN_CHECKS: usize = 128;
}

pub mod polish {

    /// The temperature of the first sweep, in gain. A speck can then take a wrong cell on its way
    /// home.
    pub const HEAT: f32 = 0.3;
    /// That of the last, below which nothing more moves.
    pub const FINAL_HEAT: f32 = 0.045;
    /// What each cell of distance from a region's box costs. It decides little but ties.
    pub const HOMESICKNESS: f32 = 0.02;
    /// The share of a wanting cell's moves that are slides,
    pub const SLIDES: f32 = 0.1;
    /// the share of those that may go diagonally,
    pub const DIAGONAL: f32 = 0.3;
    /// and the most cells along each side of what slides.
    pub const LONGEST_SLIDE: i32 = 3;
    /// Cells from which a zone takes in no more seeds. It then fits the cache, and ends soon after
    /// a stop.
    pub const LARGEST_ZONE: usize = 2_000;
    /// The most sweeps for sure gains. They seldom take more than a few.
    pub const CLIMB_SWEEPS: usize = 20;

    /// Rounds of annealing. Each starts from the IoU and the zones that the one before has left.
    pub const ROUNDS: usize = 2;
    /// A gap that is not worth annealing for, which would take longer than all the passes.
    pub const NEGLIGIBLE_GAP: f64 = 0.002;
    /// The sweeps of a round for each unit of the gap beyond that,
    pub const SWEEPS_PER_GAP: f64 = 10_000.0;
    /// between these, since fewer gain nothing and more gain little.
    pub const FEWEST_SWEEPS: usize = 3;
    pub const MOST_SWEEPS: usize = 200;
    /// The most visits to cells in a round on a flat image: under half a second.
    pub const FLAT_VISITS: usize = 7_000_000;
    /// The same for a volume: two to five seconds.
    pub const VOLUME_VISITS: usize = 30_000_000;
    /// A volume whose passes took more than this work
    pub const LONG_SEARCH: u64 = super::VOLUME_WORK / 2;
    /// gets only these, so that the whole stays well under half a minute.
    pub const VISITS_AFTER_LONG_SEARCH: usize = 8_000_000;
}

/// Shrinking in boxes.
pub mod tiles {
    /// Cells along each side of a box, at least. The seams of a pass's four stages then have a cell
    /// beside each that is beside no other.
    pub const FEWEST_CELLS: usize = 12;
    /// Room is made only for pairs with so many cells between them and the rim, if boxes are large
    /// enough for every pair to have that in some stage.
    pub const MOST_DEPTH: usize = 2;
    /// A plane gets windows of its own if it has the cells to be covered divided by this.
    pub const PLANE_DIVISOR: usize = 8;
    /// Cells on each side of a seam that are polished with it.
    pub const SEAM_MARGIN: usize = 2;

    /// One try at the pairs that earlier stages have left.
    #[derive(Clone, Copy)]
    pub struct Try {
        /// Cells round them that may change.
        pub margin: usize,
        /// The work of making room in a window,
        pub work: u64,
        /// or this for each of its runs, if that is more.
        pub work_per_run: u64,
        pub rounds: usize,
    }

    /// Thin windows equalise nearly all pairs at a fraction of a box's cost. The last try takes the
    /// whole box, as the first stage of a pass does.
    pub const TRIES: [Try; 3] = [
        Try {
            margin: MOST_DEPTH + 1,
            work: 500_000,
            work_per_run: 16,
            rounds: 50,
        },
        Try {
            margin: 8,
            work: 4_000_000,
            work_per_run: 32,
            rounds: 1_000,
        },
        Try {
            margin: usize::MAX,
            work: 24_000_000,
            work_per_run: super::WORK_PER_RUN,
            rounds: super::MOST_ROUNDS,
        },
    ];
}

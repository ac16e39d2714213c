//! The numbers that steer the engine for label images and volumes.
//!
//! Its *work* is counted in moves that were tried, each about 70 ns. A *gain* of 1 is one block of the
//! right label. A *gap* is the IoU by which a result is below the bound.

use super::knob;

/// Any would do. A fixed one makes results repeat.
pub const SEED: u64 = 1;

/// Runs from which the verifier's survey takes so much longer than starting a thread that two are used.
pub const RUNS_WORTH_A_THREAD: usize = 4_000;

/// The work of making room, over all passes of a flat image: about three seconds.
pub fn flat_work() -> u64 {
    knob!("W2", 42.0) as u64 * 1_000_000
}
/// The same for a volume, which has more pairs and whose moves cost more: about fifteen seconds.
pub fn volume_work() -> u64 {
    knob!("W3", 130.0) as u64 * 1_000_000
}
/// A larger input gets this much for each of its runs instead.
pub const WORK_PER_RUN: u64 = 64;
/// Rounds in one pass. A few pairs that are stuck for longer stay so, and a small image ends early.
pub const MOST_ROUNDS: usize = 20_000;

/// With losses allowed, the work is divided by this. A search that needs more costs much overlap too.
pub const LOSSY_WORK_DIVISOR: u64 = 6;
/// Rounds that each pass then still gets once that work is spent.
pub const ROUNDS_AFTER_EFFORT: usize = 8;
/// A lossy result with a wider gap than this before annealing, which halves it, is made again
pub fn wrecked_gap() -> f64 {
    knob!("WG", 0.045).into()
}
/// with each of these numbers of rounds in turn.
pub const LOSSY_ROUNDS: [usize; 2] = [2, 0];

/// What differs between making room in two dimensions and in three.
#[derive(Clone, Copy)]
pub struct RoomTuning {
    /// The moves in a pair's turn, for each square pixel of its radius.
    pub tries: i32,
    /// The share of them that are slides.
    pub slides: f32,
    /// The most pixels along each side of a patch that slides.
    pub longest_slide: i32,
    /// The scale of a move's random allowance, in gain.
    pub heat: f32,
    /// What a new unequal pair costs, in gain.
    pub price: f32,
    /// The age in rounds from which it costs no more.
    pub oldest: u8,
    /// What overlap counts for in a slide.
    pub weight_in_slides: f32,
}

pub mod room {
    use super::{RoomTuning, knob};

    /// In a plane things lock each other in, so it takes heat and many slides to move them.
    pub fn flat() -> RoomTuning {
        RoomTuning {
            tries: knob!("T2", 4.0) as i32,
            slides: knob!("SP2", 0.45),
            longest_slide: 4,
            heat: knob!("H2", 0.7),
            price: knob!("P2", 0.3),
            oldest: u8::MAX,
            weight_in_slides: 0.25,
        }
    }
    /// In space there is a way round most things, and a slide has many more pixels that must all agree.
    pub fn volume() -> RoomTuning {
        RoomTuning {
            tries: knob!("T3", 9.0) as i32,
            slides: knob!("SP3", 0.06),
            longest_slide: 3,
            heat: knob!("H3", 0.35),
            price: knob!("P3", 1.0),
            oldest: 10,
            weight_in_slides: 0.8,
        }
    }

    /// The radius of a pair's moves, in pixels, grows by this times the root of its age,
    pub const RADIUS_GROWTH: f32 = 0.7;
    /// up to this. Moves further off are mostly wasted.
    pub const NEAR_RADIUS: f32 = 5.0;
    /// A move within this many pixels may have freed the pair, which is then tried again.
    pub const FELT_RADIUS: i32 = 3;
    /// The share of moves that push outwards. The others stir.
    pub const OUTWARD: f32 = 0.83;
    /// The share of those others that may go diagonally, as two labels that cross must.
    pub const DIAGONAL: f32 = 0.3;
    /// What each round of age adds to the price of a pair, so that trouble moves on and not back.
    pub const PRICE_OF_AGE: f32 = 0.05;
    /// What overlap counts for in a flip, before it is divided by the root of the pair's age.
    pub const WEIGHT_OF_OVERLAP: f32 = 0.5;
    /// Turns between two looks at the work and the clock: a few milliseconds.
    pub const TURNS_BETWEEN_CHECKS: usize = 128;
}

pub mod polish {
    use super::knob;

    /// The temperature of the first sweep, in gain. A speck can then take a wrong cell on its way home.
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
    /// Cells from which a zone takes in no more seeds. It then fits the cache, and ends soon after a stop.
    pub const LARGEST_ZONE: usize = 2_000;
    /// The most sweeps for sure gains. They seldom take more than a few.
    pub const QUENCH_SWEEPS: usize = 20;

    /// Rounds of annealing. Each starts from the IoU and the zones that the one before has left.
    pub fn rounds() -> usize {
        knob!("PR", 2.0) as usize
    }
    /// A gap that is not worth annealing for, which would take longer than all the passes.
    pub fn negligible_gap() -> f64 {
        knob!("NG", 0.002).into()
    }
    /// The sweeps of a round for each unit of the gap beyond that,
    pub fn sweeps_per_gap() -> f64 {
        knob!("SK", 10000.0).into()
    }
    /// between these, since fewer gain nothing and more gain little.
    pub const FEWEST_SWEEPS: usize = 3;
    pub fn most_sweeps() -> usize {
        knob!("SMAX", 200.0) as usize
    }
    /// The most sweeps times wanting cells in a round on a flat image: under half a second.
    pub fn flat_visits() -> usize {
        knob!("V2", 1500.0) as usize * 1000
    }
    /// The same for a volume: about two seconds.
    pub fn volume_visits() -> usize {
        knob!("V3", 2500.0) as usize * 1000
    }
}

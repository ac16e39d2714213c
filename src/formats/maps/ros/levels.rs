//! What the levels of a map's image mean, as nav2's map server reads them.

use super::yaml::{Mode, Thresholds};
use crate::formats::pixels::layout::Pixel;

/// The cost of an occupied cell. A free one costs 0.
const LETHAL: f64 = 100.0;

/// An occupancy this near a threshold is taken to equal it, as 51/255 does 0.2.
const ROUNDING: f64 = 1e-9;

/// From the least blocked to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Occupancy {
    /// A robot can pass, at this cost from 0 to 99.
    Passable(u8),
    Unknown,
    Occupied,
}

impl Thresholds {
    /// The meanings of a `pixel` of an image in which `white` is full brightness, the less blocked
    /// first. They can differ for a colour: older map servers take the mean of its channels, and
    /// newer ones its brightness, rounded to a byte.
    pub fn read(&self, pixel: &Pixel, white: f64) -> [Occupancy; 2] {
        let mean = pixel.colour.iter().sum::<f64>() / 3.0 / white;
        let brightness = if pixel.is_grey() {
            mean
        } else {
            (255.0 * pixel.brightness() / white).round() / 255.0
        };
        let is_opaque = pixel.alpha == white;
        let [a, b] = [mean, brightness].map(|grey| self.of_grey(grey, is_opaque));
        [a.min(b), a.max(b)]
    }

    /// The meaning of a `grey` from 0 to 1.
    fn of_grey(&self, grey: f64, is_opaque: bool) -> Occupancy {
        if self.mode == Mode::Raw {
            return of_cost((255.0 * grey).round());
        }
        if !is_opaque {
            return Occupancy::Unknown;
        }
        self.of_share(if self.negate { grey } else { 1.0 - grey })
    }

    /// The meaning of an occupancy from 0 to 1. A threshold belongs to the state that it names.
    pub fn of_share(&self, share: f64) -> Occupancy {
        if share <= self.free + ROUNDING {
            Occupancy::Passable(0)
        } else if share >= self.occupied - ROUNDING {
            Occupancy::Occupied
        } else if self.mode == Mode::Scale {
            of_cost((LETHAL * (share - self.free) / (self.occupied - self.free)).round())
        } else {
            Occupancy::Unknown
        }
    }
}

fn of_cost(cost: f64) -> Occupancy {
    if (0.0..LETHAL).contains(&cost) {
        Occupancy::Passable(cost as u8)
    } else if cost == LETHAL {
        Occupancy::Occupied
    } else {
        Occupancy::Unknown
    }
}

/// What map savers write in the trinary mode, and the thresholds that go with those levels.
const SAVED_FREE: u8 = 254;
pub const SAVED_UNKNOWN: u8 = 205;
const SAVED_THRESHOLDS: [f64; 2] = [0.196, 0.65];

/// The levels that a small map is written in.
#[derive(Clone, Debug)]
pub struct Levels {
    pub thresholds: Thresholds,
    /// By cost, and last that of an occupied cell.
    of_costs: Vec<u8>,
    unknown: u8,
}

impl Levels {
    /// For a map that was read by `thresholds`, and has unknown pixels or not.
    pub fn new(thresholds: &Thresholds, has_unknown: bool) -> Self {
        let thresholds = Thresholds {
            negate: false,
            ..*thresholds
        };
        match thresholds.mode {
            Mode::Trinary => Self::trinary(),
            // In the scale mode only transparency is unknown, which a PGM cannot hold.
            Mode::Scale if has_unknown => Self::raw(thresholds),
            Mode::Scale => Self::scaled(thresholds)
                .or_else(|| {
                    Self::scaled(Thresholds {
                        free: 0.0,
                        occupied: 1.0,
                        ..thresholds
                    })
                })
                .unwrap_or_else(|| Self::raw(thresholds)),
            Mode::Raw => Self::raw(thresholds),
        }
    }

    fn trinary() -> Self {
        let [free, occupied] = SAVED_THRESHOLDS;
        let mut of_costs = vec![SAVED_FREE; LETHAL as usize];
        of_costs.push(0);
        Self {
            thresholds: Thresholds {
                negate: false,
                mode: Mode::Trinary,
                free,
                occupied,
            },
            of_costs,
            unknown: SAVED_UNKNOWN,
        }
    }

    fn raw(thresholds: Thresholds) -> Self {
        Self {
            thresholds: Thresholds {
                mode: Mode::Raw,
                ..thresholds
            },
            of_costs: (0..=LETHAL as u8).collect(),
            unknown: u8::MAX,
        }
    }

    /// The greys that give each cost under `thresholds`, if every cost has one.
    fn scaled(thresholds: Thresholds) -> Option<Self> {
        let means = |grey: u8| thresholds.of_share(1.0 - f64::from(grey) / 255.0);
        let grey_of = |cost| (0..=u8::MAX).rfind(|&grey| means(grey) == Occupancy::Passable(cost));
        let mut of_costs: Vec<u8> = (0..LETHAL as u8).map(grey_of).collect::<Option<_>>()?;
        of_costs.push(0);
        (means(0) == Occupancy::Occupied).then_some(Self {
            thresholds,
            of_costs,
            unknown: 0,
        })
    }

    pub fn of(&self, occupancy: Occupancy) -> u8 {
        match occupancy {
            Occupancy::Passable(cost) => self.of_costs[usize::from(cost)],
            Occupancy::Occupied => self.of_costs[LETHAL as usize],
            Occupancy::Unknown => self.unknown,
        }
    }
}

//! Pairing up the slabs along one axis, and equalising the pairs that need no room.

use toposhrink_encodings::RegionId;

use super::field::{Field, Pixel, Stored, along, differences, moved};
use super::moves::Deformation;
use super::schedule::Slab;
use crate::base::error::Error;
use crate::base::stop::Stop;
use crate::problem::labels::gains::LabelGains;

/// A pair of pixels is known by the lower of the two.
pub struct Pairing {
    pub axis: usize,
    /// For each slab along that axis, the step to its partner: 1, -1, or 0 if it stays single.
    steps: Vec<i32>,
}

impl Pairing {
    /// Pairs up the `slabs` of each block along `axis`.
    pub fn along(slabs: &[Vec<Slab>], axis: usize) -> Self {
        let blocks = slabs[axis].chunk_by(|a, b| a.block == b.block);
        let mut steps = Vec::new();
        for pair in blocks.flat_map(|block| block.chunks(2)) {
            steps.extend(if pair.len() == 2 { &[1, -1][..] } else { &[0] });
        }
        Self { axis, steps }
    }

    /// Whether there is a slab at `place`, and it is the second of its pair.
    #[inline]
    pub fn is_second(&self, place: usize) -> bool {
        self.steps.get(place) == Some(&-1)
    }

    /// The other pixel of the pair of `pixel`, or `pixel` itself if it has none.
    #[inline]
    pub fn partner(&self, pixel: Pixel) -> Pixel {
        moved(
            pixel,
            along(self.axis, self.steps[pixel[self.axis] as usize]),
        )
    }

    /// The pair that `pixel` is in.
    #[inline]
    pub fn pair_of(&self, pixel: Pixel) -> Pixel {
        moved(
            pixel,
            along(self.axis, self.steps[pixel[self.axis] as usize].min(0)),
        )
    }

    #[inline]
    pub fn is_equal<T: Stored>(&self, field: &Field<T>, pixel: Pixel) -> bool {
        field.get(pixel) == field.get(self.partner(pixel))
    }

    /// The unequal pairs, in reading order.
    pub fn unequal<T: Stored>(&self, field: &Field<T>) -> Vec<Pixel> {
        let [_, height, depth] = field.sides();
        let mut pairs = Vec::new();
        for row in 0..height * depth {
            self.list_unequal(field, row % height, row / height, &mut pairs);
        }
        pairs
    }

    /// Adds the unequal pairs whose lower pixel is in the row at `y` and `z`.
    fn list_unequal<T: Stored>(
        &self,
        field: &Field<T>,
        y: usize,
        z: usize,
        pairs: &mut Vec<Pixel>,
    ) {
        let row = field.row(y, z);
        let pixel = |x: usize| [x as i32, y as i32, z as i32];
        match self.axis {
            0 => pairs.extend(
                differences(&row[..row.len() - 1], &row[1..])
                    .filter(|&x| self.steps[x] > 0)
                    .map(pixel),
            ),
            1 if self.steps[y] > 0 => {
                pairs.extend(differences(row, field.row(y + 1, z)).map(pixel))
            }
            2 if self.steps[z] > 0 => {
                pairs.extend(differences(row, field.row(y, z + 1)).map(pixel))
            }
            _ => {}
        }
    }
}

/// How much a pair cares which of its regions wins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// The one that gains more in the final cell.
    Better,
    Either,
}

/// The two flips that make `pair` equal, as a pixel and its new region. The one that gains more
/// comes first. Also whether they gain the same.
#[inline]
pub fn flips<T: Stored>(
    state: &Deformation<T>,
    gains: &LabelGains<'_>,
    pairing: &Pairing,
    pair: Pixel,
) -> ([(Pixel, RegionId); 2], bool) {
    let partner = pairing.partner(pair);
    let lower = state.field.get(pair);
    let upper = state.field.get(partner);
    let shares = gains.shares(state.field.slabs_of(pair).map(|slab| slab.block));
    let [of_lower, of_upper] =
        [lower, upper].map(|region| gains.gain(shares, state.label_of(region)));
    let flips = if of_lower >= of_upper {
        [(partner, lower), (pair, upper)]
    } else {
        [(pair, upper), (partner, lower)]
    };
    (flips, of_lower == of_upper)
}

/// Makes `pair` equal by one flip, if it can. Says whether it is equal.
#[inline]
pub fn equalise<T: Stored>(
    state: &mut Deformation<T>,
    gains: &LabelGains<'_>,
    pairing: &Pairing,
    pair: Pixel,
    direction: Direction,
) -> bool {
    if pairing.is_equal(&state.field, pair) {
        return true;
    }
    let ([better, worse], is_tie) = flips(state, gains, pairing, pair);
    state.flip(better.0, better.1)
        || ((is_tie || direction == Direction::Either) && state.flip(worse.0, worse.1))
}

/// Equalises all the pairs that flips of their own can, and returns the others. Once `stop` is due it
/// fails or, if it `must_finish`, gives each pair only one try.
pub fn flip_all<T: Stored>(
    state: &mut Deformation<T>,
    gains: &LabelGains<'_>,
    pairing: &Pairing,
    stop: &Stop,
    must_finish: bool,
) -> Result<Vec<Pixel>, Error> {
    let [_, height, depth] = state.field.sides();
    let mut left = Vec::new();
    let mut in_row = Vec::new();
    let mut waiting = Vec::new();
    for z in 0..depth {
        if !must_finish && stop.is_due() {
            return Err(stop.error());
        }
        stop.permit_loss()?;
        for y in 0..height {
            // The pairs of one row are tried again after the next row, while their pixels are in
            // the cache.
            let earlier = waiting.len();
            pairing.list_unequal(&state.field, y, z, &mut in_row);
            waiting.extend(
                in_row
                    .drain(..)
                    .filter(|&pair| !equalise(state, gains, pairing, pair, Direction::Better)),
            );
            left.extend(
                waiting
                    .drain(..earlier)
                    .rev()
                    .filter(|&pair| !equalise(state, gains, pairing, pair, Direction::Better)),
            );
        }
    }
    left.append(&mut waiting);
    // A flip can free its neighbours, so each sweep runs against the one before.
    let mut direction = Direction::Better;
    while !left.is_empty() && !stop.is_due() {
        let before = left.len();
        left.reverse();
        left.retain(|&pair| !equalise(state, gains, pairing, pair, direction));
        if left.len() == before {
            if direction == Direction::Either {
                break;
            }
            direction = Direction::Either;
        }
    }
    Ok(left)
}

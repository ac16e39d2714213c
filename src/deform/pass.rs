//! Pairing up the slabs along one axis, and settling the pairs that need no room.

use super::field::{Field, Site, Slab, Stored, along, differences, moved};
use super::moves::Deformation;
use super::worth::Worth;
use crate::base::error::Error;
use crate::base::stop::Stop;

/// A pair of pixels is known by the lower of the two.
pub struct Pairing {
    pub axis: usize,
    /// For each slab along that axis, the step to its partner: 1, -1, or 0 if it stays single.
    steps: Vec<i32>,
}

impl Pairing {
    /// Along the axis that has the most slabs in a block, unless each has one.
    pub fn next<T: Stored>(field: &Field<T>) -> Option<Self> {
        let most = |axis: usize| most_in_a_block(&field.slabs[axis]);
        // Of axes that tie this takes the last, whose slabs are the quickest to compare and to
        // drop.
        let axis = (0..3)
            .max_by_key(|&axis| most(axis))
            .filter(|&axis| most(axis) > 1)?;
        Some(Self::along(field, axis))
    }

    pub fn along<T: Stored>(field: &Field<T>, axis: usize) -> Self {
        let mut steps = Vec::new();
        for pair in blocks(&field.slabs[axis]).flat_map(|block| block.chunks(2)) {
            steps.extend(if pair.len() == 2 { &[1, -1][..] } else { &[0] });
        }
        Self { axis, steps }
    }

    /// The passes that it takes until each block has one of `slabs` along every axis.
    pub fn passes_left(slabs: &[Vec<Slab>]) -> usize {
        slabs
            .iter()
            .map(|slabs| most_in_a_block(slabs).next_power_of_two().ilog2() as usize)
            .sum()
    }

    /// Whether the slab at `place` is the second of its pair.
    pub fn is_second(&self, place: usize) -> bool {
        self.steps[place] < 0
    }

    /// The other pixel of the pair of `site`, or `site` itself if it has none.
    #[inline]
    pub fn partner(&self, site: Site) -> Site {
        moved(site, along(self.axis, self.steps[site[self.axis] as usize]))
    }

    /// The pair that `site` is in.
    #[inline]
    pub fn pair_of(&self, site: Site) -> Site {
        moved(
            site,
            along(self.axis, self.steps[site[self.axis] as usize].min(0)),
        )
    }

    #[inline]
    pub fn is_equal<T: Stored>(&self, field: &Field<T>, site: Site) -> bool {
        field.get(site) == field.get(self.partner(site))
    }

    /// Adds the unequal pairs whose lower pixel is in the row at `y` and `z`.
    fn list_unequal<T: Stored>(&self, field: &Field<T>, y: usize, z: usize, pairs: &mut Vec<Site>) {
        let row = field.row(y, z);
        let site = |x: usize| [x as i32, y as i32, z as i32];
        match self.axis {
            0 => pairs.extend(
                differences(&row[..row.len() - 1], &row[1..])
                    .filter(|&x| self.steps[x] > 0)
                    .map(site),
            ),
            1 if self.steps[y] > 0 => pairs.extend(differences(row, field.row(y + 1, z)).map(site)),
            2 if self.steps[z] > 0 => pairs.extend(differences(row, field.row(y, z + 1)).map(site)),
            _ => {}
        }
    }
}

fn blocks(slabs: &[Slab]) -> impl Iterator<Item = &[Slab]> {
    slabs.chunk_by(|a, b| a.block == b.block)
}

fn most_in_a_block(slabs: &[Slab]) -> usize {
    blocks(slabs).map(<[_]>::len).max().unwrap_or(1)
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
    worth: &Worth<'_>,
    pairing: &Pairing,
    pair: Site,
) -> ([(Site, u32); 2], bool) {
    let partner = pairing.partner(pair);
    let lower = state.field.get(pair);
    let upper = state.field.get(partner);
    let shares = worth.shares(state.field.slabs_of(pair).map(|slab| slab.block));
    let [of_lower, of_upper] =
        [lower, upper].map(|region| worth.gain(shares, state.labels[region as usize]));
    let flips = if of_lower >= of_upper {
        [(partner, lower), (pair, upper)]
    } else {
        [(pair, upper), (partner, lower)]
    };
    (flips, of_lower == of_upper)
}

/// Makes `pair` equal by one flip, if it can. Says whether it is equal.
#[inline]
pub fn settle<T: Stored>(
    state: &mut Deformation<T>,
    worth: &Worth<'_>,
    pairing: &Pairing,
    pair: Site,
    direction: Direction,
) -> bool {
    if pairing.is_equal(&state.field, pair) {
        return true;
    }
    let ([better, worse], is_tie) = flips(state, worth, pairing, pair);
    state.flip(better.0, better.1)
        || ((is_tie || direction == Direction::Either) && state.flip(worse.0, worse.1))
}

/// Settles all the pairs that flips of their own can, and returns the others. Once `stop` is due it
/// fails or, if it `must_finish`, gives each pair only one try.
pub fn settle_all<T: Stored>(
    state: &mut Deformation<T>,
    worth: &Worth<'_>,
    pairing: &Pairing,
    stop: &Stop,
    must_finish: bool,
) -> Result<Vec<Site>, Error> {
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
                    .filter(|&pair| !settle(state, worth, pairing, pair, Direction::Better)),
            );
            left.extend(
                waiting
                    .drain(..earlier)
                    .rev()
                    .filter(|&pair| !settle(state, worth, pairing, pair, Direction::Better)),
            );
        }
    }
    left.append(&mut waiting);
    // A flip can free its neighbours, so each sweep runs against the one before.
    let mut direction = Direction::Better;
    while !left.is_empty() && !stop.is_due() {
        let before = left.len();
        left.reverse();
        left.retain(|&pair| !settle(state, worth, pairing, pair, direction));
        if left.len() == before {
            if direction == Direction::Either {
                break;
            }
            direction = Direction::Either;
        }
    }
    Ok(left)
}

//! Simple voxels: those that can join or leave a set without changing its topology.
//!
//! The test is Bertrand and Malandain's. Among a voxel's 26 neighbours, the set that connects at
//! corners must be one piece. Among the 18 nearest, the other set must have one piece that shares a
//! face with the voxel.

use std::sync::LazyLock;

use toposhrink_encodings::is_simple;

/// Some of the 3 x 3 x 3 voxels round one: bit `x + 3 y + 9 z`. A flat image has the middle plane.
pub(crate) type Neighbours = u32;

const CUBE: Neighbours = (1 << 27) - 1;
pub(crate) const CENTRE: Neighbours = 1 << 13;
const PLANE: Neighbours = 0x1ff << 9;
/// The voxels with the lowest x, and those with the lowest y.
const LOW_X: Neighbours = 0o111_111_111;
const LOW_Y: Neighbours = 0o007_007_007;
const FACES: Neighbours = 0o020_252_020;
const CORNERS: Neighbours = 0o505_000_505;

/// Whether a pixel is simple, by the nine bits of its plane.
static FLAT: LazyLock<[bool; 512]> = LazyLock::new(|| {
    const CLOCKWISE_FROM_NORTH: [usize; 8] = [1, 2, 5, 8, 7, 6, 3, 0];
    std::array::from_fn(|plane| {
        let ring = CLOCKWISE_FROM_NORTH
            .iter()
            .rev()
            .fold(0, |ring, bit| ring << 1 | (plane >> bit & 1) as u8);
        is_simple(ring, u8::MAX)
    })
});

/// Which pixels are neighbours, and how those of a set connect.
#[derive(Clone, Copy)]
pub(crate) struct Adjacency {
    pub is_volume: bool,
    /// If not, the set connects by faces and the rest at corners.
    pub connects_at_corners: bool,
}

impl Adjacency {
    /// All the neighbours that a pixel has.
    #[inline]
    pub fn all(self) -> Neighbours {
        if self.is_volume {
            CUBE & !CENTRE
        } else {
            PLANE & !CENTRE
        }
    }

    /// Those that share a face with it.
    #[inline]
    pub fn faces(self) -> Neighbours {
        self.all() & FACES
    }

    /// Those to which a pixel of a set is connected.
    pub fn connected(self) -> Neighbours {
        if self.connects_at_corners {
            self.all()
        } else {
            self.faces()
        }
    }

    /// Those of `members` that `seed` connects to without the pixel itself.
    #[inline]
    pub fn piece(self, members: Neighbours, seed: Neighbours) -> Neighbours {
        let mut piece = seed;
        loop {
            let grown = match self.connects_at_corners {
                true => grow_along_z(grow_along_y(grow_along_x(piece))),
                false => grow_along_x(piece) | grow_along_y(piece) | grow_along_z(piece),
            };
            if grown & members == piece {
                return piece;
            }
            piece = grown & members;
        }
    }

    /// Whether a pixel is simple for a set that has `members` among its neighbours.
    #[inline]
    pub fn is_simple(self, members: Neighbours) -> bool {
        let by_corners = self.all()
            & if self.connects_at_corners {
                members
            } else {
                !members
            };
        if !self.is_volume {
            return FLAT[(by_corners >> 9) as usize & 0x1ff];
        }
        has_one_piece_at_faces(self.all() & !by_corners & !CORNERS) && is_one_piece(by_corners)
    }
}

/// The numbers of the bits that are set.
#[inline]
pub(crate) fn bits(mut set: Neighbours) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros())?;
        set &= set - 1;
        Some(lowest)
    })
}

/// The step in an array to each neighbour by its bit, given those to the next `row` and `slice`.
pub(crate) fn steps(row: isize, slice: isize) -> [isize; 27] {
    std::array::from_fn(|bit| {
        let bit = bit as isize;
        bit % 3 - 1 + (bit / 3 % 3 - 1) * row + (bit / 9 - 1) * slice
    })
}

#[inline]
fn grow_along_x(set: Neighbours) -> Neighbours {
    set | (set << 1 & CUBE & !LOW_X) | (set & !LOW_X) >> 1
}

#[inline]
fn grow_along_y(set: Neighbours) -> Neighbours {
    set | (set << 3 & CUBE & !LOW_Y) | (set & !LOW_Y) >> 3
}

#[inline]
fn grow_along_z(set: Neighbours) -> Neighbours {
    set | set << 9 | set >> 9
}

/// Whether what grows from the lowest of `targets`, within `set`, takes in all of them.
#[inline]
fn floods(set: Neighbours, targets: Neighbours, grow: impl Fn(Neighbours) -> Neighbours) -> bool {
    let mut piece = targets & targets.wrapping_neg();
    loop {
        let grown = grow(grow(piece) & set) & set;
        if grown & targets == targets || grown == piece {
            return targets != 0 && grown & targets == targets;
        }
        piece = grown;
    }
}

#[inline]
fn is_one_piece(set: Neighbours) -> bool {
    floods(set, set, |piece| {
        grow_along_z(grow_along_y(grow_along_x(piece)))
    })
}

#[inline]
fn has_one_piece_at_faces(set: Neighbours) -> bool {
    floods(set, set & FACES, |piece| {
        grow_along_x(piece) | grow_along_y(piece) | grow_along_z(piece)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each of the 26 vertices, edges and squares of a voxel, the neighbours that have it too,
    /// and its sign in the Euler characteristic. They are numbered as the neighbours are.
    fn boundary() -> Vec<(Neighbours, Neighbours, i32)> {
        let offset = |bit: u32| [bit % 3, bit / 3 % 3, bit / 9].map(|place| place as i32 - 1);
        let contains = |outer: u32, inner: u32| {
            (0..3).all(|axis| [0, offset(inner)[axis]].contains(&offset(outer)[axis]))
        };
        let neighbours = || (0..27).filter(|&bit| bit != 13);
        let describe = |cell: u32| {
            let owners = neighbours()
                .filter(|&other| contains(other, cell))
                .map(|other| 1 << other)
                .sum();
            let zeros = offset(cell).iter().filter(|&&step| step == 0).count();
            (1 << cell, owners, if zeros == 1 { -1 } else { 1 })
        };
        neighbours().map(describe).collect()
    }

    /// Kong's definition: the part of the voxel's surface that the set touches is connected, and
    /// has an Euler characteristic of 1.
    fn is_simple_by_attachment(
        set: Neighbours,
        boundary: &[(Neighbours, Neighbours, i32)],
    ) -> bool {
        let attached = || boundary.iter().filter(|(_, owners, _)| owners & set != 0);
        if attached().map(|(_, _, sign)| sign).sum::<i32>() != 1 {
            return false;
        }
        // A cell's owners are numbered as the cells are that it bounds.
        let all: Neighbours = attached().map(|(cell, ..)| cell).sum();
        let mut piece = 1 << all.trailing_zeros();
        loop {
            let met = attached()
                .map(|(_, owners, _)| owners & all)
                .filter(|cells| cells & piece != 0);
            let grown = met.fold(piece, |grown, cells| grown | cells);
            if grown == piece {
                return piece == all;
            }
            piece = grown;
        }
    }

    fn assert_agreement(patterns: impl Iterator<Item = u32>) -> usize {
        let boundary = boundary();
        let adjacency = |connects_at_corners| Adjacency {
            is_volume: true,
            connects_at_corners,
        };
        let mut simple = 0;
        for pattern in patterns {
            let set = (pattern & (CENTRE - 1)) | (pattern >> 13 << 14);
            let expected = is_simple_by_attachment(set, &boundary);
            assert_eq!(adjacency(true).is_simple(set), expected, "{set:o}");
            assert_eq!(adjacency(false).is_simple(!set), expected, "{set:o}");
            simple += usize::from(expected);
        }
        simple
    }

    #[test]
    fn a_sample_of_neighbourhoods_agrees_with_the_definition() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut draw = |round: u32| {
            let [a, b] = [(); 2].map(|()| rng.u32(..1 << 26));
            [a, a & b, a | b][round as usize % 3]
        };
        assert!(assert_agreement((0..200_000).map(&mut draw)) > 10_000);
    }

    #[test]
    #[ignore = "takes ten seconds or more"]
    fn every_neighbourhood_agrees_with_the_definition() {
        assert_eq!(assert_agreement(0..1 << 26), 25_985_144);
    }

    #[test]
    fn a_flat_image_is_the_middle_plane_of_a_volume() {
        for plane in 0..512 {
            let is_simple = |is_volume| {
                Adjacency {
                    is_volume,
                    connects_at_corners: true,
                }
                .is_simple(plane << 9)
            };
            assert_eq!(is_simple(false), is_simple(true), "{plane:o}");
        }
    }
}

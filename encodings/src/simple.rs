//! Simple points: the cells whose colour can flip without changing the topology.

/// Whether a cell's colour can flip without changing the regions or their tree.
///
/// Bit `i` of `ring` says that neighbour `i`, clockwise from north, has the 8-connected colour.
/// Bit `i` of `present` says that it exists, which all do except along a border that is kept; there
/// a simple flip also leaves the same regions touching the edge.
#[inline]
#[must_use]
pub fn is_simple(ring: u8, present: u8) -> bool {
    const EDGES: u8 = 0b0101_0101;
    let eight = ring & present;
    let four = !ring & present;
    // Each colour must form one group among the neighbours that reaches the cell. Two edge
    // neighbours of the 8-connected colour touch across the corner between them.
    let linked = eight | (eight & EDGES).rotate_left(1) & (eight & EDGES).rotate_right(1);
    let eight_groups = linked & !linked.rotate_left(1);
    let continued = four.rotate_left(1) & four.rotate_left(2);
    let four_groups = four & EDGES & !continued;
    // Each has a bit for each group.
    let is_single = |bits: u8| bits ^ bits.wrapping_sub(1) > bits.wrapping_sub(1);
    is_single(eight_groups) & is_single(four_groups)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cell::Cell;
    use crate::forest::Forest;

    /// The groups of one colour among the neighbours that connect to the centre, by joining pairs.
    fn groups(members: u8, diagonal: bool) -> usize {
        let around = Cell::new(1, 1).around();
        let has = |i: &usize| members >> i & 1 == 1;
        let mut forest = Forest::default();
        forest.reset(8);
        for (i, j) in (0..8)
            .filter(has)
            .flat_map(|i| (0..8).filter(has).map(move |j| (i, j)))
        {
            if around[i].neighbours(diagonal).any(|cell| cell == around[j]) {
                forest.join(i as u32, j as u32);
            }
        }
        let reaching = (0..8).filter(has).filter(|i| diagonal || i % 2 == 0);
        reaching
            .map(|i| forest.find(i as u32))
            .collect::<std::collections::BTreeSet<_>>()
            .len()
    }

    #[test]
    fn matches_the_definition_inside_and_along_every_border() {
        let sides = [0b1000_0011_u8, 0b0000_1110, 0b0011_1000, 0b1110_0000];
        for missing in 0..16 {
            let present = !(0..4)
                .filter(|side| missing >> side & 1 == 1)
                .fold(0, |bits, side| bits | sides[side]);
            for ring in 0..=255 {
                let expected =
                    groups(ring & present, true) == 1 && groups(!ring & present, false) == 1;
                assert_eq!(
                    is_simple(ring, present),
                    expected,
                    "{ring:08b} of {present:08b}"
                );
            }
        }
    }
}

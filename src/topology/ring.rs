//! The eight neighbours of a pixel.

/// A column and a row. Left of or above the image they wrap round, to a place far beyond it.
pub(crate) type Point = (usize, usize);

/// The bits of a ring that stand for the neighbours across an edge.
pub(crate) const EDGES: u8 = 0b0101_0101;

/// The neighbours of a pixel, clockwise from north.
pub(crate) fn around((x, y): Point) -> [Point; 8] {
    let left = x.wrapping_sub(1);
    let up = y.wrapping_sub(1);
    let right = x.wrapping_add(1);
    let down = y.wrapping_add(1);
    [
        (x, up),
        (right, up),
        (right, y),
        (right, down),
        (x, down),
        (left, down),
        (left, y),
        (left, up),
    ]
}

/// Bit `i` says whether neighbour `i` passes `test`.
pub(crate) fn ring(pixel: Point, test: impl Fn(Point) -> bool) -> u8 {
    around(pixel)
        .iter()
        .rev()
        .fold(0, |bits, &neighbour| bits << 1 | u8::from(test(neighbour)))
}

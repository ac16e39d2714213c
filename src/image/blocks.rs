//! The blocks that need a look: those on a boundary. All others take the one region they hold.

use toposhrink_encodings::Cell;

use super::grid::Grid;
use super::mask::{Mask, seek};

/// A cell near a boundary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mixed {
    pub cell: Cell,
    /// The foreground pixels in its block.
    pub ink: u32,
    /// All the pixels in its block.
    pub area: u32,
}

/// The foreground pixels of `mask` in the block of `cell`.
#[inline]
pub(crate) fn ink(mask: &Mask, grid: &Grid, cell: Cell) -> u32 {
    mask.count_in(grid.x.span(cell.x as usize), grid.y.span(cell.y as usize)) as u32
}

#[inline]
pub(crate) fn area(grid: &Grid, cell: Cell) -> u32 {
    (grid.x.span(cell.x as usize).len() * grid.y.span(cell.y as usize).len()) as u32
}

/// The cells, in reading order, whose blocks grown by `margin` are not one colour throughout
/// `kept`, or where `kept` differs from `input`. Their ink is the input's.
pub(crate) fn mixed(input: &Mask, kept: &Mask, grid: &Grid, margin: (usize, usize)) -> Vec<Mixed> {
    let width = kept.width();
    // A change of colour between two columns matters only where one grown block holds both.
    let mut joints = Mask::blank(width, 1);
    joints.fill(0, 1..width, true);
    if margin.0 == 0 {
        for x in 0..grid.width() {
            joints.set(grid.x.edge(x), 0, false);
        }
    }
    let mut flags = vec![0; joints.row(0).len()];
    let mut cells = Vec::with_capacity(8 * grid.height());
    for y in 0..grid.height() {
        let rows = grid.y.grown(y, margin.1);
        let first = kept.row(rows.start);
        let mut carry = 0;
        for ((flag, &word), joint) in flags.iter_mut().zip(first).zip(joints.row(0)) {
            *flag = (word ^ (word << 1 | carry)) & joint;
            carry = word >> 63;
        }
        let mut differ = |a: &[u64], b: &[u64]| {
            flags
                .iter_mut()
                .zip(a.iter().zip(b))
                .for_each(|(flag, (a, b))| *flag |= a ^ b)
        };
        for row in rows.skip(1) {
            differ(first, kept.row(row));
        }
        if !std::ptr::eq(input, kept) {
            for row in grid.y.span(y) {
                differ(input.row(row), kept.row(row));
            }
        }

        let band = grid.y.span(y);
        let mut x = 0;
        let mut from = 0;
        while let Some(pixel) = seek(&flags, from, true) {
            if grid.x.grown(x, margin.0).end <= pixel {
                x = grid.x.block_of(pixel - margin.0);
            }
            let cell = Cell::new(x, y);
            let columns = grid.x.span(x);
            let area = (columns.len() * band.len()) as u32;
            cells.push(Mixed {
                cell,
                ink: input.count_in(columns, band.clone()) as u32,
                area,
            });
            x += 1;
            if x == grid.width() {
                break;
            }
            from = grid.x.grown(x, margin.0).start;
        }
    }
    cells
}

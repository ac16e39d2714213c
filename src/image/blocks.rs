//! The blocks that need a look: those on a boundary. All others take the one region they hold.

use std::ops::Range;

use toposhrink_encodings::Cell;

use super::grid::Grid;
use super::mask::Mask;
use super::packed::seek;

/// A cell near a boundary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mixed {
    pub cell: Cell,
    /// The foreground pixels in its block.
    pub foreground: u32,
    /// All the pixels in its block.
    pub area: u32,
}

impl Mixed {
    /// The background pixels in its block.
    #[inline]
    pub fn background(&self) -> u32 {
        self.area - self.foreground
    }

    /// Its foreground pixels, and its others.
    #[inline]
    pub fn split(&self) -> [u32; 2] {
        [self.foreground, self.background()]
    }
}

/// The foreground pixels of `mask` in the block of `cell`.
#[inline]
pub(crate) fn foreground(mask: &Mask, grid: &Grid, cell: Cell) -> u32 {
    mask.count_in(grid.x.span(cell.x as usize), grid.y.span(cell.y as usize)) as u32
}

/// All the pixels in the block of `cell`.
#[inline]
pub(crate) fn area(grid: &Grid, cell: Cell) -> u32 {
    (grid.x.span(cell.x as usize).len() * grid.y.span(cell.y as usize).len()) as u32
}

/// The cells, in reading order, whose blocks grown by a margin are not one colour throughout
/// `kept`, or where `kept` differs from `input`. Their foreground is the input's.
pub(crate) fn mixed(
    input: &Mask,
    kept: &Mask,
    grid: &Grid,
    (across, down): (usize, usize),
) -> Vec<Mixed> {
    // A change of colour from the column before matters only where one grown block holds both.
    let mut inner_columns = Mask::blank(kept.width(), 1);
    inner_columns.fill(0, 1..kept.width(), true);
    if across == 0 {
        for x in 0..grid.width() {
            inner_columns.set(grid.x.edge(x), 0, false);
        }
    }

    // A bit for each column of pixels that makes the blocks round it mixed.
    let mut flags = vec![0; inner_columns.row(0).len()];
    let mut cells = Vec::with_capacity(8 * grid.height());
    for y in 0..grid.height() {
        flag_changes(
            &mut flags,
            kept,
            grid.y.grown(y, down),
            inner_columns.row(0),
        );
        let rows = grid.y.span(y);
        if !std::ptr::eq(input, kept) {
            for row in rows.clone() {
                flag_differences(&mut flags, input.row(row), kept.row(row));
            }
        }

        // Take the next block, or the first after it, whose grown columns hold a flag.
        let mut x = 0;
        while x < grid.width()
            && let Some(pixel) = seek(&flags, grid.x.grown(x, across).start, true)
        {
            if grid.x.grown(x, across).end <= pixel {
                x = grid.x.block_of(pixel - across);
            }
            let columns = grid.x.span(x);
            cells.push(Mixed {
                cell: Cell::new(x, y),
                area: (columns.len() * rows.len()) as u32,
                foreground: input.count_in(columns, rows.clone()) as u32,
            });
            x += 1;
        }
    }
    cells
}

/// Sets `flags` to the columns that change colour down `rows`, and to those of `inner_columns` that
/// differ from the column before in the first row.
#[inline]
fn flag_changes(flags: &mut [u64], mask: &Mask, rows: Range<usize>, inner_columns: &[u64]) {
    let first = mask.row(rows.start);
    let mut carry = 0;
    for ((flag, &word), inner) in flags.iter_mut().zip(first).zip(inner_columns) {
        *flag = (word ^ (word << 1 | carry)) & inner;
        carry = word >> 63;
    }
    for row in rows.start + 1..rows.end {
        flag_differences(flags, first, mask.row(row));
    }
}

/// Adds to `flags` the columns in which two rows differ.
#[inline]
fn flag_differences(flags: &mut [u64], a: &[u64], b: &[u64]) {
    for (flag, (a, b)) in flags.iter_mut().zip(a.iter().zip(b)) {
        *flag |= a ^ b;
    }
}

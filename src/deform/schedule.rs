//! The order of the passes, and the slabs that each leaves. Both follow from the grid alone, so a
//! whole image and every box of a tiled one agree on them.

use crate::image::grid::Grid;
use crate::image::labels::runs::PerAxis;

/// The pixels at one place along an axis, which stand for one or more slabs of the input.
#[derive(Clone, Copy)]
pub struct Slab {
    /// The place along that axis of the cells that it ends up in.
    pub block: u32,
    /// The first of the input's slabs that it stands for, and how many.
    pub start: u32,
    pub thickness: u32,
}

/// The axis of each pass in turn, until each block has one slab along every axis.
pub fn schedule(grid: &Grid) -> Vec<usize> {
    let mut most = grid.axes().map(|axis| axis.longest());
    let mut axes = Vec::new();
    // The axis with the most slabs in a block goes first, which keeps pixels near to square. Of
    // those that tie this takes the last, whose slabs are the quickest to compare and to drop.
    while let Some(axis) = (0..3)
        .filter(|&axis| most[axis] > 1)
        .max_by_key(|&axis| most[axis])
    {
        axes.push(axis);
        most[axis] = most[axis].div_ceil(2);
    }
    axes
}

/// The slabs after so many `passes` along each axis. Each has a thickness of 1, which is right for
/// a field whose contacts are counted from here on.
pub fn slabs_after(grid: &Grid, passes: PerAxis<u32>) -> PerAxis<Vec<Slab>> {
    [0, 1, 2].map(|axis| {
        let blocks = grid.axes()[axis];
        let of_block = |block| {
            let starts = blocks.span(block).step_by(1 << passes[axis]);
            starts.map(move |start| Slab {
                block: block as u32,
                start: start as u32,
                thickness: 1,
            })
        };
        (0..blocks.blocks()).flat_map(of_block).collect()
    })
}

//! Images, and the grid of blocks that is laid over them.

pub(crate) mod axis;
pub(crate) mod blocks;
pub(crate) mod grid;
pub(crate) mod labels;
pub(crate) mod mask;
mod packed;
pub(crate) mod reach;
mod text;

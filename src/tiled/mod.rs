//! Shrinking a label image or a volume that is never in one place, box by box.
//!
//! A move looks only at a pixel's neighbours, so a pass of the engine can run in a box whose rim is
//! frozen. A *stage* cuts the image into boxes with *seams* one cell thick between them, and all
//! its boxes can be worked on at once. The stages of a pass have their seams in different places,
//! so that every cell is well inside some box; the last of them drops the slabs. Two more stages
//! polish.
//!
//! `tiling` says where the boxes are, and `step` does one. A box's pixels travel `packed`, are read
//! through a `mosaic` of several, and are changed on a `canvas`, one `window` at a time. `cover`
//! chooses the windows, and `finish` hands the box on. `driver` runs all the steps in one process.

mod canvas;
mod cover;
mod driver;
pub(crate) mod finish;
mod mosaic;
mod packed;
mod step;
#[cfg(test)]
mod tests;
pub(crate) mod tiling;
mod window;

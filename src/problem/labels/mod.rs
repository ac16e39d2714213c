//! One task on a label image or a volume: what each cell's choices are worth, what counting rules
//! out, and joining small regions to their neighbours.

pub(crate) mod absorb;
pub(crate) mod background;
pub(crate) mod census;
pub(crate) mod counting;
pub(crate) mod gains;
pub(crate) mod task;

//! How far the small image is from giving every cell its best label.

use super::field::{Pixel, Stored};
use super::moves::Deformation;
use crate::base::fraction::Ratio;
use crate::image::labels::numbers::Label;
use crate::problem::labels::gains::LabelGains;

pub struct Deficit {
    /// The cells that would gain by another label, in reading order.
    pub wanting: Vec<Pixel>,
    pub iou: Ratio,
}

impl Deficit {
    /// Of a field that has its final size. The original has so many `labelled` pixels.
    pub fn of<T: Stored>(state: &Deformation<T>, gains: &LabelGains<'_>, labelled: u64) -> Self {
        let mut wanting = Vec::new();
        let mut intersection = 0;
        let mut union = labelled;
        let [_, height, _] = state.field.sides();
        for row in 0..gains.census.rows() {
            let y = row % height;
            let z = row / height;
            for (columns, shares) in gains.census.stretches(row) {
                let best = gains.best(shares);
                let cells = &state.field.row(y, z)[columns.clone()];
                // Most stretches hold one region.
                let is_uniform = cells
                    .iter()
                    .fold(true, |is_uniform, &cell| is_uniform & (cell == cells[0]));
                let length = if is_uniform { cells.len() } else { 1 };
                for (x, run) in columns.step_by(length).zip(cells.chunks(length)) {
                    let label = state.label_of(run[0].region());
                    if label != Label::NONE {
                        let [own, others] = gains.split(shares, label);
                        intersection += u64::from(own) * length as u64;
                        union += u64::from(others) * length as u64;
                    }
                    if gains.gain(shares, label) < best {
                        wanting.extend((x..x + length).map(|x| [x as i32, y as i32, z as i32]));
                    }
                }
            }
        }
        let iou = Ratio::iou(intersection, union);
        Self { wanting, iou }
    }
}

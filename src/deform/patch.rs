//! Sliding a small box of pixels one step.

use fastrand::Rng;

use super::field::{Pixel, Stored, along, moved};
use super::moves::{Change, Deformation};

/// The pixels from one corner to the other, both included.
#[derive(Clone, Copy)]
pub struct Patch {
    pub low: Pixel,
    pub high: Pixel,
}

impl Patch {
    /// A box that holds `pixel`, with sides of up to `longest` pixels along each of so many `axes`.
    pub fn random(pixel: Pixel, axes: usize, longest: i32, rng: &mut Rng) -> Self {
        let mut patch = Self {
            low: pixel,
            high: pixel,
        };
        for axis in 0..axes {
            let extent = rng.i32(0..longest);
            patch.low[axis] -= rng.i32(0..=extent);
            patch.high[axis] = patch.low[axis] + extent;
        }
        patch
    }

    /// The part of it that lies in a field of `sides`.
    pub fn clipped(self, sides: [usize; 3]) -> Self {
        Self {
            low: self.low.map(|place| place.max(0)),
            high: [0, 1, 2].map(|axis| self.high[axis].min(sides[axis] as i32 - 1)),
        }
    }

    /// Lists the `changes` that give each of its pixels the region that lies a `step` from it.
    /// There are none if a pixel could not hold that.
    pub fn list_slide<T: Stored>(
        self,
        state: &Deformation<T>,
        step: Pixel,
        changes: &mut Vec<Change>,
    ) {
        changes.clear();
        for z in self.low[2]..=self.high[2] {
            for y in self.low[1]..=self.high[1] {
                for x in self.low[0]..=self.high[0] {
                    let pixel = [x, y, z];
                    let change = Change {
                        pixel,
                        from: state.field.get(pixel),
                        to: state.field.get(moved(pixel, step)),
                    };
                    if change.from != change.to {
                        changes.push(change);
                    }
                }
            }
        }
        if !changes.iter().all(|change| state.can_hold(change.to)) {
            changes.clear();
        }
    }
}

/// A step to a neighbour, which with the chance `diagonal` may be any one, or none, and else shares
/// a face.
pub fn random_step(axes: usize, diagonal: f32, rng: &mut Rng) -> Pixel {
    if rng.f32() < diagonal {
        return [0, 1, 2].map(|axis| if axis < axes { rng.i32(-1..=1) } else { 0 });
    }
    along(rng.usize(..axes), if rng.bool() { 1 } else { -1 })
}

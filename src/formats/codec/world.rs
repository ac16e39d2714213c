//! Where a volume lies in a patient or a specimen, in the terms that NIfTI, NRRD and MetaImage
//! share.

use super::placement::{Placement, Placements};

pub type Vector = [f64; 3];

/// In LPS: x runs to the left, y to the back and z upwards. A voxel is placed by its centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct World {
    /// Of the first voxel.
    pub origin: Vector,
    /// From one voxel to the next, along each of the three axes of space.
    pub steps: [Vector; 3],
}

pub fn length(vector: Vector) -> f64 {
    vector.iter().map(|part| part * part).sum::<f64>().sqrt()
}

/// The length of the `unit`, as OME, ImageJ and NRRD spell it.
pub fn millimetres(unit: &str) -> Option<f64> {
    Some(match unit.trim() {
        "nm" | "nanometer" | "nanometers" => 1e-6,
        "µm" | "μm" | "\\u00B5m" | "um" | "micron" | "microns" | "micrometer" | "micrometers" => {
            1e-3
        }
        "mm" | "millimeter" | "millimeters" => 1.0,
        "cm" | "centimeter" | "centimeters" => 10.0,
        "m" | "meter" | "meters" => 1e3,
        _ => return None,
    })
}

impl World {
    pub const UNIT: Self = Self {
        origin: [0.0; 3],
        steps: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
    };
    /// The signs that turn LPS into RAS, and back.
    pub const RAS: Vector = [-1.0, -1.0, 1.0];

    /// At the origin, with voxels of these `lengths` along the axes.
    pub fn spaced(lengths: Vector) -> Self {
        Self::UNIT.mirrored(lengths)
    }

    /// Where cells lie among pixels that have no place of their own. z is the stack's last axis.
    pub fn of_cells(placements: &Placements) -> Self {
        let mut world = Self::UNIT;
        world.place(0, placements.columns);
        world.place(1, placements.rows);
        if let Some(&z) = placements.stack.last() {
            world.place(2, z);
        }
        world
    }

    /// The same place in coordinates whose axes have these `signs`.
    pub fn mirrored(self, signs: Vector) -> Self {
        // Adding zero turns -0 into 0.
        let mirror = |vector: Vector| [0, 1, 2].map(|axis| vector[axis] * signs[axis] + 0.0);
        Self {
            origin: mirror(self.origin),
            steps: self.steps.map(mirror),
        }
    }

    /// The same in a unit that is `factor` times smaller.
    pub fn scaled(self, factor: f64) -> Self {
        self.mirrored([factor; 3])
    }

    /// Makes it speak of cells along `axis`.
    pub fn place(&mut self, axis: usize, placement: Placement) {
        let Placement { start, step } = placement.centred();
        for (origin, part) in self.origin.iter_mut().zip(&mut self.steps[axis]) {
            *origin += start * *part;
            *part *= step;
        }
    }
}

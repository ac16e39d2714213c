//! Where a volume lies in a patient or a specimen, in the terms that NIfTI, NRRD and MetaImage
//! share.

use super::placement::{Placement, Placements};

pub type Vector = [f64; 3];

/// The unit of sizes that are no lengths, as OME and ImageJ spell it.
pub const PIXEL: &str = "pixel";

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

pub fn cross(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

/// A spacing that is zero or no number is 1, as other programs read it.
pub fn or_one(spacing: f64) -> f64 {
    if spacing.is_normal() { spacing } else { 1.0 }
}

/// The length of the `unit`, as OME, ImageJ and NRRD spell it.
pub fn millimetres(unit: &str) -> Option<f64> {
    // ImageJ writes what is not ASCII as Java does.
    let mut unit = unit.trim().replace('μ', "µ").replace("metre", "meter");
    for (escaped, letter) in [("00B5", "µ"), ("03BC", "µ"), ("00C5", "Å"), ("212B", "Å")] {
        for digits in [escaped.to_owned(), escaped.to_lowercase()] {
            unit = unit.replace(&format!("\\u{digits}"), letter);
        }
    }
    // Case tells symbols apart, but not words.
    if unit.chars().count() > 3 {
        unit = unit.to_lowercase().trim_end_matches('s').to_owned();
    }
    Some(match unit.as_str() {
        "pm" | "picometer" => 1e-9,
        "Å" | "\u{212b}" | "angstrom" => 1e-7,
        "nm" | "nanometer" => 1e-6,
        "µm" | "um" | "micron" | "micrometer" => 1e-3,
        "mm" | "millimeter" => 1.0,
        "cm" | "centimeter" => 10.0,
        "in" | "inch" | "inche" => 25.4,
        "dm" | "decimeter" => 100.0,
        "m" | "meter" => 1e3,
        "km" | "kilometer" => 1e6,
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

    /// The same with a step of 1 for each that is missing or zero, at right angles to the others.
    /// A lone slice has only two, which need not lie in the plane of x and y.
    pub fn completed(mut self) -> Self {
        let is_given = |step: &Vector| length(*step).is_normal();
        for axis in 0..3 {
            if is_given(&self.steps[axis]) {
                continue;
            }
            let [next, last] = [1, 2].map(|ahead| self.steps[(axis + ahead) % 3]);
            let own = Self::UNIT.steps[axis];
            let given = [next, last].into_iter().find(is_given).unwrap_or_default();
            // With one step to go by, the axis's own direction is bent to a right angle with it.
            let choices = [
                cross(next, last),
                cross(given, cross(own, given)),
                cross(given, Self::UNIT.steps[(axis + 1) % 3]),
            ];
            let step = choices.into_iter().find(is_given).unwrap_or(own);
            let largest = step.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs()));
            let scale = length(step).copysign(largest.unwrap_or(1.0));
            self.steps[axis] = step.map(|part| part / scale + 0.0);
        }
        self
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

//! A NIfTI header's place in the world, to and from the terms of other formats, which are in
//! millimetres.

use super::fields::*;
use super::header::{NiftiHeader, srow_index};
use crate::formats::codec::world::{World, length};

/// The codes of [`XYZT_UNITS`].
const METRE: u8 = 1;
const MILLIMETRE: u8 = 2;
const MICROMETRE: u8 = 3;
/// The code of an affine in a scanner's coordinates.
const XFORM_SCANNER_ANAT: f64 = 1.0;

pub fn spacing(header: &NiftiHeader, axis: usize) -> f64 {
    header.get(PIXDIM, 1 + axis).abs()
}

/// By the sform if there is one, then the qform, and then the spacing alone, as ITK places that.
pub fn world(header: &NiftiHeader) -> World {
    let column = |column| [0, 1, 2].map(|row| header.get(SROW, srow_index(row, column)));
    let spaced = |directions: [[f64; 3]; 3]| {
        [0, 1, 2].map(|axis| {
            let spacing = Some(spacing(header, axis)).filter(|spacing| spacing.is_normal());
            directions[axis].map(|part| part * spacing.unwrap_or(1.0))
        })
    };
    let world = if header.get(SFORM_CODE, 0) > 0.0 {
        World {
            origin: column(3),
            steps: [0, 1, 2].map(column),
        }
        .mirrored(World::RAS)
    } else if header.has_form() {
        World {
            origin: [0, 1, 2].map(|part| header.get(QOFFSET, part)),
            steps: spaced(header.qform_directions()),
        }
        .mirrored(World::RAS)
    } else {
        World {
            steps: spaced(World::UNIT.steps),
            ..World::UNIT
        }
    };
    world.scaled(match header.get(XYZT_UNITS, 0) as u8 & 0b111 {
        METRE => 1e3,
        MICROMETRE => 1e-3,
        _ => 1.0,
    })
}

/// Gives a new header an sform and, unless its axes are skew, the same as a qform.
pub fn set_world(header: &mut NiftiHeader, world: World) {
    let World { origin, steps } = world.mirrored(World::RAS);
    header.set(XYZT_UNITS, 0, MILLIMETRE.into());
    header.set(SFORM_CODE, 0, XFORM_SCANNER_ANAT);
    for (column, vector) in steps.into_iter().chain([origin]).enumerate() {
        for (row, part) in vector.into_iter().enumerate() {
            header.set(SROW, srow_index(row, column), part);
        }
    }
    for (axis, step) in steps.into_iter().enumerate() {
        header.set(PIXDIM, 1 + axis, length(step));
    }

    let [x, y, z] = steps.map(|step| step.map(|part| part / length(step)));
    let normal =
        [0, 1, 2].map(|i| x[(i + 1) % 3] * y[(i + 2) % 3] - x[(i + 2) % 3] * y[(i + 1) % 3]);
    let handedness: f64 = (0..3).map(|i| normal[i] * z[i]).sum();
    if (handedness.abs() - 1.0).abs() < 1e-6 {
        header.set(QFORM_CODE, 0, XFORM_SCANNER_ANAT);
        header.set(PIXDIM, 0, handedness.signum());
        header.set_all(QUATERN, &quaternion([x, y, normal]));
        header.set_all(QOFFSET, &origin);
    }
}

/// The b, c and d of the rotation that has these columns, with a not negative.
fn quaternion([x, y, z]: [[f64; 3]; 3]) -> [f64; 3] {
    // Four times the product of each two of a, b, c and d. The row with the largest square is the
    // most exact.
    let products = [
        [
            1.0 + x[0] + y[1] + z[2],
            y[2] - z[1],
            z[0] - x[2],
            x[1] - y[0],
        ],
        [
            y[2] - z[1],
            1.0 + x[0] - y[1] - z[2],
            x[1] + y[0],
            z[0] + x[2],
        ],
        [
            z[0] - x[2],
            x[1] + y[0],
            1.0 - x[0] + y[1] - z[2],
            y[2] + z[1],
        ],
        [
            x[1] - y[0],
            z[0] + x[2],
            y[2] + z[1],
            1.0 - x[0] - y[1] + z[2],
        ],
    ];
    let best = (0..4)
        .max_by(|&i, &j| products[i][i].total_cmp(&products[j][j]))
        .unwrap_or(0);
    let [a, rest @ ..] = products[best];
    rest.map(|part| part / (2.0 * products[best][best].sqrt()).copysign(a))
}

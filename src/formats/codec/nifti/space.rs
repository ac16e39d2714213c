//! A NIfTI header's place in the world, to and from the terms of other formats, which are in
//! millimetres.

use super::fields::*;
use super::header::{NiftiHeader, srow_index};
use crate::formats::codec::world::{Vector, World, cross, length};

/// The codes of [`XYZT_UNITS`].
const METRE: u8 = 1;
const MILLIMETRE: u8 = 2;
const MICROMETRE: u8 = 3;
/// The code of an affine in a scanner's coordinates.
const XFORM_SCANNER_ANAT: f64 = 1.0;

/// The share of a voxel by which two forms may differ and be the same. A quaternion in single
/// precision gives a half turn to only three digits.
const FORM_ERROR: f64 = 2e-3;

/// In RAS, as is the next.
fn sform(header: &NiftiHeader) -> Option<World> {
    (header.get(SFORM_CODE, 0) > 0.0).then(|| World {
        origin: header.sform_column(3),
        steps: [0, 1, 2].map(|axis| header.sform_column(axis)),
    })
}

fn qform(header: &NiftiHeader) -> Option<World> {
    let directions = header.qform_directions();
    (header.get(QFORM_CODE, 0) > 0.0).then(|| World {
        origin: [0, 1, 2].map(|part| header.get(QOFFSET, part)),
        steps: [0, 1, 2].map(|axis| directions[axis].map(|part| part * header.spacing(axis))),
    })
}

/// Whether it has both forms, and they put the volume in different places.
pub fn forms_differ(header: &NiftiHeader) -> bool {
    let (Some(sform), Some(qform)) = (sform(header), qform(header)) else {
        return false;
    };
    let differ = |a: Vector, b: Vector, voxel: f64| {
        length([0, 1, 2].map(|part| a[part] - b[part])) > FORM_ERROR * voxel
    };
    let voxel = qform.steps.map(length);
    differ(sform.origin, qform.origin, length(voxel))
        || (0..3).any(|axis| differ(sform.steps[axis], qform.steps[axis], voxel[axis]))
}

/// By the sform if there is one, then the qform, and then the spacing alone, as ITK places that.
pub fn world(header: &NiftiHeader) -> World {
    let world = match sform(header).or_else(|| qform(header)) {
        Some(form) => form.mirrored(World::RAS).completed(),
        None => World::spaced([0, 1, 2].map(|axis| header.spacing(axis))),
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
    let normal = cross(x, y);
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

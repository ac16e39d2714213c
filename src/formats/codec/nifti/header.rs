//! The NIfTI-1 and NIfTI-2 headers, edited in place so that every other field is kept.

use std::ops::Range;

use super::extensions::Extensions;
use super::fields::*;
use super::scaling::Scaling;
use crate::formats::codec::legend::{Sieve, Subject};
use crate::formats::codec::placement::Placement;
use crate::formats::codec::world::{Vector, length, or_one};
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::Endian;
use crate::formats::pixels::dimensions::{Dimension, Dimensions};
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::shape::Shape;

/// The bytes after a header that say whether it has extensions.
const EXTENDER: usize = 4;

const MOST_AXES: usize = 7;
/// The axes that the affines speak of.
const SPATIAL_AXES: usize = 3;

#[derive(Clone, Debug)]
pub struct NiftiHeader {
    bytes: Vec<u8>,
    version: NiftiVersion,
    pub endian: Endian,
    /// Whether extensions followed it.
    has_extensions: bool,
    pub extensions: Extensions,
}

impl NiftiHeader {
    pub const LONGEST: u64 = NiftiVersion::Two.size() as u64 + 1;

    /// Whether `head` starts as a header does.
    pub fn is_at(head: &[u8]) -> bool {
        version_and_endian(head).is_some()
    }

    /// The header that `bytes` start with.
    pub fn parse(mut bytes: Vec<u8>) -> Result<Self> {
        let (version, endian) = version_and_endian(&bytes).ok_or(Fault::Truncated)?;
        if bytes.len() < version.size() {
            return Err(Fault::Truncated);
        }
        let has_extensions = bytes.get(version.size()).is_some_and(|&flag| flag != 0);
        bytes.truncate(version.size());
        if !bytes[MAGIC.slot(version).offset..].starts_with(b"n+") {
            refuse!("this is the header of a .hdr and .img pair; save the volume as one .nii file");
        }
        Ok(Self {
            bytes,
            version,
            endian,
            has_extensions,
            extensions: Extensions::default(),
        })
    }

    /// A header whose world coordinates are the pixels of an image that had none.
    pub fn new(picture: &Picture<'_>) -> Self {
        let shape = picture.shape;
        // More programs read version 1, but its sides have 16 bits.
        let longest_side = shape.width.max(shape.height).max(shape.slices);
        let version = if longest_side > i16::MAX as usize {
            NiftiVersion::Two
        } else {
            NiftiVersion::One
        };
        let mut bytes = vec![0; version.size()];
        let magic = version.magic();
        bytes[MAGIC.slot(version).offset..][..magic.len()].copy_from_slice(magic);

        let mut header = Self {
            bytes,
            version,
            endian: Endian::Little,
            has_extensions: false,
            extensions: Extensions::default(),
        };
        header.set(SIZEOF_HDR, 0, version.size() as f64);
        header.set_all(DIM, &[1.0; 8]);
        header.set(DIM, 0, (2 + picture.stack.len()).clamp(3, MOST_AXES) as f64);
        header.set_all(PIXDIM, &[1.0; 8]);
        header.set(SFORM_CODE, 0, XFORM_ALIGNED_ANAT);
        for axis in 0..3 {
            header.set(SROW, srow_index(axis, axis), 1.0);
        }

        header
    }

    /// The shape, with all axes after the second as slices, if it is within the limits.
    pub fn shape(&self, options: &ReadOptions) -> Result<Shape> {
        let axes = self.get(DIM, 0) as usize;
        if !(2..=MOST_AXES).contains(&axes) {
            refuse!("the volume has {axes} axes, but a mask has 2 to 7");
        }
        let width = self.get(DIM, 1);
        let height = self.get(DIM, 2);
        let slices: f64 = (3..=axes).map(|i| self.get(DIM, i).max(0.0)).product();
        Shape::checked(width as u64, height as u64, slices as u64, options)
    }

    /// The axes after the second as a stack. nibabel gives the fastest first, and colours as one
    /// value.
    pub fn dimensions(&self) -> Dimensions {
        let axes = (3..=self.get(DIM, 0) as usize).rev();
        let stack: Vec<usize> = axes.map(|axis| self.get(DIM, axis) as usize).collect();
        let mut order = vec![Dimension::Column, Dimension::Row];
        order.extend((0..stack.len()).rev().map(Dimension::Stack));
        let letters = "XYZ"
            .chars()
            .chain(std::iter::repeat('T'))
            .take(order.len())
            .collect();
        Dimensions {
            stack,
            order,
            letters,
        }
    }

    /// Whether it has a qform or an sform, without which only its spacing is known.
    pub fn has_form(&self) -> bool {
        self.get(QFORM_CODE, 0) > 0.0 || self.get(SFORM_CODE, 0) > 0.0
    }

    /// A column of the sform: the step along an axis, or after those the origin.
    pub(super) fn sform_column(&self, column: usize) -> Vector {
        [0, 1, 2].map(|row| self.get(SROW, srow_index(row, column)))
    }

    /// The size of a voxel along `axis`. One in space that is left at zero is the sform's if that
    /// alone places the volume, and else 1.
    pub fn spacing(&self, axis: usize) -> f64 {
        let own = self.get(PIXDIM, 1 + axis).abs();
        if own.is_normal() || axis >= SPATIAL_AXES {
            own
        } else if self.get(SFORM_CODE, 0) > 0.0 && self.get(QFORM_CODE, 0) <= 0.0 {
            or_one(length(self.sform_column(axis)))
        } else {
            1.0
        }
    }

    /// The layout of the voxels as stored.
    pub fn layout(&self) -> Result<Layout> {
        let code = self.get(DATATYPE, 0);
        match DATATYPES.iter().find(|known| f64::from(known.code) == code) {
            Some(known) => Ok(Layout::new(known.depth, known.channels)),
            None => refuse!("the NIfTI data type {code} is not an integer, a float or a colour"),
        }
    }

    /// Where the voxels start. Some writers leave this at zero for "straight after the header".
    pub fn start(&self) -> Result<u64> {
        match self.get(VOX_OFFSET, 0) {
            0.0 => Ok(self.stored_len() as u64),
            offset if offset >= self.bytes.len() as f64 => Ok(offset as u64),
            offset => Err(Fault::damaged(format_args!(
                "the voxels cannot start at byte {offset}"
            ))),
        }
    }

    /// The bytes of the file that its extensions take, if it has any.
    pub fn place_of_extensions(&self) -> Result<Option<Range<u64>>> {
        let place = self.stored_len() as u64..self.start()?;
        Ok((self.has_extensions && !place.is_empty()).then_some(place))
    }

    /// The scaling, if it changes anything.
    pub fn scaling(&self) -> Option<Scaling> {
        let slope = self.get(SCL_SLOPE, 0);
        let mut intercept = self.get(SCL_INTER, 0);
        if !intercept.is_finite() {
            intercept = 0.0;
        }

        // Colours are never scaled, and writers mark "no scaling" with a slope of zero or NaN.
        let is_grey = self
            .layout()
            .is_ok_and(|layout| layout.channels == Channels::Grey);
        let is_identity = slope == 1.0 && intercept == 0.0;
        if !is_grey || !slope.is_normal() || is_identity {
            return None;
        }
        Some(Scaling { slope, intercept })
    }

    /// Blanks the texts and removes the extensions that `sieve` does not keep.
    pub fn sift(&mut self, sieve: &mut Sieve) {
        self.extensions.sift(sieve);
        for (key, (field, length)) in [("descrip", DESCRIP), ("aux_file", AUX_FILE)] {
            let bytes = &mut self.bytes[field.slot(self.version).offset..][..length];
            let whole = String::from_utf8_lossy(bytes);
            let is_kept = match whole.split('\0').next().unwrap_or_default().trim() {
                "" | "none" => true,
                _ if key == "aux_file" => sieve.keeps_tag_of(key, Subject::Values),
                text => sieve.keeps_tag(key, text),
            };
            if !is_kept {
                bytes.fill(0);
            }
        }
    }

    /// Sets the size and the type to those of `picture`.
    pub fn describe(&mut self, picture: &Picture<'_>) -> Result<()> {
        let layout = &picture.layout;
        let datatype = DATATYPES
            .iter()
            .find(|known| known.depth == layout.depth && known.channels == layout.channels)
            .ok_or_else(|| Fault::unwritable("NIfTI has no such type"))?;
        self.set(DATATYPE, 0, datatype.code.into());
        self.set(BITPIX, 0, 8.0 * layout.size() as f64);
        self.set(DIM, 1, picture.shape.width as f64);
        self.set(DIM, 2, picture.shape.height as f64);
        // Axes beyond the last that a header has are counted along that one.
        let mut sides = [1; MOST_AXES - 2];
        for (index, side) in picture.stack.iter().rev().enumerate() {
            sides[index.min(MOST_AXES - 3)] *= side;
        }
        for (axis, side) in (3..=self.get(DIM, 0) as usize).zip(sides) {
            self.set(DIM, axis, side as f64);
        }
        self.set(VOX_OFFSET, 0, self.to_bytes().len() as f64);

        // The picture holds real values, to which the input's scaling and window do not apply.
        self.set(SCL_SLOPE, 0, 1.0);
        self.set(SCL_INTER, 0, 0.0);
        self.set(CAL_MAX, 0, 0.0);
        self.set(CAL_MIN, 0, 0.0);
        Ok(())
    }

    /// Makes both affines and the spacing speak of cells along `axis`, given where their centres
    /// lie among the voxels.
    pub fn place(&mut self, axis: usize, Placement { start, step }: Placement) {
        let spacing = self.spacing(axis);
        self.set(PIXDIM, 1 + axis, spacing * step);
        if axis >= SPATIAL_AXES {
            return;
        }
        self.forget_slice_timing(axis);
        for (world, direction) in self.qform_directions()[axis].into_iter().enumerate() {
            // The qform takes its scale from the spacing, so only its origin moves.
            if self.has_form() {
                self.add(QOFFSET, world, direction * spacing * start);
            }
            let per_voxel = self.get(SROW, srow_index(world, axis));
            self.add(SROW, srow_index(world, 3), per_voxel * start);
            self.set(SROW, srow_index(world, axis), per_voxel * step);
        }
    }

    /// If the scanner took its slices along `axis`, their numbers and times no longer hold.
    fn forget_slice_timing(&mut self, axis: usize) {
        // Two bits each name the frequency, the phase and the slice axis, counted from one.
        let slice_axis = (self.get(DIM_INFO, 0) as usize >> 4) & 0b11;
        if slice_axis == axis + 1 {
            for field in [SLICE_START, SLICE_END, SLICE_CODE, SLICE_DURATION] {
                self.set(field, 0, 0.0);
            }
        }
    }

    /// The header as a file starts with it.
    pub fn to_bytes(&self) -> Vec<u8> {
        [&self.bytes[..], &self.extensions.to_bytes()].concat()
    }

    fn stored_len(&self) -> usize {
        self.bytes.len() + EXTENDER
    }

    /// Where the three axes point in the world: the columns of the quaternion's rotation.
    pub(super) fn qform_directions(&self) -> [[f64; 3]; SPATIAL_AXES] {
        let [b, c, d] = [0, 1, 2].map(|i| self.get(QUATERN, i));
        let a = (1.0 - b * b - c * c - d * d).max(0.0).sqrt();
        let across = [
            a * a + b * b - c * c - d * d,
            2.0 * (b * c + a * d),
            2.0 * (b * d - a * c),
        ];
        let down = [
            2.0 * (b * c - a * d),
            a * a + c * c - b * b - d * d,
            2.0 * (c * d + a * b),
        ];
        let handedness = if self.get(PIXDIM, 0) < 0.0 { -1.0 } else { 1.0 };
        let through = [
            2.0 * (b * d + a * c),
            2.0 * (c * d - a * b),
            a * a + d * d - b * b - c * c,
        ];
        [across, down, through.map(|part| handedness * part)]
    }

    /// Element `i` of `field`.
    pub(super) fn get(&self, field: HeaderField, i: usize) -> f64 {
        let FieldSlot { offset, depth } = field.slot(self.version);
        let mut bytes = self.bytes[offset + i * depth.size()..][..depth.size()].to_vec();
        depth.reorder(&mut bytes, self.endian);
        depth.get(&bytes).value
    }

    pub(super) fn set(&mut self, field: HeaderField, i: usize, value: f64) {
        let FieldSlot { offset, depth } = field.slot(self.version);
        let mut bytes = depth.put(value, None);
        depth.reorder(&mut bytes, self.endian);
        self.bytes[offset + i * depth.size()..][..depth.size()].copy_from_slice(&bytes);
    }

    fn add(&mut self, field: HeaderField, i: usize, amount: f64) {
        self.set(field, i, self.get(field, i) + amount);
    }

    pub(super) fn set_all(&mut self, field: HeaderField, values: &[f64]) {
        for (i, &value) in values.iter().enumerate() {
            self.set(field, i, value);
        }
    }
}

/// The first field is the header's size, which gives both away.
fn version_and_endian(head: &[u8]) -> Option<(NiftiVersion, Endian)> {
    let size = *head.first_chunk()?;
    if let Some(version) = NiftiVersion::of_size(u32::from_be_bytes(size)) {
        return Some((version, Endian::Big));
    }
    let version = NiftiVersion::of_size(u32::from_le_bytes(size))?;
    Some((version, Endian::Little))
}

/// The place in [`SROW`] of an entry of the sform, whose last column is the origin.
pub(super) fn srow_index(row: usize, column: usize) -> usize {
    4 * row + column
}

//! The NIfTI-1 and NIfTI-2 headers, edited in place so that every other field is kept.

use crate::formats::codec::placement::Placement;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::pixels::depth::{Depth, Depth::*};
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::shape::Shape;

/// The offset and type of a field's first element, in version 1 and in version 2.
type Field = [(usize, Depth); 2];

const SIZE: Field = [(0, I32), (0, I32)];
const DIM: Field = [(40, I16), (16, I64)];
const DATATYPE: Field = [(70, I16), (12, I16)];
const BITPIX: Field = [(72, I16), (14, I16)];
const PIXDIM: Field = [(76, F32), (104, F64)];
const VOX_OFFSET: Field = [(108, F32), (168, I64)];
/// The slope, then the intercept.
const SCALING: Field = [(112, F32), (176, F64)];
/// The greatest value to display, then the least.
const CALIBRATION: Field = [(124, F32), (192, F64)];
const QFORM_CODE: Field = [(252, I16), (344, I32)];
const SFORM_CODE: Field = [(254, I16), (348, I32)];
const QUATERNION: Field = [(256, F32), (352, F64)];
const QOFFSET: Field = [(268, F32), (376, F64)];
/// Three rows of four.
const SROW: Field = [(280, F32), (400, F64)];

const SIZES: [usize; 2] = [348, 540];
const MAGIC_AT: [usize; 2] = [344, 4];

const DATATYPES: [(u16, Depth, Channels); 12] = {
    use Channels::*;
    [
        (2, U8, Grey),
        (4, I16, Grey),
        (8, I32, Grey),
        (16, F32, Grey),
        (64, F64, Grey),
        (128, U8, Rgb),
        (256, I8, Grey),
        (512, U16, Grey),
        (768, U32, Grey),
        (1024, I64, Grey),
        (1280, U64, Grey),
        (2304, U8, Rgba),
    ]
};

#[derive(Clone, Debug)]
pub struct NiftiHeader {
    bytes: Vec<u8>,
    /// 0 for NIfTI-1 and 1 for NIfTI-2.
    version: usize,
    pub big_endian: bool,
}

impl NiftiHeader {
    pub const LONGEST: u64 = SIZES[1] as u64;

    /// The version and byte order, which the first field gives away.
    fn kind(head: &[u8]) -> Option<(usize, bool)> {
        let first = *head.first_chunk()?;
        let version = |size: u32| SIZES.iter().position(|&known| known == size as usize);
        let big = version(u32::from_be_bytes(first)).map(|version| (version, true));
        big.or(version(u32::from_le_bytes(first)).map(|version| (version, false)))
    }

    pub fn is_at(head: &[u8]) -> bool {
        Self::kind(head).is_some()
    }

    pub fn parse(mut bytes: Vec<u8>) -> Result<Self> {
        let kind = Self::kind(&bytes).filter(|&(version, _)| bytes.len() >= SIZES[version]);
        let (version, big_endian) = kind.ok_or(Fault::Truncated)?;
        bytes.truncate(SIZES[version]);
        if !bytes[MAGIC_AT[version]..].starts_with(b"n+") {
            refuse!("this is the header of a .hdr and .img pair; save the volume as one .nii file");
        }
        Ok(Self {
            bytes,
            version,
            big_endian,
        })
    }

    /// A header whose world coordinates are the pixels of an image that had none.
    pub fn new(shape: Shape) -> Self {
        let version =
            usize::from(shape.width.max(shape.height).max(shape.slices) > i16::MAX as usize);
        let mut header = Self {
            bytes: vec![0; SIZES[version]],
            version,
            big_endian: false,
        };
        let magic: &[u8] = [&b"n+1\0"[..], b"n+2\0\r\n\x1a\n"][version];
        header.bytes[MAGIC_AT[version]..][..magic.len()].copy_from_slice(magic);
        header.set_all(SIZE, &[SIZES[version] as f64]);
        header.set_all(
            DIM,
            &[3.0, 1.0, 1.0, shape.slices as f64, 1.0, 1.0, 1.0, 1.0],
        );
        header.set_all(PIXDIM, &[1.0; 8]);
        header.set_all(SFORM_CODE, &[2.0]);
        for axis in 0..3 {
            header.set(SROW, 5 * axis, 1.0);
        }
        header
    }

    fn get(&self, field: Field, i: usize) -> f64 {
        let (offset, depth) = field[self.version];
        let mut bytes = self.bytes[offset + i * depth.size()..][..depth.size()].to_vec();
        depth.reorder(&mut bytes, self.big_endian);
        depth.get(&bytes).value
    }

    fn set(&mut self, field: Field, i: usize, value: f64) {
        let (offset, depth) = field[self.version];
        let mut bytes = depth.put(value, None);
        depth.reorder(&mut bytes, self.big_endian);
        self.bytes[offset + i * depth.size()..][..depth.size()].copy_from_slice(&bytes);
    }

    fn set_all(&mut self, field: Field, values: &[f64]) {
        for (i, &value) in values.iter().enumerate() {
            self.set(field, i, value);
        }
    }

    /// Columns, rows, and the product of all further sides.
    pub fn sides(&self) -> Result<[u64; 3]> {
        match self.get(DIM, 0) as usize {
            axes @ 2..=7 => Ok([
                self.get(DIM, 1),
                self.get(DIM, 2),
                (3..=axes).map(|i| self.get(DIM, i).max(0.0)).product(),
            ]
            .map(|side| side as u64)),
            axes => refuse!("the volume has {axes} axes, but a mask has 2 to 7"),
        }
    }

    pub fn layout(&self) -> Result<Layout> {
        let code = self.get(DATATYPE, 0);
        match DATATYPES.iter().find(|known| f64::from(known.0) == code) {
            Some(&(_, depth, channels)) => Ok(Layout::new(depth, channels)),
            None => refuse!("the NIfTI data type {code} is not an integer, a float or a colour"),
        }
    }

    /// Where the voxels start. Some writers leave this at zero for "straight after the header".
    pub fn start(&self) -> Result<u64> {
        match self.get(VOX_OFFSET, 0) {
            0.0 => Ok(self.to_bytes().len() as u64),
            offset if offset >= self.bytes.len() as f64 => Ok(offset as u64),
            offset => Err(Fault::damaged(format_args!(
                "the voxels cannot start at byte {offset}"
            ))),
        }
    }

    /// The slope and intercept that turn stored values into real ones, if they change anything.
    pub fn scaling(&self) -> Option<(f64, f64)> {
        let slope = self.get(SCALING, 0);
        let intercept = Some(self.get(SCALING, 1)).filter(|v| v.is_finite());
        let is_grey = self
            .layout()
            .is_ok_and(|layout| layout.channels == Channels::Grey);
        Some((slope, intercept.unwrap_or(0.0)))
            .filter(|&scaling| is_grey && slope.is_normal() && scaling != (1.0, 0.0))
    }

    /// Sets the size and the type to those of `picture`.
    pub fn describe(&mut self, picture: &Picture<'_>) -> Result<()> {
        let stored = (picture.layout.depth, picture.layout.channels);
        let known = DATATYPES.iter().find(|known| (known.1, known.2) == stored);
        self.set(
            DATATYPE,
            0,
            known
                .ok_or_else(|| Fault::unwritable("NIfTI has no such type"))?
                .0
                .into(),
        );
        self.set(BITPIX, 0, 8.0 * picture.layout.size() as f64);
        self.set(DIM, 1, picture.shape.width as f64);
        self.set(DIM, 2, picture.shape.height as f64);
        self.set(VOX_OFFSET, 0, self.to_bytes().len() as f64);
        self.set_all(SCALING, &[1.0, 0.0]);
        self.set_all(CALIBRATION, &[0.0, 0.0]);
        Ok(())
    }

    /// Makes both affines and the spacing speak of cells, given where their centres lie among the
    /// voxels.
    pub fn place(&mut self, placements: [Placement; 2]) {
        let [b, c, d] = [0, 1, 2].map(|i| self.get(QUATERNION, i));
        let a = (1.0 - b * b - c * c - d * d).max(0.0).sqrt();
        let rotated = [
            [
                a * a + b * b - c * c - d * d,
                2.0 * (b * c + a * d),
                2.0 * (b * d - a * c),
            ],
            [
                2.0 * (b * c - a * d),
                a * a + c * c - b * b - d * d,
                2.0 * (c * d + a * b),
            ],
        ];
        for (axis, Placement { start, step }) in placements.into_iter().enumerate() {
            let spacing = self.get(PIXDIM, 1 + axis);
            self.set(PIXDIM, 1 + axis, spacing * step);
            for (world, direction) in rotated[axis].into_iter().enumerate() {
                if self.get(QFORM_CODE, 0) > 0.0 || self.get(SFORM_CODE, 0) > 0.0 {
                    self.set(
                        QOFFSET,
                        world,
                        self.get(QOFFSET, world) + direction * spacing * start,
                    );
                }
                let column = self.get(SROW, 4 * world + axis);
                self.set(
                    SROW,
                    4 * world + 3,
                    self.get(SROW, 4 * world + 3) + column * start,
                );
                self.set(SROW, 4 * world + axis, column * step);
            }
        }
    }

    /// The header, and the four zeros that say that no extension follows.
    pub fn to_bytes(&self) -> Vec<u8> {
        [&self.bytes[..], &[0; 4]].concat()
    }
}

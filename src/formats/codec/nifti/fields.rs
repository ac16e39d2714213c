//! Where the fields of a header lie and what their codes mean, as in `nifti1.h` and `nifti2.h`.

use crate::formats::pixels::depth::Depth::{self, *};
use crate::formats::pixels::layout::Channels::{self, *};

#[derive(Clone, Copy, Debug)]
pub enum NiftiVersion {
    One,
    Two,
}

impl NiftiVersion {
    /// The version whose header has `size` bytes.
    pub fn of_size(size: u32) -> Option<Self> {
        [Self::One, Self::Two]
            .into_iter()
            .find(|version| version.size() == size as usize)
    }

    /// The bytes in a header.
    pub const fn size(self) -> usize {
        match self {
            Self::One => 348,
            Self::Two => 540,
        }
    }

    /// The mark of a file that holds both the header and the voxels.
    pub fn magic(self) -> &'static [u8] {
        match self {
            Self::One => b"n+1\0",
            Self::Two => b"n+2\0\r\n\x1a\n",
        }
    }
}

/// The offset and the type of a field's first element.
#[derive(Clone, Copy)]
pub struct FieldSlot {
    pub offset: usize,
    pub depth: Depth,
}

/// A number or an array of numbers, which each version keeps in a slot of its own.
#[derive(Clone, Copy)]
pub struct HeaderField {
    one: FieldSlot,
    two: FieldSlot,
}

impl HeaderField {
    pub fn slot(self, version: NiftiVersion) -> FieldSlot {
        match version {
            NiftiVersion::One => self.one,
            NiftiVersion::Two => self.two,
        }
    }
}

const fn at(offset: usize, depth: Depth) -> FieldSlot {
    FieldSlot { offset, depth }
}

const fn field(one: FieldSlot, two: FieldSlot) -> HeaderField {
    HeaderField { one, two }
}

pub const SIZEOF_HDR: HeaderField = field(at(0, I32), at(0, I32));
/// The number of axes, and then the side of each.
pub const DIM: HeaderField = field(at(40, I16), at(16, I64));
pub const DATATYPE: HeaderField = field(at(70, I16), at(12, I16));
pub const BITPIX: HeaderField = field(at(72, I16), at(14, I16));
/// The handedness, and then the spacing along each axis.
pub const PIXDIM: HeaderField = field(at(76, F32), at(104, F64));
pub const VOX_OFFSET: HeaderField = field(at(108, F32), at(168, I64));
pub const SCL_SLOPE: HeaderField = field(at(112, F32), at(176, F64));
pub const SCL_INTER: HeaderField = field(at(116, F32), at(184, F64));
/// The greatest value to display.
pub const CAL_MAX: HeaderField = field(at(124, F32), at(192, F64));
/// The least value to display.
pub const CAL_MIN: HeaderField = field(at(128, F32), at(200, F64));
/// Which axes the scanner encoded by frequency and by phase, and along which it took slices.
pub const DIM_INFO: HeaderField = field(at(39, U8), at(524, U8));
pub const SLICE_START: HeaderField = field(at(74, I16), at(224, I64));
pub const SLICE_END: HeaderField = field(at(120, I16), at(232, I64));
/// The order in which slices were taken.
pub const SLICE_CODE: HeaderField = field(at(122, U8), at(496, I32));
pub const SLICE_DURATION: HeaderField = field(at(132, F32), at(208, F64));
/// The unit of space in the low three bits, and that of time above them.
pub const XYZT_UNITS: HeaderField = field(at(123, U8), at(500, I32));
/// Texts, with their lengths: a description, and the name of a file such as a colour table.
pub const DESCRIP: (HeaderField, usize) = (field(at(148, U8), at(240, U8)), 80);
pub const AUX_FILE: (HeaderField, usize) = (field(at(228, U8), at(320, U8)), 24);
pub const QFORM_CODE: HeaderField = field(at(252, I16), at(344, I32));
pub const SFORM_CODE: HeaderField = field(at(254, I16), at(348, I32));
/// The b, c and d of the qform's rotation.
pub const QUATERN: HeaderField = field(at(256, F32), at(352, F64));
/// The x, y and z of the qform's translation.
pub const QOFFSET: HeaderField = field(at(268, F32), at(376, F64));
/// The sform: three rows of four.
pub const SROW: HeaderField = field(at(280, F32), at(400, F64));
pub const MAGIC: HeaderField = field(at(344, U8), at(4, U8));

/// The code of an affine whose coordinates are those of another file.
pub const XFORM_ALIGNED_ANAT: f64 = 2.0;

/// A code of [`DATATYPE`], and the pixels that it stands for.
pub struct Datatype {
    pub code: u16,
    pub depth: Depth,
    pub channels: Channels,
}

const fn datatype(code: u16, depth: Depth, channels: Channels) -> Datatype {
    Datatype {
        code,
        depth,
        channels,
    }
}

pub const DATATYPES: &[Datatype] = &[
    datatype(2, U8, Grey),
    datatype(4, I16, Grey),
    datatype(8, I32, Grey),
    datatype(16, F32, Grey),
    datatype(64, F64, Grey),
    datatype(128, U8, Rgb),
    datatype(256, I8, Grey),
    datatype(512, U16, Grey),
    datatype(768, U32, Grey),
    datatype(1024, I64, Grey),
    datatype(1280, U64, Grey),
    datatype(2304, U8, Rgba),
];

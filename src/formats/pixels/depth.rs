//! The numeric types of samples.

use crate::formats::options::Value;
use bytemuck::pod_read_unaligned as cast;
use half::f16;

/// The order of the bytes in a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Endian {
    Little,
    Big,
}

impl Endian {
    pub const NATIVE: Self = if cfg!(target_endian = "big") {
        Self::Big
    } else {
        Self::Little
    };
}

/// The value of one sample.
#[derive(Clone, Copy)]
pub struct Number {
    pub value: f64,
    /// The same for an integer type, which may have more digits than an `f64` holds.
    pub exact: Option<i128>,
}

/// No-data values above this are the limit of a float type, which writers print to few digits.
const NEAR_FLOAT_LIMIT: f64 = 1e30;
/// How far off such a value can be, as a share of itself: six digits are printed.
const PRINTING_ERROR: f64 = 5e-6;

impl Number {
    /// Nothing for a value that is no number.
    pub fn of(value: Value) -> Option<Self> {
        match value {
            Value::Integer(integer) => Some(Self::whole(integer)),
            Value::Real(real) => Some(Self::real(real)),
            Value::Colour(_) | Value::Opaque => None,
        }
    }

    /// Whether this sample of type `depth` is `value`, which was written as text.
    pub fn is(&self, value: Value, depth: Depth) -> bool {
        let Some(wanted) = Self::of(value) else {
            return false;
        };
        if let (Some(own), Some(wanted)) = (self.exact, wanted.exact) {
            return own == wanted;
        }
        let is_near_limit = wanted.value.is_finite()
            && wanted.value.abs() > NEAR_FLOAT_LIMIT
            && (self.value / wanted.value - 1.0).abs() < PRINTING_ERROR;
        self.value == depth.rounded(wanted.value)
            || is_near_limit
            || (self.value.is_nan() && wanted.value.is_nan())
    }

    pub fn whole(integer: i128) -> Self {
        Self {
            value: integer as f64,
            exact: Some(integer),
        }
    }

    // A processor converts 64 bits to a float at once, and 128 only by a routine.
    fn signed(integer: i64) -> Self {
        Self {
            value: integer as f64,
            exact: Some(integer.into()),
        }
    }

    fn unsigned(integer: u64) -> Self {
        Self {
            value: integer as f64,
            exact: Some(integer.into()),
        }
    }

    pub fn real(value: f64) -> Self {
        Self { value, exact: None }
    }
}

/// The type of one sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    U8,
    U16,
    U32,
    U64,
    I8,
    I16,
    I32,
    I64,
    F16,
    F32,
    F64,
}

impl Depth {
    pub const ALL: [Self; 11] = {
        use Depth::*;
        [U8, U16, U32, U64, I8, I16, I32, I64, F16, F32, F64]
    };

    /// The type with NumPy's `kind` letter and `size` bytes.
    pub fn of(kind: char, size: usize) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|depth| depth.kind() == kind && depth.size() == size)
    }

    /// NumPy's letter: `u`nsigned, signed `i`nteger or `f`loat.
    pub fn kind(self) -> char {
        match self {
            Self::U8 | Self::U16 | Self::U32 | Self::U64 => 'u',
            Self::I8 | Self::I16 | Self::I32 | Self::I64 => 'i',
            Self::F16 | Self::F32 | Self::F64 => 'f',
        }
    }

    /// Bytes in a sample.
    pub fn size(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 | Self::F16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }

    /// The value of white, and of an opaque alpha.
    pub fn white(self) -> f64 {
        let greatest = u64::MAX >> (64 - 8 * self.size());
        match self.kind() {
            'u' => greatest as f64,
            'i' => (greatest / 2) as f64,
            _ => 1.0,
        }
    }

    /// The sample that `bytes` start with.
    pub fn get(self, bytes: &[u8]) -> Number {
        let bytes = &bytes[..self.size()];
        match self {
            Self::U8 => Number::unsigned(bytes[0].into()),
            Self::U16 => Number::unsigned(cast::<u16>(bytes).into()),
            Self::U32 => Number::unsigned(cast::<u32>(bytes).into()),
            Self::U64 => Number::unsigned(cast(bytes)),
            Self::I8 => Number::signed(cast::<i8>(bytes).into()),
            Self::I16 => Number::signed(cast::<i16>(bytes).into()),
            Self::I32 => Number::signed(cast::<i32>(bytes).into()),
            Self::I64 => Number::signed(cast(bytes)),
            Self::F16 => Number::real(f16::from_bits(cast(bytes)).into()),
            Self::F32 => Number::real(cast::<f32>(bytes).into()),
            Self::F64 => Number::real(cast(bytes)),
        }
    }

    /// The bytes of `value`, or of `exact` where an integer type needs more digits than that has.
    pub fn put(self, value: f64, exact: Option<i128>) -> Vec<u8> {
        match self {
            Self::F16 => f16::from_f64(value).to_ne_bytes().to_vec(),
            Self::F32 => (value as f32).to_ne_bytes().to_vec(),
            Self::F64 => value.to_ne_bytes().to_vec(),
            _ => {
                // In little-endian order, the first bytes of a wide integer are the narrow one.
                let integer = exact.unwrap_or(value as i128);
                let mut bytes = integer.to_le_bytes()[..self.size()].to_vec();
                self.reorder(&mut bytes, Endian::Little);
                bytes
            }
        }
    }

    /// The first of the `offered` types that gives all `numbers` back as they are.
    pub fn fitting(offered: impl IntoIterator<Item = Self>, numbers: &[Number]) -> Option<Self> {
        let holds = |depth: Self, number: &Number| {
            let back = depth.get(&depth.put(number.value, number.exact));
            match (back.exact, number.exact) {
                (Some(back), Some(exact)) => back == exact,
                _ => back.value == number.value,
            }
        };
        let mut offered = offered.into_iter();
        offered.find(|&depth| numbers.iter().all(|number| holds(depth, number)))
    }

    /// The sample that `value` would be stored as, so that 0.1 matches a 32-bit 0.1.
    pub fn rounded(self, value: f64) -> f64 {
        match self {
            Self::F16 => f16::from_f64(value).into(),
            Self::F32 => f64::from(value as f32),
            _ => value,
        }
    }

    /// Turns samples from a file's byte order into the machine's, or back.
    pub fn reorder(self, bytes: &mut [u8], endian: Endian) {
        if self.size() == 1 || endian == Endian::NATIVE {
            return;
        }
        for sample in bytes.chunks_exact_mut(self.size()) {
            sample.reverse();
        }
    }
}

//! Masks on their way to and from Python.

use numpy::{Element, PyArray1, PyArrayDyn, PyArrayMethods};
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyType;
use toposhrink::Mask;

use crate::failure::refusal;

/// Up to this many samples are painted with the GIL held. Handing it to another thread and waiting
/// for it takes longer than they do.
const FEW_SAMPLES: usize = 1 << 17;

/// Returns `$body` for the element type that the array `$any` turns out to have.
macro_rules! for_element_type {
    ($any:expr, |$array:ident| $body:expr) => {
        for_element_type!($any, $array, $body, bool u8 f32 f64 i64 i32 u16 i16 i8 u32 u64)
    };
    ($any:expr, $array:ident, $body:expr, $($type:ty)+) => {{
        $(if let Ok($array) = $any.cast::<PyArrayDyn<$type>>() {
            return $body;
        })+
        Err(PyTypeError::new_err("expected an array of bools, integers or floats"))
    }};
}

pub(crate) use for_element_type;

/// What `paint` makes of all `images`, of which only one at a time is held twice.
pub fn end_to_end<I, T>(images: &[I], paint: impl Fn(&I) -> Vec<T>) -> Vec<T> {
    match images {
        [image] => paint(image),
        _ => images.iter().flat_map(paint).collect(),
    }
}

/// One or more masks of one size, at a bit a pixel.
#[pyclass(frozen, module = "toposhrink._native")]
pub struct Images {
    masks: Vec<Mask>,
}

impl Images {
    pub fn new(masks: Vec<Mask>) -> Self {
        debug_assert!(!masks.is_empty());
        Self { masks }
    }

    pub fn all(&self) -> &[Mask] {
        &self.masks
    }

    pub fn first(&self) -> &Mask {
        &self.masks[0]
    }

    fn paint_in<'py, T: Element + Copy>(
        &self,
        values: &Bound<'py, PyArrayDyn<T>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let &[background, foreground] = values.try_readonly()?.as_slice()? else {
            return Err(PyValueError::new_err(
                "expected a background and a foreground value",
            ));
        };
        let count = self.masks.len() * self.first().height() * self.first().width();

        let paint = || {
            let value_of = |bit: u8| if bit == 0 { background } else { foreground };
            let mut samples = Vec::with_capacity(count);
            for mask in &self.masks {
                samples.extend(mask.to_bytes().into_iter().map(value_of));
            }
            samples
        };
        let py = values.py();
        let samples = if count <= FEW_SAMPLES {
            paint()
        } else {
            py.detach(paint)
        };
        Ok(PyArray1::from_vec(py, samples).into_any())
    }
}

/// A mask at eight pixels a byte, with the first in the lowest bit.
fn pack(mask: &Mask) -> Vec<u8> {
    let byte = |bits: &[u8]| bits.iter().rev().fold(0, |byte, bit| byte << 1 | bit);
    mask.to_bytes().chunks(8).map(byte).collect()
}

/// The width, the height, and each mask at eight pixels a byte.
type Packed = (usize, usize, Vec<Vec<u8>>);

#[pymethods]
impl Images {
    #[new]
    fn unpack(width: usize, height: usize, packed: Vec<Vec<u8>>) -> PyResult<Self> {
        let length = width.saturating_mul(height).div_ceil(8);
        if packed.is_empty() || packed.iter().any(|bytes| bytes.len() != length) {
            return Err(PyValueError::new_err(
                "the packed masks do not have the size stated",
            ));
        }

        // This undoes `pack`.
        let bit = |bytes: &[u8], at: usize| bytes[at / 8] >> (at % 8) & 1 == 1;
        let masks = packed
            .iter()
            .map(|bytes| Mask::from_fn(width, height, |x, y| bit(bytes, y * width + x)))
            .collect::<Result<_, _>>()
            .map_err(refusal)?;
        Ok(Self::new(masks))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, Packed) {
        let packed = self.masks.iter().map(pack).collect();
        let arguments = (self.first().width(), self.first().height(), packed);
        (py.get_type::<Self>(), arguments)
    }

    /// The mask at `position`, alone.
    fn pick(&self, position: usize) -> PyResult<Self> {
        match self.masks.get(position) {
            Some(mask) => Ok(Self::new(vec![mask.clone()])),
            None => Err(PyIndexError::new_err(position)),
        }
    }

    /// That of one image, in NumPy's order.
    fn shape(&self) -> [usize; 2] {
        [self.first().height(), self.first().width()]
    }

    /// All the masks end to end, in `values`: the background's and the foreground's.
    fn paint<'py>(&self, values: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        for_element_type!(values, |values| self.paint_in(values))
    }
}

//! Arrays in and out.

use numpy::{Element, PyArray1, PyArrayDyn, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyType;
use toposhrink::Mask;
use toposhrink::formats::{ReadOptions, Sample, binarize};

use crate::failure::refusal;
use crate::keywords::Keywords;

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

/// One or more masks of one size, at a bit a pixel.
#[pyclass(frozen, module = "toposhrink._native")]
pub struct Images(Vec<Mask>);

impl Images {
    pub fn new(masks: Vec<Mask>) -> Self {
        debug_assert!(!masks.is_empty());
        Self(masks)
    }

    pub fn one(mask: Mask) -> Self {
        Self(vec![mask])
    }

    pub fn all(&self) -> &[Mask] {
        &self.0
    }

    pub fn first(&self) -> &Mask {
        &self.0[0]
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
        let shape = [self.0.len(), self.first().height(), self.first().width()];
        let paint = || {
            let mut samples = Vec::with_capacity(shape.iter().product());
            for mask in &self.0 {
                samples.extend(
                    mask.to_bytes()
                        .into_iter()
                        .map(|bit| if bit == 0 { background } else { foreground }),
                );
            }
            samples
        };
        // Handing the GIL to another thread and waiting for it takes longer than a small result
        // does.
        let samples = if shape.iter().product::<usize>() <= 1 << 17 {
            paint()
        } else {
            values.py().detach(paint)
        };
        Ok(PyArray1::from_vec(values.py(), samples)
            .reshape(shape)?
            .into_any())
    }
}

/// The width, the height, and each mask at eight pixels a byte.
type Packed = (usize, usize, Vec<Vec<u8>>);

#[pymethods]
impl Images {
    #[new]
    fn unpack(width: usize, height: usize, packed: Vec<Vec<u8>>) -> PyResult<Self> {
        if packed.is_empty()
            || packed
                .iter()
                .any(|bytes| bytes.len() != width.saturating_mul(height).div_ceil(8))
        {
            return Err(PyValueError::new_err(
                "the packed masks do not have the size stated",
            ));
        }
        let bit = |bytes: &[u8], at: usize| bytes[at / 8] >> (at % 8) & 1 == 1;
        let masks = packed
            .iter()
            .map(|bytes| Mask::from_fn(width, height, |x, y| bit(bytes, y * width + x)));
        masks.collect::<Result<_, _>>().map(Self).map_err(refusal)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, Packed) {
        let byte = |bits: &[u8]| bits.iter().rev().fold(0, |byte, bit| byte << 1 | bit);
        let packed = self
            .0
            .iter()
            .map(|mask| mask.to_bytes().chunks(8).map(byte).collect())
            .collect();
        (
            py.get_type::<Self>(),
            (self.first().width(), self.first().height(), packed),
        )
    }

    /// The mask at `position`, alone.
    fn pick(&self, position: usize) -> PyResult<Self> {
        self.0
            .get(position)
            .cloned()
            .map(Self::one)
            .ok_or_else(|| PyIndexError::new_err(position))
    }

    /// An array of images, rows and columns in `values`: the background's and the foreground's.
    fn paint<'py>(&self, values: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        for_element_type!(values, |values| self.paint_in(values))
    }
}

/// The masks, an array of the two values to write results in, and how the foreground was decided.
type Read<'py> = (Images, Bound<'py, PyAny>, String);

/// Finds the foreground of an aligned array in C order, whose last two axes are rows and columns.
#[pyfunction]
pub fn read<'py>(array: &Bound<'py, PyAny>, keywords: Keywords<'py>) -> PyResult<Read<'py>> {
    let options = keywords.reading()?;
    for_element_type!(array, |array| read_as(array, &options))
}

fn read_as<'py, T: Element + Sample>(
    array: &Bound<'py, PyArrayDyn<T>>,
    options: &ReadOptions,
) -> PyResult<Read<'py>> {
    let (&[.., height, width], true) = (array.shape(), array.is_c_contiguous()) else {
        return Err(PyValueError::new_err(
            "expected rows and columns in C order",
        ));
    };
    let py = array.py();
    let borrowed = array.try_readonly()?;
    let samples = borrowed.as_slice()?;
    let found = py
        .detach(|| binarize(samples, width, height, options))
        .map_err(refusal)?;
    let values = PyArray1::from_slice(py, &[found.background, found.foreground]).into_any();
    let account = [vec![found.reading.to_string()], found.reading.notes]
        .concat()
        .join("; ");
    Ok((Images::new(found.slices), values, account))
}

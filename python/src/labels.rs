//! Label images and volumes on their way to and from Python.

use numpy::{Element, PyArray1, PyArrayDyn, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use toposhrink::LabelImage;
use toposhrink::formats::{LabelSource, Sample, labels_in};

use crate::failure::refusal;
use crate::images::{Images, end_to_end, for_element_type};
use crate::keywords::Keywords;

/// A type that ids can be written in.
trait Id: Element + Sample {
    fn of(id: i128) -> Self;
}

macro_rules! ids {
    ($($type:ty: $convert:expr),+ $(,)?) => {$(
        impl Id for $type {
            fn of(id: i128) -> Self {
                $convert(id)
            }
        }
    )+};
}

fn real(id: i128) -> f64 {
    if id == LabelSource::MISSING {
        f64::NAN
    } else {
        id as f64
    }
}

ids! {
    bool: |id| id != 0, f32: |id| real(id) as f32, f64: real,
    u8: |id| id as u8, u16: |id| id as u16, u32: |id| id as u32, u64: |id| id as u64,
    i8: |id| id as i8, i16: |id| id as i16, i32: |id| id as i32, i64: |id| id as i64,
}

/// One or more label images, or volumes, of one size.
#[pyclass(frozen, module = "toposhrink._native")]
pub struct Labels {
    pub images: Vec<LabelImage>,
}

impl Labels {
    pub fn one(image: LabelImage) -> Self {
        let images = vec![image];
        Self { images }
    }

    fn read_as<T: Id>(
        array: &Bound<'_, PyArrayDyn<T>>,
        is_volume: bool,
        keywords: &Keywords<'_>,
    ) -> PyResult<Self> {
        let (depth, height, width) = match *array.shape() {
            [.., depth, height, width] if is_volume => (Some(depth), height, width),
            [.., height, width] if !is_volume => (None, height, width),
            _ => return Err(PyValueError::new_err("the array has too few axes")),
        };
        let options = keywords.reading()?;
        let borrowed = array.try_readonly()?;
        let samples = borrowed.as_slice()?;
        let images = array
            .py()
            .detach(|| labels_in(samples, width, height, depth, &options))
            .map_err(refusal)?;
        Ok(Self { images })
    }

    fn paint_as<'py, T: Id>(
        &self,
        like: &Bound<'py, PyArrayDyn<T>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = like.py();
        let samples = py.detach(|| end_to_end(&self.images, |image| image.to_vec(T::of)));
        Ok(PyArray1::from_vec(py, samples).into_any())
    }
}

#[pymethods]
impl Labels {
    /// The ids of an aligned array in C order.
    #[staticmethod]
    fn read(array: &Bound<'_, PyAny>, is_volume: bool, keywords: Keywords<'_>) -> PyResult<Self> {
        for_element_type!(array, |array| Self::read_as(array, is_volume, &keywords))
    }

    /// The volumes that each `depth` of the masks make, or with none each mask as a flat image.
    #[staticmethod]
    fn stack(masks: &Images, depth: Option<usize>) -> PyResult<Self> {
        let masks = masks.all();
        let images: Result<_, _> = match depth {
            Some(depth) => masks
                .chunks(depth.max(1))
                .map(LabelImage::from_masks)
                .collect(),
            None => masks.iter().map(LabelImage::from_mask).collect(),
        };
        Ok(Self {
            images: images.map_err(refusal)?,
        })
    }

    /// That of one image, in NumPy's order.
    fn shape(&self) -> Vec<usize> {
        let first = &self.images[0];
        let depth = first.is_volume().then(|| first.depth());
        depth
            .into_iter()
            .chain([first.height(), first.width()])
            .collect()
    }

    /// All the ids end to end, in the type of the array `like`.
    fn paint<'py>(&self, like: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        for_element_type!(like, |like| self.paint_as(like))
    }

    /// The image at `position`, alone.
    fn pick(&self, position: usize) -> PyResult<Self> {
        let image = self.images.get(position).cloned();
        image.map(Self::one).ok_or(PyIndexError::new_err(position))
    }
}

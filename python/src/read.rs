//! From an array to its masks.
//!
//! Getting the GIL back takes as long as shrinking a small mask does, if another thread has it. So
//! what is to be done with the masks is done here too, and it is given up only once.

use std::borrow::Cow;

use numpy::{Element, PyArray1, PyArrayDyn, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use toposhrink::formats::{Sample, binarize};
use toposhrink::{Cancel, Mask};

use crate::batch::Batch;
use crate::failure::refusal;
use crate::images::{Images, for_element_type};
use crate::keywords::Keywords;

/// The masks, an array of the two values to write results in, and how the foreground was decided.
pub type ReadArray<'py> = (Images, Bound<'py, PyAny>, String);

/// Finds the foreground of an aligned array in C order, whose last two axes are rows and columns.
#[pyfunction]
pub fn read<'py>(array: &Bound<'py, PyAny>, keywords: Keywords<'py>) -> PyResult<ReadArray<'py>> {
    let (read, ()) = read_and(array, &keywords, |_, _, _| ())?;
    Ok(read)
}

/// [`read`], and what `work` gives for the masks.
pub fn read_and<'py, T: Send>(
    array: &Bound<'py, PyAny>,
    keywords: &Keywords<'py>,
    work: impl Fn(Batch, &[Mask], &Cancel) -> T + Sync,
) -> PyResult<(ReadArray<'py>, T)> {
    if array.cast::<PyArrayDyn<bool>>().is_ok() {
        let py = array.py();
        let bytes = array.call_method1(intern!(py, "view"), (numpy::dtype::<u8>(py),))?;
        return read_as(bytes.cast::<PyArrayDyn<u8>>()?, as_bools, keywords, work);
    }
    for_element_type!(array, |array| read_as(
        array,
        |samples| Cow::Borrowed(samples),
        keywords,
        work
    ))
}

/// Pillow's bools hold 255 for true, and Rust's may hold only 1.
fn as_bools(bytes: &[u8]) -> Cow<'_, [bool]> {
    Cow::Owned(bytes.iter().map(|&byte| byte != 0).collect())
}

fn read_as<'py, Stored: Element, S: Element + Sample, T: Send>(
    array: &Bound<'py, PyArrayDyn<Stored>>,
    as_samples: fn(&[Stored]) -> Cow<'_, [S]>,
    keywords: &Keywords<'py>,
    work: impl Fn(Batch, &[Mask], &Cancel) -> T + Sync,
) -> PyResult<(ReadArray<'py>, T)> {
    let options = keywords.reading()?;
    let (images, height, width) = sides(array.as_untyped())?;
    let py = array.py();
    let borrowed = array.try_readonly()?;
    let stored = borrowed.as_slice()?;
    let batch = Batch::new(images, keywords)?;
    let outcome = batch.run(py, |cancel| {
        binarize(&as_samples(stored), width, height, &options).map(|found| {
            let done = work(batch, &found.slices, cancel);
            (found, done)
        })
    })?;
    let (found, done) = outcome.map_err(refusal)?;

    let values = PyArray1::from_slice(py, &[found.background, found.foreground]).into_any();
    let mut account = vec![found.reading.to_string()];
    account.extend(found.reading.notes);
    Ok((
        (Images::new(found.slices), values, account.join("; ")),
        done,
    ))
}

/// The images, rows and columns of `array`.
fn sides(array: &Bound<'_, PyUntypedArray>) -> PyResult<(usize, usize, usize)> {
    match *array.shape() {
        [ref batch @ .., height, width] if array.is_c_contiguous() => {
            Ok((batch.iter().product(), height, width))
        }
        _ => Err(PyValueError::new_err(
            "expected rows and columns in C order",
        )),
    }
}

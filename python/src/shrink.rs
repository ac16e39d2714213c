//! Shrinking, and the picture of it.

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use toposhrink::formats::Preview;
use toposhrink::{Grid, Mask, Method};

use crate::batch::Batch;
use crate::failure::refusal;
use crate::images::Images;
use crate::keywords::Keywords;
use crate::read::{ReadArray, read_and};
use crate::report::report;

#[pyfunction]
pub fn downsample(py: Python<'_>, images: &Images, keywords: Keywords<'_>) -> PyResult<Images> {
    let options = keywords.options()?;
    let batch = Batch::new(images.all().len(), &keywords)?;
    let smalls = batch.run(py, |cancel| {
        batch.shrink(images.all(), &options, cancel, |shrunk| shrunk.mask)
    })?;
    Ok(Images::new(smalls?))
}

#[pyfunction]
pub fn read_and_downsample<'py>(
    array: &Bound<'py, PyAny>,
    keywords: Keywords<'py>,
) -> PyResult<(ReadArray<'py>, Images)> {
    let options = keywords.options()?;
    let (read, smalls) = read_and(array, &keywords, |batch, masks, cancel| {
        batch.shrink(masks, &options, cancel, |shrunk| shrunk.mask)
    })?;
    Ok((read, Images::new(smalls?)))
}

#[pyfunction]
pub fn read_and_solve<'py>(
    array: &Bound<'py, PyAny>,
    keywords: Keywords<'py>,
) -> PyResult<(ReadArray<'py>, Vec<Bound<'py, PyDict>>)> {
    let options = keywords.options()?;
    let (read, results) = read_and(array, &keywords, |batch, masks, cancel| {
        batch.shrink(masks, &options, cancel, |shrunk| shrunk)
    })?;
    let reports = results?
        .iter()
        .map(|shrunk| report(array.py(), shrunk))
        .collect::<PyResult<_>>()?;
    Ok((read, reports))
}

/// Checks the options, and gives the rows and columns that they shrink an image to.
#[pyfunction]
pub fn output_shape(
    rows: usize,
    columns: usize,
    keywords: Keywords<'_>,
) -> PyResult<(usize, usize)> {
    let options = keywords.options()?;
    let blank = Mask::new(columns, rows).map_err(refusal)?;
    let grid = Grid::new(&blank, &options).map_err(refusal)?;
    Ok((grid.height(), grid.width()))
}

/// The preview, as a PNG file, of the `small` mask that `keywords` made from `original`.
/// `topology` is its components, its holes, and whether the tree was kept.
#[pyfunction]
pub fn preview(
    py: Python<'_>,
    original: &Images,
    small: &Images,
    topology: (usize, usize, bool),
    keywords: Keywords<'_>,
) -> PyResult<Vec<u8>> {
    let original = original.first();
    let options = keywords.options()?;
    let (components, holes, same_tree) = topology;
    py.detach(|| {
        // A result that has been pickled is no longer a `Shrunk`, so a baseline's lends its frame.
        let plain = options.clone().method(Method::Nearest);
        let mut shrunk = toposhrink::downsample(original, &plain).map_err(refusal)?;
        shrunk.mask = small.first().clone();
        shrunk.components = components;
        shrunk.holes = holes;
        shrunk.same_tree = same_tree;

        let mut preview = Preview::new();
        preview.add(original, &options, &shrunk).map_err(refusal)?;
        preview
            .to_png()
            .map_err(|error| PyRuntimeError::new_err(error.to_string()))
    })
}

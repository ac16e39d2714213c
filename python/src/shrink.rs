//! Shrinking, and the picture of it.

use numpy::{PyArray1, PyArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use toposhrink::formats::Preview;
use toposhrink::internal::{Field, Report, SideIds};
use toposhrink::{Grid, LabelGrid, LabelImage, Mask, Method, Shrunk, ShrunkLabels};

use crate::batch::Batch;
use crate::failure::refusal;
use crate::held::Held;
use crate::images::Images;
use crate::keywords::Keywords;
use crate::labels::Labels;
use crate::read::{ReadArray, read_and};
use crate::region::differences;
use crate::report::dictionary;

/// The IoU, the bound and the budget of a result that has kept everything at too high a cost.
type OverBudget = (f64, f64, f64);

fn over_budget(small: &ShrunkLabels) -> Option<OverBudget> {
    let (iou, bound) = small.budgeted();
    small.is_over_budget().then_some((iou, bound, small.budget))
}

#[pyfunction]
pub fn downsample(
    py: Python<'_>,
    held: Held<'_>,
    keywords: Keywords<'_>,
) -> PyResult<(Py<PyAny>, Vec<Option<OverBudget>>)> {
    match held {
        Held::Masks(images) => {
            let options = keywords.options()?;
            let masks = images.all();
            let batch = Batch::new(masks.len(), &keywords)?;
            let smalls = batch.run(py, |cancel| {
                batch.shrink(masks, &options, cancel, |small| small.mask)
            })?;
            Ok((Images::new(smalls?).into_py_any(py)?, Vec::new()))
        }
        Held::Labels(labels) => {
            let take = |small: ShrunkLabels| (over_budget(&small), small.image);
            let results = shrink_labels(py, &labels.images, &keywords, take)?;
            let (costs, images) = results.into_iter().unzip();
            Ok((Labels { images }.into_py_any(py)?, costs))
        }
    }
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
    let results = results?;
    let reports = results.iter().map(|shrunk| mask_result(array.py(), shrunk));
    Ok((read, reports.collect::<PyResult<_>>()?))
}

#[pyfunction]
pub fn solve_labels<'py>(
    py: Python<'py>,
    labels: &Labels,
    keywords: Keywords<'py>,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let results = shrink_labels(py, &labels.images, &keywords, |small| small)?;
    let pairs = labels.images.iter().zip(results);
    pairs
        .map(|(original, small)| label_result(py, original, small))
        .collect()
}

/// What `take` makes of the result for each of `images`.
fn shrink_labels<T: Send>(
    py: Python<'_>,
    images: &[LabelImage],
    keywords: &Keywords<'_>,
    take: fn(ShrunkLabels) -> T,
) -> PyResult<Vec<T>> {
    let options = keywords.label_options()?;
    let batch = Batch::new(images.len(), keywords)?;
    let results = batch.run(py, |cancel| {
        batch.solve_each(images, cancel, |image, threads| {
            let options = options.clone().threads(threads).cancel(cancel.clone());
            toposhrink::downsample_labels(image, &options).map(take)
        })
    })?;
    Ok(results?)
}

/// Its report, with its images.
pub fn mask_result<'py>(py: Python<'py>, small: &Shrunk) -> PyResult<Bound<'py, PyDict>> {
    let fields = dictionary(py, Report::of_mask(small))?;
    let regions = small
        .regions
        .as_ref()
        .map(|map| PyArray1::from_vec(py, map.to_vec()).reshape([map.height(), map.width()]));
    fields.set_item("mask", Images::new(vec![small.mask.clone()]))?;
    fields.set_item("regions", regions.transpose()?)?;
    Ok(fields)
}

fn label_result<'py>(
    py: Python<'py>,
    original: &LabelImage,
    small: ShrunkLabels,
) -> PyResult<Bound<'py, PyDict>> {
    let mut report = Report::of_labels(&small, SideIds::among(std::slice::from_ref(original)));
    report
        .0
        .push(("differences", Field::Texts(differences(&small.comparison))));
    let fields = dictionary(py, report)?;
    fields.set_item("over_budget", over_budget(&small))?;
    fields.set_item("mask", Labels::one(small.image))?;
    fields.set_item("regions", small.regions.map(Labels::one))?;
    Ok(fields)
}

/// Checks the options, and gives the shape that they shrink an image of `shape` to.
#[pyfunction]
pub fn output_shape(
    shape: Vec<usize>,
    is_labelled: bool,
    keywords: Keywords<'_>,
) -> PyResult<Vec<usize>> {
    let sides = match shape[..] {
        [height, width] => [width, height, 1],
        [depth, height, width] => [width, height, depth],
        _ => return Err(PyTypeError::new_err("expected two or three sides")),
    };
    let size = if is_labelled {
        LabelGrid::for_size(sides, &keywords.label_options()?).map(|grid| grid.size())
    } else {
        let options = keywords.options()?;
        let grid = Mask::new(sides[0], sides[1]).and_then(|blank| Grid::new(&blank, &options));
        grid.map(|grid| [grid.width(), grid.height(), 1])
    };
    Ok(size.map_err(refusal)?[..shape.len()]
        .iter()
        .rev()
        .copied()
        .collect())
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
    draw(py, |preview| {
        // A result that has been pickled is no longer a `Shrunk`, so a baseline's lends its frame.
        let mut shrunk =
            toposhrink::downsample(original, &options.clone().method(Method::Nearest))?;
        shrunk.mask = small.first().clone();
        (shrunk.components, shrunk.holes, shrunk.same_tree) = topology;
        preview.add(original, &options, &shrunk)
    })
}

/// The same for a label image or a volume.
#[pyfunction]
pub fn preview_labels(
    py: Python<'_>,
    original: &Labels,
    small: &Labels,
    keywords: Keywords<'_>,
) -> PyResult<Vec<u8>> {
    let options = keywords.label_options()?;
    draw(py, |preview| {
        preview.add_labels(&original.images[0], &options, &small.images[0])
    })
}

fn draw(
    py: Python<'_>,
    add: impl FnOnce(&mut Preview) -> Result<(), toposhrink::Error> + Send,
) -> PyResult<Vec<u8>> {
    py.detach(|| {
        let mut preview = Preview::new();
        add(&mut preview).map_err(refusal)?;
        let png = preview.to_png();
        png.map_err(|error| PyRuntimeError::new_err(error.to_string()))
    })
}

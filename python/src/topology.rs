//! The regions of masks, and how those of two masks compare.

use numpy::{PyArray1, PyArray3, PyArrayMethods};
use pyo3::prelude::*;
use toposhrink::{Difference, Grid, Mask, RegionMap, max_gap};

use crate::failure::refusal;
use crate::images::Images;
use crate::keywords::Keywords;
use crate::region::{gap_fields, transpose};

/// The components or the holes of each mask.
type Counts = (usize, usize);

/// Whether the trees are alike, the components and the holes, the differences, and the gap.
type Compared = (
    bool,
    Counts,
    Counts,
    Vec<String>,
    (Option<usize>, Option<Vec<usize>>),
);

#[pyfunction]
pub fn check(
    py: Python<'_>,
    originals: &Images,
    smalls: &Images,
    keywords: Keywords<'_>,
) -> PyResult<Vec<Compared>> {
    let border = keywords.border()?;
    let connectivity = keywords.connectivity()?;
    let grid = if keywords.has_scale()? {
        Some(Grid::new(originals.first(), &keywords.options()?).map_err(refusal)?)
    } else {
        Grid::between(originals.first(), smalls.first())
    };
    let pairs = originals.all().iter().zip(smalls.all());
    let compared = each(py, pairs, |(original, small)| {
        let found = toposhrink::check(original, small, border, connectivity);
        let differences = found.differences.into_iter().map(in_words).collect();
        let gap_on = |grid| max_gap(original, small, grid, border, connectivity);
        let gap = gap_fields(grid.as_ref().map(gap_on).transpose()?.flatten());
        Ok((
            found.same_tree,
            found.components,
            found.holes,
            differences,
            gap,
        ))
    })?;
    compared
        .into_iter()
        .collect::<Result<_, _>>()
        .map_err(refusal)
}

#[pyfunction]
pub fn betti(
    py: Python<'_>,
    images: &Images,
    keywords: Keywords<'_>,
) -> PyResult<Vec<(usize, usize)>> {
    let border = keywords.border()?;
    let connectivity = keywords.connectivity()?;
    each(py, images.all(), |mask| {
        // Comparing a mask with itself has the verifier count its regions.
        let found = toposhrink::check(mask, mask, border, connectivity);
        let (components, _) = found.components;
        let (holes, _) = found.holes;
        (components, holes)
    })
}

#[pyfunction]
pub fn label<'py>(
    py: Python<'py>,
    images: &Images,
    keywords: Keywords<'py>,
) -> PyResult<Bound<'py, PyArray3<u32>>> {
    let border = keywords.border()?;
    let connectivity = keywords.connectivity()?;
    let maps = each(py, images.all(), |mask: &Mask| {
        RegionMap::of(mask, border, connectivity)
    })?;

    let shape = [maps.len(), images.first().height(), images.first().width()];
    let numbers = py.detach(|| maps.iter().flat_map(RegionMap::to_vec).collect());
    PyArray1::from_vec(py, numbers).reshape(shape)
}

/// Does `work` for each item without the GIL, and looks for signals in between.
fn each<I: Send, T: Send>(
    py: Python<'_>,
    items: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> T + Sync,
) -> PyResult<Vec<T>> {
    let mut results = Vec::new();
    for item in items {
        py.check_signals()?;
        results.push(py.detach(|| work(item)));
    }
    Ok(results)
}

/// A difference as text, with its places as (row, column).
fn in_words(mut difference: Difference) -> String {
    match &mut difference {
        Difference::Vanished(region)
        | Difference::Appeared(region)
        | Difference::EdgeContact(region) => {
            transpose(region);
        }
        Difference::Merged(one, other)
        | Difference::Split(one, other)
        | Difference::Moved(one, other) => {
            transpose(one);
            transpose(other);
        }
        _ => {}
    }
    difference.to_string()
}

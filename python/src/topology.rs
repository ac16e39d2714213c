//! The regions of images, and how those of two images compare.

use numpy::PyArray1;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use toposhrink::internal::{Field, Report, SideIds, check_labels_on};
use toposhrink::{
    Difference, Error, Grid, Keep, LabelGrid, LabelImage, LabelTopology, Mask, RegionMap,
    check_in_place, max_gap, max_gap_of_labels,
};

use crate::failure::refusal;
use crate::held::Held;
use crate::images::end_to_end;
use crate::keywords::Keywords;
use crate::region::{differences, transpose};
use crate::report::dictionary;

#[pyfunction]
pub fn check<'py>(
    py: Python<'py>,
    originals: Held<'_>,
    smalls: Held<'_>,
    keywords: Keywords<'_>,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let reports = match (originals, smalls) {
        (Held::Masks(originals), Held::Masks(smalls)) => {
            check_masks(py, originals.all(), smalls.all(), &keywords)
        }
        (Held::Labels(originals), Held::Labels(smalls)) => {
            check_labels(py, &originals.images, &smalls.images, &keywords)
        }
        _ => Err(PyTypeError::new_err("expected two of one kind")),
    };
    let reports = reports?.into_iter();
    reports
        .map(|report| dictionary(py, report.map_err(refusal)?))
        .collect()
}

fn check_masks(
    py: Python<'_>,
    originals: &[Mask],
    smalls: &[Mask],
    keywords: &Keywords<'_>,
) -> PyResult<Vec<Result<Report, Error>>> {
    let border = keywords.border()?;
    let connectivity = keywords.connectivity()?;
    let grid = if keywords.has_scale()? {
        Some(Grid::new(&originals[0], &keywords.options()?).map_err(refusal)?)
    } else {
        Grid::between(&originals[0], &smalls[0])
    };
    each(py, originals.iter().zip(smalls), |(original, small)| {
        let found = toposhrink::check(original, small, border, connectivity);
        let gap_on = |grid| max_gap(original, small, grid, border, connectivity);
        let gap = grid.as_ref().map(gap_on).transpose()?.flatten();
        let mut report = Report::of_comparison(&found).and(Report::of_gap(gap));
        let texts = found.differences.into_iter().map(in_words).collect();
        report.0.push(("differences", Field::Texts(texts)));
        Ok(report)
    })
}

fn check_labels(
    py: Python<'_>,
    originals: &[LabelImage],
    smalls: &[LabelImage],
    keywords: &Keywords<'_>,
) -> PyResult<Vec<Result<Report, Error>>> {
    let border = keywords.border()?;
    let connectivity = keywords.connectivity()?;
    let grid = if keywords.has_scale()? {
        Some(LabelGrid::new(&originals[0], &keywords.label_options()?).map_err(refusal)?)
    } else {
        LabelGrid::between(&originals[0], &smalls[0])
    };
    let keep = keywords.keep()?;
    if keep != Keep::All {
        let budget = keywords.budget()?;
        let no_blocks =
            "the small image is larger than the original on some side, so its cells have no blocks";
        let grid = grid.ok_or_else(|| PyValueError::new_err(no_blocks))?;
        return each(py, originals.iter().zip(smalls), |(original, small)| {
            let kept = check_in_place(original, small, &grid, keep, connectivity)?;
            Ok(Report::of_kept(&kept, keep, budget))
        });
    }
    each(py, originals.iter().zip(smalls), |(original, small)| {
        let found = check_labels_on(original, small, grid.as_ref(), border, connectivity)?;
        let gap_on = |grid| max_gap_of_labels(original, small, grid, border, connectivity);
        let gap = grid.as_ref().map(gap_on).transpose()?.flatten();
        let ids = SideIds::among(std::slice::from_ref(original));
        let mut report = Report::of_label_comparison(&found, original.is_volume(), ids);
        report
            .0
            .push(("differences", Field::Texts(differences(&found))));
        Ok(report.and(Report::of_gap(gap)))
    })
}

/// For each image, its components, tunnels, and holes or cavities.
#[pyfunction]
pub fn betti(py: Python<'_>, held: Held<'_>, keywords: Keywords<'_>) -> PyResult<Vec<[u64; 3]>> {
    let border = keywords.border()?;
    let connectivity = keywords.connectivity()?;
    match held {
        Held::Masks(images) => each(py, images.all(), |mask| {
            // Comparing a mask with itself has the verifier count its regions.
            let found = toposhrink::check(mask, mask, border, connectivity);
            [found.components.0 as u64, 0, found.holes.0 as u64]
        }),
        Held::Labels(labels) => each(py, &labels.images, |image| {
            let found = LabelTopology::of(image, border, connectivity);
            [found.components, found.tunnels, found.holes]
        }),
    }
}

/// The number of each pixel's region, for all images end to end.
#[pyfunction]
pub fn label<'py>(
    py: Python<'py>,
    held: Held<'_>,
    keywords: Keywords<'py>,
) -> PyResult<Bound<'py, PyArray1<u32>>> {
    let border = keywords.border()?;
    let connectivity = keywords.connectivity()?;
    let numbers = match held {
        Held::Masks(images) => {
            let maps = each(py, images.all(), |mask| {
                RegionMap::of(mask, border, connectivity)
            })?;
            py.detach(|| end_to_end(&maps, RegionMap::to_vec))
        }
        Held::Labels(labels) => {
            let maps = each(py, &labels.images, |image| image.regions(connectivity))?;
            py.detach(|| end_to_end(&maps, |map| map.to_vec(|id| id as u32)))
        }
    };
    Ok(PyArray1::from_vec(py, numbers))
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

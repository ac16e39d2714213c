//! The library's reports, as dictionaries.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use toposhrink::Place;
use toposhrink::internal::{Field, Report};

use crate::region::{described, in_numpy_order};

pub fn dictionary(py: Python<'_>, report: Report) -> PyResult<Bound<'_, PyDict>> {
    let fields = PyDict::new(py);
    for (name, field) in report.0 {
        fields.set_item(name, value(py, field)?)?;
    }
    Ok(fields)
}

/// A pair or a place is a tuple, and a list is a list.
fn value(py: Python<'_>, field: Field) -> PyResult<Bound<'_, PyAny>> {
    let index = |place: Place| PyTuple::new(py, in_numpy_order(place));
    match field {
        Field::Null => py.None().into_bound_py_any(py),
        Field::Flag(flag) => flag.into_bound_py_any(py),
        Field::Count(count) => count.into_bound_py_any(py),
        Field::Real(real) => real.into_bound_py_any(py),
        Field::Text(text) => text.into_bound_py_any(py),
        Field::Counts([before, after]) => (before, after).into_bound_py_any(py),
        Field::Place(place) => index(place)?.into_bound_py_any(py),
        Field::Pair([one, other]) => (one, other).into_bound_py_any(py),
        Field::Report(report) => dictionary(py, report)?.into_bound_py_any(py),
        Field::Ids(ids) => ids.into_bound_py_any(py),
        Field::Pairs(pairs) => list(py, pairs, |[one, other]| Ok((one, other))),
        Field::Places(places) => list(py, places, index),
        Field::Texts(texts) => texts.into_bound_py_any(py),
        Field::Regions(regions) => described(&regions).into_bound_py_any(py),
        Field::LabelRegions(regions) => list(py, regions, |(id, place, area)| {
            Ok((id, index(place)?, area))
        }),
        Field::Broken(objects) => list(py, objects, |own| {
            Ok((own.label, index(own.place)?, own.area, own.how.name()))
        }),
        Field::Reports(reports) => list(py, reports, |report| dictionary(py, report)),
    }
}

fn list<'py, T, U: IntoPyObject<'py>>(
    py: Python<'py>,
    items: Vec<T>,
    convert: impl Fn(T) -> PyResult<U>,
) -> PyResult<Bound<'py, PyAny>> {
    let items: PyResult<Vec<U>> = items.into_iter().map(convert).collect();
    items?.into_bound_py_any(py)
}

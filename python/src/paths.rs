//! Shortest paths.

use std::sync::{Mutex, PoisonError};

use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use toposhrink::paths::{self, Point, Route, Terrain, Walk};
use toposhrink::{Error, Mask};

use crate::failure::{failure, refusal};
use crate::images::Images;
use crate::interrupt;
use crate::keywords::{Argument, Keywords};
use crate::report::report;

/// A route's rows and columns, and its length.
type Found<'py> = Option<(Bound<'py, PyArray2<i64>>, f64)>;

fn found(py: Python<'_>, route: Result<Option<Route>, Error>) -> PyResult<Found<'_>> {
    let Some(route) = route.map_err(refusal)? else {
        return Ok(None);
    };
    let numbers = route
        .points()
        .iter()
        .flat_map(|&(x, y)| [y as i64, x as i64])
        .collect();
    Ok(Some((
        PyArray1::from_vec(py, numbers).reshape([route.points().len(), 2])?,
        route.length(),
    )))
}

/// An end of a route. The library would refuse the same pixels, but name them column first.
fn end(name: &'static str, value: Bound<'_, PyAny>, mask: &Mask, walk: Walk) -> PyResult<Point> {
    let (x, y) = Argument { name, value }.pair("two whole numbers, (row, column)")?;
    let fault = if x >= mask.width() || y >= mask.height() {
        format!(
            "is outside an image of shape ({}, {})",
            mask.height(),
            mask.width()
        )
    } else if mask.get(x, y) != (walk == Walk::Foreground) {
        format!("is not in the {walk}, where the route is to run")
    } else {
        return Ok((x, y));
    };
    Err(PyValueError::new_err(format!(
        "the {name} ({y}, {x}) {fault}"
    )))
}

#[pyfunction]
pub fn shortest_path<'py>(
    images: &Images,
    start: Bound<'py, PyAny>,
    goal: Bound<'py, PyAny>,
    walk: Bound<'py, PyAny>,
    keywords: Keywords<'py>,
) -> PyResult<Found<'py>> {
    let py = walk.py();
    let mask = images.first();
    let connectivity = keywords.connectivity()?;
    let walk = Argument {
        name: "walk",
        value: walk,
    }
    .named()?;
    let start = end("start", start, mask, walk)?;
    let goal = end("goal", goal, mask, walk)?;
    found(
        py,
        py.detach(|| Terrain::new(mask, walk, connectivity)?.route(start, goal)),
    )
}

#[pyclass(frozen, module = "toposhrink._native")]
pub struct Planner {
    mask: Mask,
    walk: Walk,
    /// Locked only without the GIL, so that waiting for it blocks no other Python thread.
    planner: Mutex<paths::Planner>,
}

impl Planner {
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut paths::Planner) -> T + Send,
    ) -> T {
        py.detach(|| work(&mut self.planner.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

#[pymethods]
impl Planner {
    #[new]
    fn new(
        py: Python<'_>,
        images: &Images,
        walk: Bound<'_, PyAny>,
        keywords: Keywords<'_>,
    ) -> PyResult<Self> {
        let mask = images.first().clone();
        let options = keywords.options()?;
        let walk = Argument {
            name: "walk",
            value: walk,
        }
        .named()?;
        let planner = interrupt::one_search(py, |cancel| {
            paths::Planner::new(&mask, walk, &options.clone().cancel(cancel.clone()))
        })?;
        Ok(Self {
            mask,
            walk,
            planner: Mutex::new(planner.map_err(|error| failure(0, error))?),
        })
    }

    fn report<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        report(py, &self.with(py, |planner| planner.shrunk().clone()))
    }

    fn route<'py>(
        &self,
        start: Bound<'py, PyAny>,
        goal: Bound<'py, PyAny>,
        refine: bool,
    ) -> PyResult<Found<'py>> {
        let py = start.py();
        let search = if refine {
            paths::Planner::refined_route
        } else {
            paths::Planner::route
        };
        let start = end("start", start, &self.mask, self.walk)?;
        let goal = end("goal", goal, &self.mask, self.walk)?;
        found(py, self.with(py, |planner| search(planner, start, goal)))
    }
}

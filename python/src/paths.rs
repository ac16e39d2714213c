//! Shortest paths.

use std::sync::{Mutex, PoisonError};

use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use toposhrink::Mask;
use toposhrink::paths::{self, Point, Route, Terrain, Walk};

use crate::argument::Argument;
use crate::failure::{failure, refusal};
use crate::images::Images;
use crate::interrupt;
use crate::keywords::Keywords;
use crate::shrink::mask_result;

/// A route's rows and columns, and its length: the arguments of the package's `Route`.
type RouteFields<'py> = (Bound<'py, PyArray2<i64>>, f64);

fn route_fields(py: Python<'_>, route: Route) -> PyResult<RouteFields<'_>> {
    let points = route.points();
    let numbers = points.iter().flat_map(|&(x, y)| [y as i64, x as i64]);
    let array = PyArray1::from_vec(py, numbers.collect()).reshape([points.len(), 2])?;
    Ok((array, route.length()))
}

/// An end of a route. The library would refuse the same pixels, but name them column first.
fn end(name: &'static str, value: Bound<'_, PyAny>, mask: &Mask, walk: Walk) -> PyResult<Point> {
    let (x, y) = Argument::new(name, value).pair("two whole numbers, (row, column)")?;
    let refuse = |fault: String| PyValueError::new_err(format!("the {name} ({y}, {x}) {fault}"));

    let rows = mask.height();
    let columns = mask.width();
    if x >= columns || y >= rows {
        return Err(refuse(format!(
            "is outside an image of shape ({rows}, {columns})"
        )));
    }
    if mask.get(x, y) != (walk == Walk::Foreground) {
        return Err(refuse(format!(
            "is not in the {walk}, where the route is to run"
        )));
    }
    Ok((x, y))
}

#[pyfunction]
pub fn shortest_path<'py>(
    images: &Images,
    start: Bound<'py, PyAny>,
    goal: Bound<'py, PyAny>,
    walk: Bound<'py, PyAny>,
    keywords: Keywords<'py>,
) -> PyResult<Option<RouteFields<'py>>> {
    let py = walk.py();
    let mask = images.first();
    let connectivity = keywords.connectivity()?;
    let walk = Argument::new("walk", walk).named()?;
    let start = end("start", start, mask, walk)?;
    let goal = end("goal", goal, mask, walk)?;

    let route = py
        .detach(|| Terrain::new(mask, walk, connectivity)?.route(start, goal))
        .map_err(refusal)?;
    route.map(|route| route_fields(py, route)).transpose()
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
        let walk = Argument::new("walk", walk).named()?;

        let planner = interrupt::one_search(py, |cancel| {
            paths::Planner::new(&mask, walk, &options.clone().cancel(cancel.clone()))
        })?;
        let planner = planner.map_err(|error| failure(0, error))?;
        Ok(Self {
            mask,
            walk,
            planner: Mutex::new(planner),
        })
    }

    fn report<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        mask_result(py, &self.with(py, |planner| planner.shrunk().clone()))
    }

    fn route<'py>(
        &self,
        start: Bound<'py, PyAny>,
        goal: Bound<'py, PyAny>,
        refine: bool,
    ) -> PyResult<Option<RouteFields<'py>>> {
        let py = start.py();
        let start = end("start", start, &self.mask, self.walk)?;
        let goal = end("goal", goal, &self.mask, self.walk)?;

        let search = if refine {
            paths::Planner::refined_route
        } else {
            paths::Planner::route
        };
        let route = self
            .with(py, |planner| search(planner, start, goal))
            .map_err(refusal)?;
        route.map(|route| route_fields(py, route)).transpose()
    }
}

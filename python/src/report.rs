//! What is known about a result, under the names of the command's JSON.

use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use toposhrink::{RegionMap, Shrunk};

use crate::images::Images;
use crate::region::described;

/// The number of each cell's region, in rows and columns.
fn numbers<'py>(py: Python<'py>, map: &RegionMap) -> PyResult<Bound<'py, PyArray2<u32>>> {
    PyArray1::from_vec(py, map.to_vec()).reshape([map.height(), map.width()])
}

/// A Python dictionary whose keys are the names given.
macro_rules! dict {
    ($py:expr, { $($key:ident: $value:expr),+ $(,)? }) => {{
        let dict = PyDict::new($py);
        $(dict.set_item(pyo3::intern!($py, stringify!($key)), $value)?;)+
        dict
    }};
}

pub(crate) use dict;

pub fn report<'py>(py: Python<'py>, shrunk: &Shrunk) -> PyResult<Bound<'py, PyDict>> {
    let work = shrunk.statistics;
    Ok(dict!(py, {
        mask: Images::one(shrunk.mask.clone()),
        regions: shrunk.regions.as_ref().map(|map| numbers(py, map)).transpose()?,
        status: shrunk.status.name(),
        same_tree: shrunk.same_tree,
        components: shrunk.components,
        holes: shrunk.holes,
        intersection: shrunk.intersection,
        union: shrunk.union,
        iou: shrunk.iou(),
        dice: shrunk.dice(),
        unconstrained_iou: shrunk.unconstrained_iou,
        objective: shrunk.objective.name(),
        value: shrunk.value,
        bound: shrunk.bound,
        max_reach: shrunk.reach.max(),
        widened_cells: shrunk.reach.widened_cells(),
        max_gap: shrunk.max_gap.map(|gap| gap.cells),
        removed: described(&shrunk.removed),
        lost: described(&shrunk.lost),
        seconds: shrunk.elapsed.as_secs_f64(),
        statistics: dict!(py, {
            rounds: work.rounds,
            clusters: work.clusters,
            variables: work.variables,
            clauses: work.clauses,
            sat_calls: work.sat_calls,
            conflicts: work.conflicts,
            cores: work.cores,
            nodes: work.nodes,
        }),
    }))
}

//! The library's errors, as exceptions.

use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use toposhrink::{Error, Shortfall};

use crate::region::{RegionFields, described, transpose};

create_exception!(
    toposhrink._native,
    Unsolved,
    PyException,
    "A search with no result. The arguments are the cause, the message, \
     the image's position and the regions."
);

/// The exception for a request that cannot be taken up.
pub fn refusal(error: Error) -> PyErr {
    match error {
        Error::SizeAboveInput {
            requested: (columns, rows),
            input: (width, height),
        } => PyValueError::new_err(format!(
            "the shape ({rows}, {columns}) is above the input's ({height}, {width})"
        )),
        Error::Internal(_) => PyRuntimeError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// The exception for the image at `position` in a flattened batch.
pub fn failure(position: usize, error: Error) -> PyErr {
    let unsolved = |cause: &'static str, message: String, regions: Vec<RegionFields>| {
        Unsolved::new_err((cause, message, position, regions))
    };
    match error {
        Error::Infeasible(mut proof) => {
            let cause = if proof.reach_limited { "reach" } else { "room" };
            let regions = described(&proof.regions);

            // The message names places and sizes, which must be in NumPy's order too.
            for region in &mut proof.regions {
                transpose(region);
            }
            proof.count = proof.count.as_deref().map(rows_first);
            unsolved(cause, proof.to_string(), regions)
        }
        Error::Unknown(Shortfall::TimeLimit) => unsolved("time", error.to_string(), Vec::new()),
        Error::Unknown(_) => unsolved("effort", error.to_string(), Vec::new()),
        _ => refusal(error),
    }
}

/// `text` with each size, such as `4x3`, turned from width and height to rows and columns.
fn rows_first(text: &str) -> String {
    let is_number = |part: &str| part.parse::<usize>().is_ok();
    let turned = |word: &str| match word.split_once('x') {
        Some((width, height)) if is_number(width) && is_number(height) => {
            format!("{height}x{width}")
        }
        _ => word.to_owned(),
    };
    text.split(' ').map(turned).collect::<Vec<_>>().join(" ")
}

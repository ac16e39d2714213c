//! The library's errors, as exceptions.

use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use toposhrink::{Error, Shortfall};

use crate::report::{described, transposed};

create_exception!(
    toposhrink._native,
    Unsolved,
    PyException,
    "A search with no result. The arguments are the cause, the message, the image's position and the regions."
);

/// The exception for a request that cannot be taken up.
pub fn refusal(error: Error) -> PyErr {
    match error {
        Error::SizeAboveInput {
            requested: (w, h),
            input: (width, height),
        } => PyValueError::new_err(format!(
            "the shape ({h}, {w}) is above the input's ({height}, {width})"
        )),
        Error::Internal(_) => PyRuntimeError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// The exception for the image at `position` in a flattened batch.
pub fn failure(position: usize, error: Error) -> PyErr {
    let (cause, message, regions) = match error {
        Error::Infeasible(mut proof) => {
            let regions = described(&proof.regions);
            for region in proof.regions.iter_mut() {
                *region = transposed(*region);
            }
            proof.count = proof.count.as_deref().map(rows_first);
            (
                if proof.reach_limited { "reach" } else { "room" },
                proof.to_string(),
                regions,
            )
        }
        Error::Unknown(Shortfall::TimeLimit) => ("time", error.to_string(), Vec::new()),
        Error::Unknown(_) => ("effort", error.to_string(), Vec::new()),
        _ => return refusal(error),
    };
    Unsolved::new_err((cause, message, position, regions))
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

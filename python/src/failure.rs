//! The library's errors, as exceptions.

use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use toposhrink::{Error, Shortfall};

use crate::region::{RegionFields, described, place_text, transpose};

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
        Error::OutOfMemory { .. } => PyMemoryError::new_err(error.to_string()),
        Error::Internal(_) => PyRuntimeError::new_err(error.to_string()),
        Error::InvalidMask(message) if message.starts_with("the size ") => {
            PyValueError::new_err(rows_first(&message.replacen("size", "shape", 1)))
        }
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
        Error::Stuck(stuck) => unsolved(
            "effort",
            stuck.describe(|side| side.to_string(), place_text),
            Vec::new(),
        ),
        Error::OverBudget { .. } => unsolved("budget", error.to_string(), Vec::new()),
        Error::Unknown(_) => unsolved("effort", error.to_string(), Vec::new()),
        _ => refusal(error),
    }
}

/// `text` with each size, such as `4x3` or `4x3x2`, turned round into NumPy's order.
fn rows_first(text: &str) -> String {
    let turned = |word: &str| {
        let sides: Vec<_> = word.rsplit('x').collect();
        if sides.iter().all(|side| side.parse::<usize>().is_ok()) {
            sides.join("x")
        } else {
            word.to_owned()
        }
    };
    text.split(' ').map(turned).collect::<Vec<_>>().join(" ")
}

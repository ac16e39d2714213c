//! Passing over the failures that a test expects, and no others.

use toposhrink::{Error, Shortfall};

/// The result, or nothing if it is proven that there is none.
#[track_caller]
pub fn unless_infeasible<T>(result: Result<T, Error>) -> Option<T> {
    match result {
        Ok(value) => Some(value),
        Err(Error::Infeasible(_)) => None,
        Err(error) => panic!("{error}"),
    }
}

/// The same, and nothing too if the search was ended for this `reason`.
#[track_caller]
pub fn unless_short_of<T>(reason: Shortfall, result: Result<T, Error>) -> Option<T> {
    match result {
        Err(Error::Unknown(shortfall)) if shortfall == reason => None,
        result => unless_infeasible(result),
    }
}

//! Finding the cheapest model of a formula that keeps growing.

mod ceiling;
mod linear;
mod oll;
pub(crate) mod optimiser;

use self::optimiser::Optimiser;
use crate::options::variant::Search;

/// A new search of the kind that was asked for.
pub(crate) fn new_optimiser(search: Search) -> Box<dyn Optimiser> {
    match search {
        Search::CoreGuided => Box::new(oll::Oll::default()),
        Search::Linear => Box::new(linear::Linear::default()),
    }
}

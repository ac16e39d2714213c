//! How large a whole-image formula may be.

use crate::base::error::Error;
use crate::base::memory;
use crate::options::variant::Encoding;

/// The most of one kind of thing in a formula.
pub(super) struct SizeLimit {
    things: &'static str,
    most: u64,
    /// The memory that each takes, if the message is to say so.
    bytes_each: Option<u64>,
}

pub(super) const CELLS: SizeLimit = SizeLimit {
    things: "cells",
    most: 1 << 23,
    bytes_each: None,
};

/// They are counted by the regions' bounding boxes, which overstate them.
pub(super) const CANDIDATES: SizeLimit = SizeLimit {
    things: "candidates",
    most: 1 << 26,
    bytes_each: None,
};

/// The memory is what a clause takes on its way to CaDiCaL and inside it.
pub(super) const CLAUSES: SizeLimit = SizeLimit {
    things: "clauses",
    most: 20_000_000,
    bytes_each: Some(200),
};

impl SizeLimit {
    /// Refuses `count` of these things if the system has no memory for them.
    pub fn check_memory(&self, count: u64) -> Result<(), Error> {
        memory::promise(count * self.bytes_each.unwrap_or(0)).map(drop)
    }

    /// Refuses a formula in `encoding` that would have `count` of these things, if that is too
    /// many.
    pub fn check(&self, count: u64, encoding: Encoding) -> Result<(), Error> {
        if count <= self.most {
            return Ok(());
        }

        let things = self.things;
        let millions = count as f64 / 1e6;
        let most = self.most as f64 / 1e6;
        let memory = match self.bytes_each {
            Some(bytes) => format!(" ({:.1} GB)", millions * bytes as f64 / 1e3),
            None => String::new(),
        };
        Err(Error::TooLarge(format!(
            "as one formula, the {encoding} encoding would have about {millions:.1} million \
             {things}{memory}, and the limit is {most:.1} million; \
             use a larger factor, a smaller reach or another encoding"
        )))
    }
}

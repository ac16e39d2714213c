//! One choice of each part of the solver.

use std::fmt;

use toposhrink_encodings::Amo;

use crate::options::settings::Options;
use crate::options::variant::{Encoding, Search, Solver};

#[derive(Clone, Copy)]
pub struct Configuration {
    pub encoding: Encoding,
    pub search: Search,
    pub solver: Solver,
    pub amo: Amo,
}

impl Configuration {
    /// The headings of the columns that [`Self::names`] fills.
    pub const HEADINGS: [&str; 4] = ["encoding", "search", "solver", "amo"];

    pub fn names(self) -> [&'static str; 4] {
        [
            self.encoding.name(),
            self.search.name(),
            self.solver.name(),
            self.amo.name(),
        ]
    }

    pub fn apply(self, options: Options) -> Options {
        options
            .encoding(self.encoding)
            .search(self.search)
            .solver(self.solver)
            .amo(self.amo)
    }
}

impl fmt::Display for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.names().join(" "))
    }
}

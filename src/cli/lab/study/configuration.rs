//! One choice of each part of the solver.

use std::fmt;

use toposhrink_encodings::Amo;

use crate::options::settings::Options;
use crate::options::variant::{Bounding, Encoding, Search, Solver};

#[derive(Clone, Copy)]
pub struct Configuration {
    pub encoding: Encoding,
    pub search: Search,
    pub solver: Solver,
    pub amo: Amo,
    /// It has a column only in a study that names some.
    pub bounding: Option<Bounding>,
}

impl Configuration {
    /// It with each of `boundings` that makes a difference to it, or as it is if there are none.
    pub fn with_each(self, boundings: &[Bounding]) -> Vec<Self> {
        let with = |&bounding| Self {
            bounding: Some(bounding),
            ..self
        };
        match boundings {
            [] => vec![self],
            [first, ..] if self.encoding != Encoding::Lazy => vec![with(first)],
            _ => boundings.iter().map(with).collect(),
        }
    }

    /// The headings of the columns that [`Self::names`] fills.
    pub fn headings(self) -> Vec<&'static str> {
        let mut headings = vec!["encoding", "search", "solver", "amo"];
        headings.extend(self.bounding.map(|_| "bounding"));
        headings
    }

    pub fn names(self) -> Vec<&'static str> {
        let mut names = vec![
            self.encoding.name(),
            self.search.name(),
            self.solver.name(),
            self.amo.name(),
        ];
        let is_lazy = self.encoding == Encoding::Lazy;
        names.extend(
            self.bounding
                .map(|bounding| if is_lazy { bounding.name() } else { "-" }),
        );
        names
    }

    pub fn apply(self, options: Options) -> Options {
        options
            .encoding(self.encoding)
            .search(self.search)
            .solver(self.solver)
            .amo(self.amo)
            .bounding(self.bounding.unwrap_or_default())
    }
}

impl fmt::Display for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.names().join(" "))
    }
}

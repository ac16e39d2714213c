//! Everything that a caller can choose, each with its default and its range.

pub(crate) mod choices;
pub(crate) mod labels;
pub(crate) mod method;
mod research;
pub(crate) mod scale;
pub(crate) mod settings;
pub(crate) mod shared;
mod validate;
pub(crate) mod variant;

//! The groups of flags that several subcommands share, and their way into the library's types.
//!
//! The doc comment on a flag is its help text.

pub(super) mod given;
pub(super) mod idle;
pub(super) mod lab;
pub(super) mod labels;
pub(super) mod parse;
pub(super) mod read;
pub(super) mod scale;
pub(super) mod solve;
pub(super) mod topology;

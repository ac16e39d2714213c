//! Which flags were on the command line, and the warning for one that has no effect there.
//!
//! Such a flag is no error, since a script may pass the same flags to every method.

use std::fmt::Display;

use clap::ArgMatches;
use clap::parser::ValueSource;

use crate::cli::print;

/// Whether the flag with this `id` was typed, and is not merely at its default.
pub fn is_given(given: &ArgMatches, id: &str) -> bool {
    given.ids().any(|own| own == id) && given.value_source(id) == Some(ValueSource::CommandLine)
}

/// The flag with this `id`, as it is typed.
pub fn flag(id: &str) -> String {
    format!("--{}", id.replace('_', "-"))
}

/// Says of each of `ids` that was `given` that it has no effect, and `why`.
pub fn warn_of(given: &ArgMatches, ids: &[&str], why: impl Display) {
    for id in ids.iter().filter(|id| is_given(given, id)) {
        print::err(format_args!("warning: {} has no effect: {why}", flag(id)));
    }
}

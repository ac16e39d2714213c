//! Parsers for the kinds of value that several flags take.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use toposhrink_encodings::Amo;

use crate::base::error::Error;

/// The signs that may stand between the numbers of a [`pair`].
pub const TIMES: [char; 3] = ['x', 'X', '×'];

/// Parses `AxB`, or `N` for `NxN`.
pub fn pair(text: &str) -> Option<(usize, usize)> {
    let (first, second) = text.split_once(TIMES).unwrap_or((text, text));
    numbers(first, second)
}

/// Parses two numbers, either of which may have spaces round it.
pub fn numbers<T: FromStr>(first: &str, second: &str) -> Option<(T, T)> {
    let first = first.trim().parse().ok()?;
    let second = second.trim().parse().ok()?;
    Some((first, second))
}

/// A parser for one of the library's named enums, which lists the names in help and completions.
pub fn one_of<T>(
    all: &[T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> + use<T>
where
    T: Copy + FromStr<Err = Error> + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(|text| text.parse::<T>())
}

/// [`one_of`] for the at-most-one encodings, which come from another crate.
pub fn amo_parser() -> impl TypedValueParser<Value = Amo> {
    let by_name = |name: String| {
        let found = Amo::ALL.iter().copied().find(|amo| amo.name() == name);
        found.ok_or("unknown")
    };
    PossibleValuesParser::new(Amo::ALL.iter().map(|amo| amo.name())).try_map(by_name)
}

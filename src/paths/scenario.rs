//! Moving AI `.scen` files: queries on one map, with their optimal lengths.

use std::str::FromStr;

use super::route::Query;
use crate::base::error::Error;

/// The queries of a Moving AI `.scen` file.
///
/// It is parsed from text, in which a byte-order mark, any line ending, extra blanks and empty
/// lines are accepted. `formats::read_text` gives that text for a file in UTF-8 or UTF-16.
///
/// ```
/// let scenario: toposhrink::paths::Scenario = "version 1\n0 rooms.map 8 6 1 1 4 1 3\n".parse()?;
/// assert_eq!((scenario.size, scenario.queries[0].to), ((8, 6), (4, 1)));
/// # Ok::<(), toposhrink::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scenario {
    /// The width and height of the map.
    pub size: (usize, usize),
    /// The queries, each with its stated length. There is at least one.
    pub queries: Vec<Query>,
}

/// Fails with [`Error::InvalidOption`], which names the line and its fault.
impl FromStr for Scenario {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lines = text
            .trim_start_matches('\u{feff}')
            .lines()
            .flat_map(|line| line.split('\r'));
        let mut map = None;
        let mut queries = Vec::new();
        for (number, line) in (1_u64..).zip(lines) {
            let fault = |cause: String| Error::InvalidOption(format!("line {number}: {cause}"));
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                [word, version] if word.eq_ignore_ascii_case("version") => {
                    if version.parse() != Ok(1.0) {
                        return Err(fault(format!(
                            "only version 1 of the format is known, not {version:?}"
                        )));
                    }
                }
                ref fields => {
                    let (its_map, query) = row(fields).map_err(fault)?;
                    let first = map.get_or_insert_with(|| its_map.clone());
                    if *first != its_map {
                        return Err(fault(format!(
                            "it is for {its_map}, but earlier lines are for {first}"
                        )));
                    }
                    queries.push(query);
                }
            }
        }
        let map =
            map.ok_or_else(|| Error::InvalidOption("the scenario has no queries".to_owned()))?;
        Ok(Self {
            size: map.size,
            queries,
        })
    }
}

/// The map that a row is for.
#[derive(Clone, PartialEq)]
struct Map {
    name: String,
    size: (usize, usize),
}

impl std::fmt::Display for Map {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} ({}x{})", self.name, self.size.0, self.size.1)
    }
}

fn row(fields: &[&str]) -> Result<(Map, Query), String> {
    // A map's name may hold blanks, so the numbers are counted from the end.
    let (bucket, name, [width, height, from_x, from_y, to_x, to_y, length]) = match fields
        .split_last_chunk()
    {
        Some(([bucket, name @ ..], numbers)) if !name.is_empty() => {
            (bucket, name.join(" "), *numbers)
        }
        _ => {
            return Err(format!(
                "expected 9 fields (bucket, map, width, height, start x, start y, goal x, goal y, length), found {}",
                fields.len()
            ));
        }
    };
    let whole = |what: &str, text: &str| {
        text.parse::<usize>()
            .map_err(|_| format!("the {what} {text:?} is not a whole number"))
    };
    whole("bucket", bucket)?;
    let size = (whole("width", width)?, whole("height", height)?);
    let from = (whole("start x", from_x)?, whole("start y", from_y)?);
    let to = (whole("goal x", to_x)?, whole("goal y", to_y)?);
    if let Some((x, y)) = [from, to]
        .into_iter()
        .find(|&(x, y)| x >= size.0 || y >= size.1)
    {
        return Err(format!(
            "({x}, {y}) is outside the {}x{} map",
            size.0, size.1
        ));
    }
    let stated = length
        .parse()
        .ok()
        .filter(|length: &f64| length.is_finite() && *length >= 0.0);
    let stated =
        stated.ok_or_else(|| format!("the length {length:?} is not a number such as 12.5"))?;
    Ok((
        Map { name, size },
        Query {
            from,
            to,
            stated_length: Some(stated),
        },
    ))
}

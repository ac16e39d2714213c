//! Moving AI `.scen` files: queries on one map, with their optimal lengths.

use std::fmt;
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

        let mut reader = ScenarioReader::default();
        for (number, line) in (1_u64..).zip(lines) {
            reader
                .read_line(line)
                .map_err(|cause| Error::InvalidOption(format!("line {number}: {cause}")))?;
        }

        let Some(map) = reader.map else {
            return Err(Error::InvalidOption(
                "the scenario has no queries".to_owned(),
            ));
        };
        Ok(Self {
            size: (map.width, map.height),
            queries: reader.queries,
        })
    }
}

/// The map that a row is for.
#[derive(Clone, PartialEq)]
struct NamedMap {
    name: String,
    width: usize,
    height: usize,
}

impl fmt::Display for NamedMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} ({}x{})", self.name, self.width, self.height)
    }
}

/// What the lines so far have said.
#[derive(Default)]
struct ScenarioReader {
    /// The map of the first row, which all others must name too.
    map: Option<NamedMap>,
    queries: Vec<Query>,
}

impl ScenarioReader {
    fn read_line(&mut self, line: &str) -> Result<(), String> {
        let fields: Vec<&str> = line.split_whitespace().collect();
        match fields[..] {
            [] => Ok(()),
            [word, version] if word.eq_ignore_ascii_case("version") => check_version(version),
            _ => self.read_row(&fields),
        }
    }

    fn read_row(&mut self, fields: &[&str]) -> Result<(), String> {
        let (map, query) = parse_row(fields)?;
        let first = self.map.get_or_insert_with(|| map.clone());
        if *first != map {
            return Err(format!(
                "it is for {map}, but earlier lines are for {first}"
            ));
        }
        self.queries.push(query);
        Ok(())
    }
}

fn check_version(version: &str) -> Result<(), String> {
    if version.parse() != Ok(1.0) {
        return Err(format!(
            "only version 1 of the format is known, not {version:?}"
        ));
    }
    Ok(())
}

fn parse_row(fields: &[&str]) -> Result<(NamedMap, Query), String> {
    // A map's name may hold blanks, so the numbers are counted from the end.
    let Some(([bucket, name @ ..], numbers)) = fields.split_last_chunk() else {
        return Err(too_few(fields));
    };
    if name.is_empty() {
        return Err(too_few(fields));
    }
    let [width, height, from_x, from_y, to_x, to_y, length] = *numbers;

    parse_whole("bucket", bucket)?;
    let width = parse_whole("width", width)?;
    let height = parse_whole("height", height)?;
    let from = (
        parse_whole("start x", from_x)?,
        parse_whole("start y", from_y)?,
    );
    let to = (parse_whole("goal x", to_x)?, parse_whole("goal y", to_y)?);
    for (x, y) in [from, to] {
        if x >= width || y >= height {
            return Err(format!("({x}, {y}) is outside the {width}x{height} map"));
        }
    }

    let name = name.join(" ");
    let map = NamedMap {
        name,
        width,
        height,
    };
    let query = Query {
        from,
        to,
        stated_length: Some(parse_length(length)?),
    };
    Ok((map, query))
}

fn too_few(fields: &[&str]) -> String {
    format!(
        "expected 9 fields (bucket, map, width, height, start x, start y, goal x, goal y, length), \
         found {}",
        fields.len()
    )
}

fn parse_whole(what: &str, text: &str) -> Result<usize, String> {
    text.parse()
        .map_err(|_| format!("the {what} {text:?} is not a whole number"))
}

fn parse_length(text: &str) -> Result<f64, String> {
    match text.parse::<f64>() {
        Ok(length) if length.is_finite() && length >= 0.0 => Ok(length),
        _ => Err(format!("the length {text:?} is not a number such as 12.5")),
    }
}

//! The grid maps of the Moving AI benchmarks. Paths may not cut corners, so the obstacles are the
//! 8-connected foreground.

use crate::formats::error::{Result, refuse};
use crate::formats::foreground::segmentation::Segmentation;
use crate::formats::options::ReadOptions;
use crate::formats::pixels::shape::Shape;
use crate::formats::pixels::tones;
use crate::image::mask::Mask;

/// The usual tile of each kind comes first.
const PASSABLE: &[u8] = b".GS";
const BLOCKED: &[u8] = b"@OTW";

const USUAL_TYPE: &str = "octile";

/// For each ASCII character, whether a map has that tile.
type UsedTiles = [bool; 128];

/// What a map is written with.
#[derive(Clone, Debug)]
pub struct Tileset {
    map_type: String,
    passable: u8,
    blocked: u8,
}

impl Default for Tileset {
    fn default() -> Self {
        Self {
            map_type: USUAL_TYPE.to_owned(),
            passable: PASSABLE[0],
            blocked: BLOCKED[0],
        }
    }
}

impl Tileset {
    /// A map whose obstacles are the foreground of `mask` or, if `inverted`, its background.
    pub fn write(&self, mask: &Mask, inverted: bool) -> Vec<u8> {
        let background = if inverted {
            self.blocked
        } else {
            self.passable
        };
        let foreground = if inverted {
            self.passable
        } else {
            self.blocked
        };

        let map_type = &self.map_type;
        let height = mask.height();
        let width = mask.width();
        let header = format!("type {map_type}\nheight {height}\nwidth {width}\nmap\n");
        let mut bytes = header.into_bytes();
        for y in 0..height {
            bytes.extend(tones::paint(mask, y, background, foreground));
            bytes.push(b'\n');
        }
        bytes
    }
}

/// A line of the file, without blanks at its ends.
struct MapLine<'a> {
    /// Counted from one.
    number: usize,
    text: &'a str,
}

/// The lines before the word `map`.
struct MapHeader<'a> {
    map_type: &'a str,
    width: u64,
    height: u64,
}

impl<'a> MapHeader<'a> {
    /// Takes the lines up to and including `map`.
    fn parse(lines: &mut impl Iterator<Item = MapLine<'a>>) -> Result<Self> {
        let mut map_type = USUAL_TYPE;
        let mut width = None;
        let mut height = None;
        for MapLine { number, text } in lines {
            if text.eq_ignore_ascii_case("map") {
                break;
            }
            let (key, value) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
            let value = value.trim();
            match (key.to_ascii_lowercase().as_str(), value.parse()) {
                ("type", _) => map_type = value,
                ("width", Ok(side)) => width = Some(side),
                ("height", Ok(side)) => height = Some(side),
                _ => refuse!("line {number} should be one of type NAME, height N, width N and map"),
            }
        }

        let (Some(width), Some(height)) = (width, height) else {
            refuse!("the header lacks the width or the height")
        };
        Ok(Self {
            map_type,
            width,
            height,
        })
    }
}

/// The obstacles of a map, and the tiles to write a smaller one with.
pub fn read(text: &str, options: &ReadOptions) -> Result<(Segmentation, Tileset)> {
    let mut lines = (1..)
        .zip(text.lines().map(str::trim))
        .map(|(number, text)| MapLine { number, text })
        .filter(|line| !line.text.is_empty());
    let header = MapHeader::parse(&mut lines)?;
    let shape = Shape::checked(header.width, header.height, 1, options)?;
    let rows: Vec<_> = lines.collect();
    let used = check_rows(&rows, shape)?;

    let mask = Mask::from_fn(shape.width, shape.height, |x, y| {
        BLOCKED.contains(&rows[y].text.as_bytes()[x])
    })?;
    let segmentation = Segmentation::obstacles(mask, "the obstacles", options)?;
    let tileset = Tileset {
        map_type: header.map_type.to_owned(),
        passable: tile_for(PASSABLE, &used),
        blocked: tile_for(BLOCKED, &used),
    };
    Ok((segmentation, tileset))
}

/// Checks that `rows` are known tiles that fill `shape`, and notes which tiles they are.
fn check_rows(rows: &[MapLine<'_>], shape: Shape) -> Result<UsedTiles> {
    let Shape { width, height, .. } = shape;
    let is_tile = |byte: u8| PASSABLE.contains(&byte) || BLOCKED.contains(&byte);
    let mut used: UsedTiles = [false; _];
    for MapLine { number, text } in rows {
        for tile in text.chars() {
            if !tile.is_ascii() || !is_tile(tile as u8) {
                refuse!("line {number} has {tile:?}, which is none of the tiles . G S @ O T W");
            }
            used[tile as usize] = true;
        }
        if text.len() != width {
            refuse!(
                "line {number} has {} tiles, but the width is {width}",
                text.len()
            );
        }
    }
    if rows.len() != height {
        refuse!("there are {} rows, but the height is {height}", rows.len());
    }
    Ok(used)
}

/// The tile that stands for a `kind`: the map's own if it uses just one, or else the usual one.
fn tile_for(kind: &[u8], used: &UsedTiles) -> u8 {
    let mut own = kind.iter().filter(|&&tile| used[usize::from(tile)]);
    match (own.next(), own.next()) {
        (Some(&only), None) => only,
        _ => kind[0],
    }
}

//! The grid maps of the Moving AI benchmarks. Paths may not cut corners, so the obstacles are the
//! 8-connected foreground.

use crate::formats::error::{Result, refuse};
use crate::formats::foreground::segmentation::Segmentation;
use crate::formats::format::Format;
use crate::formats::options::ReadOptions;
use crate::formats::pixels::shape::Shape;
use crate::formats::pixels::tones;
use crate::formats::source::{Geometry, Source};
use crate::image::mask::Mask;

/// The usual tile of each kind comes first.
const PASSABLE: &[u8] = b".GS";
const BLOCKED: &[u8] = b"@OTW";

/// What a map is written with.
#[derive(Clone, Debug)]
pub struct Tiles {
    kind: String,
    passable: u8,
    blocked: u8,
}

impl Default for Tiles {
    fn default() -> Self {
        Self {
            kind: "octile".to_owned(),
            passable: PASSABLE[0],
            blocked: BLOCKED[0],
        }
    }
}

/// The lines that are not empty, numbered from one.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty())
}

pub fn is_in(text: &str) -> bool {
    let first = lines(text)
        .next()
        .and_then(|(_, line)| line.split_whitespace().next());
    first.is_some_and(|word| {
        ["type", "height", "width"]
            .iter()
            .any(|key| word.eq_ignore_ascii_case(key))
    })
}

pub fn read(text: &str, options: &ReadOptions) -> Result<Source> {
    let mut lines = lines(text);
    let mut tiles = Tiles::default();
    let mut width = None;
    let mut height = None;
    for (number, line) in lines
        .by_ref()
        .take_while(|(_, line)| !line.eq_ignore_ascii_case("map"))
    {
        let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match (key.to_ascii_lowercase().as_str(), value.trim().parse()) {
            ("type", _) => tiles.kind = value.trim().to_owned(),
            ("width", Ok(side)) => width = Some(side),
            ("height", Ok(side)) => height = Some(side),
            _ => refuse!("line {number} should be one of type NAME, height N, width N and map"),
        }
    }
    let (Some(width), Some(height)) = (width, height) else {
        refuse!("the header lacks the width or the height")
    };
    let shape = Shape::checked(width, height, 1, options)?;

    let rows: Vec<_> = lines.collect();
    let mut used = [false; 128];
    for &(number, row) in &rows {
        for tile in row.chars() {
            if !tile.is_ascii()
                || !(PASSABLE.contains(&(tile as u8)) || BLOCKED.contains(&(tile as u8)))
            {
                refuse!("line {number} has {tile:?}, which is none of the tiles . G S @ O T W");
            }
            used[tile as usize] = true;
        }
        if row.len() != shape.width {
            refuse!(
                "line {number} has {} tiles, but the width is {width}",
                row.len()
            );
        }
    }
    if rows.len() != shape.height {
        refuse!("there are {} rows, but the height is {height}", rows.len());
    }
    for (tile, kind) in [
        (&mut tiles.passable, PASSABLE),
        (&mut tiles.blocked, BLOCKED),
    ] {
        if let [&only] = kind
            .iter()
            .filter(|&&tile| used[usize::from(tile)])
            .collect::<Vec<_>>()[..]
        {
            *tile = only;
        }
    }
    let mask = Mask::from_fn(shape.width, shape.height, |x, y| {
        BLOCKED.contains(&rows[y].1.as_bytes()[x])
    })?;
    Ok(Source::new(
        Format::MovingAi,
        Segmentation::obstacles(mask, "the obstacles", options)?,
        Geometry::MovingAi(tiles),
    ))
}

impl Tiles {
    /// A map whose obstacles are the foreground of `mask` or, if `inverted`, its background.
    pub fn write(&self, mask: &Mask, inverted: bool) -> Vec<u8> {
        let tiles = if inverted {
            [self.blocked, self.passable]
        } else {
            [self.passable, self.blocked]
        };
        let tiles = tiles.map(|tile| vec![tile]);
        let mut bytes = format!(
            "type {}\nheight {}\nwidth {}\nmap\n",
            self.kind,
            mask.height(),
            mask.width()
        )
        .into_bytes();
        for y in 0..mask.height() {
            bytes.extend(tones::paint(mask, y, &tiles[0], &tiles[1]));
            bytes.push(b'\n');
        }
        bytes
    }
}

//! ROS occupancy maps: a yaml that names an image and places its lower left corner in the world.

use std::path::{Path, PathBuf};

use yaml_rust2::{Yaml, YamlLoader};

use crate::formats::codec::placement::Placement;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::Data;
use crate::formats::foreground::segmentation::Segmentation;
use crate::formats::format::Format;
use crate::formats::options::ReadOptions;
use crate::formats::pixels::layout::Pixel;
use crate::formats::read::identify;
use crate::formats::source::{Geometry, Source};
use crate::image::grid::Grid;
use crate::image::mask::Mask;

/// What map savers write, and the thresholds under which those values mean what they should.
const OCCUPIED: u8 = 0;
const UNKNOWN: u8 = 205;
const FREE: u8 = 254;
const THRESHOLDS: &str = "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";

/// What a smaller map needs from the original.
#[derive(Clone, Debug)]
pub struct Map {
    resolution: f64,
    origin: [f64; 3],
    has_mode: bool,
    occupied: Mask,
    unknown: Mask,
}

/// How pixels give occupancy.
struct Meaning {
    negate: bool,
    /// Whether a value is itself a percentage.
    raw: bool,
    free_below: f64,
    occupied_above: f64,
}

impl Meaning {
    fn parse(yaml: &Yaml) -> Result<Self> {
        let negate = match &yaml["negate"] {
            Yaml::BadValue => false,
            Yaml::Boolean(negate) => *negate,
            value => number(value, "negate")? != 0.0,
        };
        let raw = match yaml["mode"]
            .as_str()
            .map(str::to_ascii_lowercase)
            .as_deref()
        {
            None | Some("trinary" | "scale") => false,
            Some("raw") => true,
            Some(mode) => refuse!("the mode is {mode:?}, not trinary, scale or raw"),
        };
        let share = |key: &str| match number(&yaml[key], key)? {
            share @ 0.0..=1.0 => Ok(share),
            other => refuse!("{key} is {other}, which is not between 0 and 1"),
        };
        Ok(Self {
            negate,
            raw,
            free_below: share("free_thresh")?,
            occupied_above: share("occupied_thresh")?,
        })
    }

    /// Whether a pixel is occupied, and whether it is unknown.
    fn classify(&self, pixel: &Pixel, white: f64) -> [bool; 2] {
        let value = pixel.colour.iter().sum::<f64>() / 3.0;
        let occupancy = match (self.raw, self.negate) {
            (true, _) => (value * 255.0 / white).round() / 100.0,
            (_, true) => value / white,
            (_, false) => (white - value) / white,
        };
        let known = pixel.alpha == white && occupancy <= 1.0;
        let occupied = known && occupancy > self.occupied_above;
        [
            occupied,
            !(occupied || (known && occupancy < self.free_below)),
        ]
    }
}

pub fn is_in(text: &str) -> bool {
    let has = |key: &str| {
        let is_key = |(at, _): (usize, &str)| {
            text[at + key.len()..]
                .trim_start_matches(['"', '\'', ' '])
                .starts_with(':')
        };
        text.match_indices(key).any(is_key)
    };
    has("image") && (has("resolution") || has("origin") || has("free_thresh"))
}

fn parse(text: &str) -> Result<Yaml> {
    // Text pasted from a web page has no-break spaces, which yaml does not count as spaces.
    match YamlLoader::load_from_str(&text.replace(":\u{a0}", ": ").replace(",\u{a0}", ", ")) {
        Ok(documents) => Ok(documents.into_iter().next().unwrap_or(Yaml::Null)),
        Err(error) => refuse!("the yaml is malformed: {error}"),
    }
}

fn number(value: &Yaml, key: &str) -> Result<f64> {
    let number = match value {
        Yaml::BadValue => refuse!("the yaml has no {key}"),
        Yaml::Integer(number) => Some(*number as f64),
        Yaml::Real(text) | Yaml::String(text) => text.trim().parse().ok(),
        _ => None,
    };
    number
        .filter(|number| number.is_finite())
        .ok_or_else(|| Fault::Refused(format!("{key} is not a number")))
}

fn image_in(yaml: &Yaml, path: &Path) -> Result<PathBuf> {
    match yaml["image"].as_str() {
        Some(name) if !name.is_empty() => Ok(path.with_file_name("").join(name)),
        _ => refuse!("the yaml names no image"),
    }
}

/// Nothing if `path` is no ROS map. Otherwise its image, unless the yaml is too damaged to say.
#[cfg(feature = "cli")]
pub fn image_of(path: &Path) -> Option<Option<PathBuf>> {
    let text = crate::formats::read_text(path)
        .ok()
        .filter(|text| is_in(text))?;
    Some(parse(&text).and_then(|yaml| image_in(&yaml, path)).ok())
}

/// Where the image of a map written to `path` goes.
pub fn image_beside(path: &Path) -> PathBuf {
    path.with_extension("pgm")
}

pub fn read(text: &str, path: &Path, options: &ReadOptions) -> Result<Source> {
    let yaml = parse(text)?;
    let image = image_in(&yaml, path)?;
    let meaning = Meaning::parse(&yaml)?;
    let resolution = number(&yaml["resolution"], "resolution")?;
    if resolution <= 0.0 {
        refuse!("the resolution is {resolution}, but must be above 0");
    }
    let origin = match yaml["origin"].as_vec().map(Vec::as_slice) {
        // Old savers wrote an unset yaw as nan, which the map server takes for no rotation.
        Some([x, y, yaw]) if yaw.as_str().is_some_and(|yaw| yaw.ends_with("nan")) => {
            [x, y, &Yaml::Integer(0)]
        }
        Some([x, y, yaw]) => [x, y, yaw],
        _ => refuse!("the origin must be [x, y, yaw]"),
    };
    let origin = [
        number(origin[0], "origin x")?,
        number(origin[1], "origin y")?,
        number(origin[2], "origin yaw")?,
    ];

    let (occupied, unknown) = match read_image(&image, &meaning, options) {
        Ok(masks) => masks,
        Err(fault) => refuse!("its image {}", fault.at(&image)),
    };
    let mut blocked = occupied.clone();
    for y in 0..blocked.height() {
        for run in unknown.runs(y) {
            blocked.fill(y, run, true);
        }
    }
    let mut found = Segmentation::obstacles(blocked, "whatever is not free", options)?;
    if !meaning.negate && !meaning.raw && f64::from(255 - UNKNOWN) / 255.0 < meaning.free_below {
        let note = format!(
            "under free_thresh {}, the usual unknown value {UNKNOWN} is free",
            meaning.free_below
        );
        found.reading.notes.push(note);
    }
    let map = Map {
        resolution,
        origin,
        has_mode: !yaml["mode"].is_badvalue(),
        occupied,
        unknown,
    };
    let mut source = Source::new(Format::Ros, found, Geometry::Ros(Box::new(map)));
    source.files.extend(image.canonicalize());
    Ok(source)
}

fn read_image(path: &Path, meaning: &Meaning, options: &ReadOptions) -> Result<(Mask, Mask)> {
    let mut data = Data::open(path)?;
    let (mut raster, _) = super::open(identify(&mut data)?, data, options)?;
    if raster.shape.slices > 1 {
        refuse!("it has {} slices, but a map has one", raster.shape.slices);
    }
    let white = raster.layout.white;
    let [mut occupied, mut unknown] =
        raster.classify(|pixel| Ok(meaning.classify(pixel, white)))?;
    Ok((occupied.swap_remove(0), unknown.swap_remove(0)))
}

/// A map has one resolution, and its origin stays put only if blocks start at the lower left.
pub fn check_grid(grid: &Grid) -> Result<()> {
    let across = Placement::of(&grid.x);
    let down = Placement::of(&grid.y);
    if across.step != down.step || across.step.fract() != 0.0 {
        refuse!("the cells of a ROS map must be square and equal; use one factor for both sides");
    }
    if grid.height() > 1 && grid.y.span(grid.height() - 1).len() != grid.y.factor {
        refuse!("the blocks of a ROS map must be anchored at the bottom left");
    }
    Ok(())
}

impl Map {
    pub fn yaml(&self, path: &Path, grid: &Grid) -> Result<Vec<u8>> {
        let image = image_beside(path);
        let Some(name) = image.file_name().and_then(|name| name.to_str()) else {
            refuse!("the name is not valid Unicode, so a yaml cannot refer to it");
        };
        let is_plain = name
            .chars()
            .all(|letter| letter.is_alphanumeric() || "._-".contains(letter));
        let name = if is_plain {
            name.to_owned()
        } else {
            format!("'{}'", name.replace('\'', "''"))
        };
        let mode = if self.has_mode { "mode: trinary\n" } else { "" };
        // Twelve digits hide the rounding in 3 * 0.05.
        let resolution = self.resolution * grid.x.factor as f64;
        let resolution = format!("{resolution:.12e}").parse().unwrap_or(resolution);
        let decimal = |value: f64| {
            if value.fract() == 0.0 {
                format!("{value}.0")
            } else {
                value.to_string()
            }
        };
        let resolution = decimal(resolution);
        let origin = self.origin.map(decimal).join(", ");
        Ok(format!(
            "image: {name}\n{mode}resolution: {resolution}\norigin: [{origin}]\n{THRESHOLDS}"
        )
        .into_bytes())
    }

    /// The PGM of a map whose blocked cells are the foreground of `small` or, if `inverted`, its
    /// background.
    pub fn image(&self, small: &Mask, inverted: bool, grid: &Grid) -> Vec<u8> {
        let mut bytes = format!("P5\n{} {}\n255\n", small.width(), small.height()).into_bytes();
        for (x, y) in (0..small.height()).flat_map(|y| (0..small.width()).map(move |x| (x, y))) {
            let has = |mask: &Mask| mask.count_in(grid.x.span(x), grid.y.span(y)) > 0;
            bytes.push(match small.get(x, y) != inverted {
                false => FREE,
                true if has(&self.unknown) && !has(&self.occupied) => UNKNOWN,
                true => OCCUPIED,
            });
        }
        bytes
    }
}

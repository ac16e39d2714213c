//! The occupied and the unknown cells of a ROS map, and the two files of a smaller one.

use std::path::{Path, PathBuf};

use super::yaml::{MapYaml, Thresholds};
use crate::formats::codec::placement::Placement;
use crate::formats::error::{Result, refuse};
use crate::formats::pixels::layout::Pixel;
use crate::formats::pixels::raster::Raster;
use crate::image::grid::Grid;
use crate::image::mask::Mask;

/// What map savers write, and the thresholds under which those values mean what they should.
const OCCUPIED: u8 = 0;
pub const UNKNOWN: u8 = 205;
const FREE: u8 = 254;
const THRESHOLDS: &str = "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";

/// What a smaller map needs from the original.
#[derive(Clone, Debug)]
pub struct OccupancyMap {
    resolution: f64,
    origin: [f64; 3],
    has_mode: bool,
    occupied: Mask,
    unknown: Mask,
}

impl OccupancyMap {
    /// Classifies the pixels of an image of one slice, as its yaml says.
    pub(super) fn new(yaml: &MapYaml, image: &mut Raster<'_>) -> Result<Self> {
        let white = image.layout.white;
        let [mut occupied, mut unknown] = image.classify(|pixel| {
            let state = Occupancy::of(pixel, white, &yaml.thresholds);
            Ok([state == Occupancy::Occupied, state == Occupancy::Unknown])
        })?;
        Ok(Self {
            resolution: yaml.resolution,
            origin: yaml.origin,
            has_mode: yaml.has_mode,
            occupied: occupied.swap_remove(0),
            unknown: unknown.swap_remove(0),
        })
    }

    /// Whatever is not free.
    pub(super) fn blocked(&self) -> Mask {
        let mut blocked = self.occupied.clone();
        for y in 0..blocked.height() {
            for run in self.unknown.runs(y) {
                blocked.fill(y, run, true);
            }
        }
        blocked
    }

    /// The yaml, to be written to `path`, of this map shrunk on `grid`.
    pub fn yaml(&self, path: &Path, grid: &Grid) -> Result<Vec<u8>> {
        let image = image_beside(path);
        let Some(name) = image.file_name().and_then(|name| name.to_str()) else {
            refuse!("the name is not valid Unicode, so a yaml cannot refer to it");
        };
        let name = yaml_string(name);
        let mode = if self.has_mode { "mode: trinary\n" } else { "" };

        // Twelve digits hide the rounding in 3 * 0.05.
        let resolution = self.resolution * grid.x.factor as f64;
        let resolution = yaml_float(format!("{resolution:.12e}").parse().unwrap_or(resolution));
        let origin = self.origin.map(yaml_float).join(", ");

        let text = format!(
            "image: {name}\n{mode}resolution: {resolution}\norigin: [{origin}]\n{THRESHOLDS}"
        );
        Ok(text.into_bytes())
    }

    /// The PGM of a map whose blocked cells are the foreground of `small` or, if `inverted`, its
    /// background.
    pub fn image(&self, small: &Mask, inverted: bool, grid: &Grid) -> Vec<u8> {
        let mut bytes = format!("P5\n{} {}\n255\n", small.width(), small.height()).into_bytes();
        for y in 0..small.height() {
            for x in 0..small.width() {
                let is_free = small.get(x, y) == inverted;
                let block_has = |mask: &Mask| mask.count_in(grid.x.span(x), grid.y.span(y)) > 0;
                let grey = if is_free {
                    FREE
                } else if block_has(&self.unknown) && !block_has(&self.occupied) {
                    UNKNOWN
                } else {
                    OCCUPIED
                };
                bytes.push(grey);
            }
        }
        bytes
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Occupancy {
    Free,
    Occupied,
    Unknown,
}

impl Occupancy {
    fn of(pixel: &Pixel, white: f64, thresholds: &Thresholds) -> Self {
        let value = pixel.colour.iter().sum::<f64>() / 3.0;
        let probability = if thresholds.raw {
            (value * 255.0 / white).round() / 100.0
        } else if thresholds.negate {
            value / white
        } else {
            (white - value) / white
        };

        // Transparency marks an unknown cell, and so does a raw value above 100.
        let known = pixel.alpha == white && probability <= 1.0;
        if known && probability > thresholds.occupied_above {
            Self::Occupied
        } else if known && probability < thresholds.free_below {
            Self::Free
        } else {
            Self::Unknown
        }
    }
}

/// Where the image of a map written to `path` goes.
pub fn image_beside(path: &Path) -> PathBuf {
    path.with_extension("pgm")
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

/// `text`, in quotes if it may need them.
fn yaml_string(text: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "._-".contains(letter);
    if text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', "''"))
    }
}

/// `value` with a decimal point, without which yaml takes it for an integer.
fn yaml_float(value: f64) -> String {
    if value.fract() == 0.0 {
        format!("{value}.0")
    } else {
        value.to_string()
    }
}

//! ROS occupancy maps: a yaml that names an image and places its lower left corner in the world.

mod levels;
pub mod occupancy;
pub mod yaml;

use crate::formats::pixels::dimensions::Samples;
use crate::image::mask::Mask;
use std::path::{Path, PathBuf};

use self::levels::{Occupancy, SAVED_UNKNOWN};
use self::occupancy::OccupancyMap;
use self::yaml::{MapYaml, Mode, Thresholds};
use crate::formats::error::{Result, refuse};
use crate::formats::file::data::Data;
use crate::formats::foreground::segmentation::Segmentation;
use crate::formats::options::ReadOptions;
use crate::formats::{codec, signature};

/// What a yaml and its image hold.
pub struct RosInput {
    pub segmentation: Segmentation,
    pub map: OccupancyMap,
    /// Where the image is.
    pub image: PathBuf,
}

/// Reads the map whose yaml is `text` and lies at `path`.
pub fn read(text: &str, path: &Path, options: &ReadOptions) -> Result<RosInput> {
    let yaml = MapYaml::parse(text, path)?;
    let map = match read_image(&yaml, options) {
        Ok(map) => map,
        Err(fault) => refuse!("its image {}", fault.at(&yaml.image)),
    };

    let phrase = if map.has_costs() {
        "whatever is occupied or unknown"
    } else {
        "whatever is not free"
    };
    let mut segmentation = Segmentation::obstacles(map.blocked(), phrase, options)?;
    if frees_unknown(&yaml.thresholds) {
        let free = yaml.thresholds.free;
        let note =
            format!("under free_thresh {free}, the usual unknown value {SAVED_UNKNOWN} is free");
        segmentation.reading.notes.push(note);
    }
    if map.disputed > 0 {
        segmentation.reading.notes.push(format!(
            "versions of ROS differ on {} of its coloured pixels, taking the mean of the channels \
             or the brightness, so each has the more blocked state",
            map.disputed
        ));
    }
    Ok(RosInput {
        segmentation,
        map,
        image: yaml.image,
    })
}

fn read_image(yaml: &MapYaml, options: &ReadOptions) -> Result<OccupancyMap> {
    decode_image(yaml, Data::open(&yaml.image)?, options)
}

/// What is not free in the map whose yaml is `text` and whose image is `image`.
pub fn blocked_in(text: &str, image: &[u8], options: &ReadOptions) -> Result<Mask> {
    let yaml = MapYaml::parse(text, Path::new(""))?;
    Ok(decode_image(&yaml, Data::of(image), options)?.blocked())
}

fn decode_image(yaml: &MapYaml, mut data: Data<'_>, options: &ReadOptions) -> Result<OccupancyMap> {
    let format = signature::identify(&mut data)?;
    let (mut raster, _) = codec::open(format, data, Samples::AsTagged, options)?;
    if raster.shape.slices > 1 {
        refuse!("it has {} slices, but a map has one", raster.shape.slices);
    }
    OccupancyMap::new(yaml, &mut raster)
}

/// Whether the grey that map savers write for unknown cells counts as free.
fn frees_unknown(thresholds: &Thresholds) -> bool {
    let occupancy = thresholds.of_share(f64::from(255 - SAVED_UNKNOWN) / 255.0);
    !thresholds.negate && thresholds.mode == Mode::Trinary && occupancy == Occupancy::Passable(0)
}

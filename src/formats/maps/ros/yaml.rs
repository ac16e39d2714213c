//! What the yaml of a ROS map says.

use std::path::{Path, PathBuf};

use yaml_rust2::{Yaml, YamlLoader};

use crate::formats::error::{Result, refuse};

/// The keys of a map's yaml.
pub struct MapYaml {
    pub image: PathBuf,
    pub thresholds: Thresholds,
    /// The side of a pixel, in metres.
    pub resolution: f64,
    /// The x, y and yaw of the lower left corner.
    pub origin: [f64; 3],
    pub has_mode: bool,
}

impl MapYaml {
    /// Parses `text`, which is the file at `path`.
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let yaml = load(text)?;
        Ok(Self {
            image: image(&yaml, path)?,
            thresholds: Thresholds::parse(&yaml)?,
            resolution: resolution(&yaml)?,
            origin: origin(&yaml)?,
            has_mode: !yaml["mode"].is_badvalue(),
        })
    }
}

/// What the levels between free and occupied mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Unknown.
    Trinary,
    /// Costs, in proportion to where they lie between the thresholds.
    Scale,
    /// Each level is a cost as it stands, and the thresholds do not count.
    Raw,
}

/// How pixels give occupancy, and which occupancies count as free and as occupied.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    /// Whether white is occupied, rather than black.
    pub negate: bool,
    pub mode: Mode,
    /// The highest occupancy that is free.
    pub free: f64,
    /// The lowest that is occupied.
    pub occupied: f64,
}

impl Thresholds {
    fn parse(yaml: &Yaml) -> Result<Self> {
        let negate = match &yaml["negate"] {
            Yaml::BadValue => false,
            Yaml::Boolean(negate) => *negate,
            value => number(value, "negate")? != 0.0,
        };
        let mode = yaml["mode"].as_str().map(str::to_ascii_lowercase);
        let mode = match mode.as_deref() {
            None | Some("trinary") => Mode::Trinary,
            Some("scale") => Mode::Scale,
            Some("raw") => Mode::Raw,
            Some(mode) => refuse!("the mode is {mode:?}, not trinary, scale or raw"),
        };
        let share = |key: &str| match number(&yaml[key], key)? {
            share @ 0.0..=1.0 => Ok(share),
            other => refuse!("{key} is {other}, which is not between 0 and 1"),
        };
        Ok(Self {
            negate,
            mode,
            free: share("free_thresh")?,
            occupied: share("occupied_thresh")?,
        })
    }
}

/// Nothing if `path` is no ROS map. Otherwise its image, unless the yaml is too damaged to say.
#[cfg(feature = "cli")]
pub fn image_of(path: &Path) -> Option<Option<PathBuf>> {
    use crate::formats::file::text::read_text;
    use crate::formats::signature;

    let text = read_text(path).ok()?;
    if !signature::is_ros_map(&text) {
        return None;
    }
    Some(load(&text).and_then(|yaml| image(&yaml, path)).ok())
}

/// The first document in `text`.
fn load(text: &str) -> Result<Yaml> {
    // Text pasted from a web page has no-break spaces, which yaml does not count as spaces.
    let text = text.replace(":\u{a0}", ": ").replace(",\u{a0}", ", ");
    match YamlLoader::load_from_str(&text) {
        Ok(documents) => Ok(documents.into_iter().next().unwrap_or(Yaml::Null)),
        Err(error) => refuse!("the yaml is malformed: {error}"),
    }
}

/// The image's path. A relative one starts from the folder of the yaml.
fn image(yaml: &Yaml, path: &Path) -> Result<PathBuf> {
    match yaml["image"].as_str() {
        Some(name) if !name.is_empty() => Ok(path.with_file_name("").join(name)),
        _ => refuse!("the yaml names no image"),
    }
}

fn resolution(yaml: &Yaml) -> Result<f64> {
    let resolution = number(&yaml["resolution"], "resolution")?;
    if resolution <= 0.0 {
        refuse!("the resolution is {resolution}, but must be above 0");
    }
    Ok(resolution)
}

fn origin(yaml: &Yaml) -> Result<[f64; 3]> {
    let Some([x, y, yaw]) = yaml["origin"].as_vec().map(Vec::as_slice) else {
        refuse!("the origin must be [x, y, yaw]")
    };
    let x = number(x, "origin x")?;
    let y = number(y, "origin y")?;
    // Old savers write an unset yaw as nan, which the map server takes for no rotation.
    if yaw.as_str().is_some_and(|yaw| yaw.ends_with("nan")) {
        return Ok([x, y, 0.0]);
    }
    Ok([x, y, number(yaw, "origin yaw")?])
}

/// A finite number, which may be in quotes. Messages call it `key`.
fn number(value: &Yaml, key: &str) -> Result<f64> {
    let number = match value {
        Yaml::BadValue => refuse!("the yaml has no {key}"),
        Yaml::Integer(number) => Some(*number as f64),
        Yaml::Real(text) | Yaml::String(text) => text.trim().parse().ok(),
        _ => None,
    };
    match number {
        Some(number) if number.is_finite() => Ok(number),
        _ => refuse!("{key} is not a number"),
    }
}

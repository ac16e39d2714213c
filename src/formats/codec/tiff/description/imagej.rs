//! ImageJ's description: a `key=value` on each line.

use std::str::FromStr;

use super::resizing::Resizing;
use super::structure::PageStructure;
use crate::formats::codec::legend::{Sieve, Subject};
use crate::formats::codec::placement::Placement;
use crate::formats::codec::tiff::codes::resolution_unit;
use crate::formats::codec::world::{PIXEL, or_one};

/// The keys for the axes that count pages, slowest first.
const AXES: [&str; 3] = ["frames", "slices", "channels"];

/// The keys of the range to display, and of the function that calibrates values.
const OF_VALUES: [&str; 10] = [
    "min", "max", "cf", "c0", "c1", "c2", "c3", "c4", "vunit", "zeroclip",
];
/// The other keys that ImageJ itself writes, apart by blanks.
const OF_THE_FORMAT: &str = "ImageJ SCIFIO images channels slices frames hyperstack mode unit \
    yunit zunit tunit spacing finterval fps loop xorigin yorigin zorigin inverty 8bitcolor";

#[derive(Clone, Debug)]
pub struct ImageJ(Vec<(String, String)>);

impl ImageJ {
    pub fn parse(text: &str) -> Option<Self> {
        let pairs = text.lines().filter_map(|line| line.split_once('='));
        let owned = pairs.map(|(key, value)| (key.to_owned(), value.to_owned()));
        (text.starts_with("ImageJ=") || text.starts_with("SCIFIO=")).then(|| Self(owned.collect()))
    }

    fn get<T: FromStr>(&self, key: &str) -> Option<T> {
        let (_, value) = self.0.iter().find(|(own, _)| own == key)?;
        value.trim().parse().ok()
    }

    /// Changes the number under `key`, which is `default` where the key is absent.
    fn change(&mut self, key: &str, default: f64, by: impl Fn(f64) -> f64) {
        let old = self.get(key).unwrap_or(default);
        let new = by(old);
        if new == old {
            return;
        }
        match self.0.iter_mut().find(|(own, _)| own == key) {
            Some((_, value)) => *value = new.to_string(),
            None => self.0.push((key.to_owned(), new.to_string())),
        }
    }

    /// Whether the samples of a page are counted among the images, as its channels.
    fn counts_samples(&self, page: PageStructure) -> bool {
        page.planar && self.get("channels") == Some(page.samples())
    }

    pub fn pages(&self, page: PageStructure) -> usize {
        let images = self.get("images").unwrap_or(1);
        if self.counts_samples(page) {
            images / page.samples()
        } else {
            images
        }
    }

    /// The sides of [`AXES`]. Images that no axis counts are slices.
    pub fn page_axes(&self, page: PageStructure) -> [usize; 3] {
        let mut sides = AXES.map(|key| self.get(key).unwrap_or(1));
        if self.counts_samples(page) {
            sides[2] = 1;
        }
        if sides == [1; 3] {
            sides[1] = self.pages(page);
        }
        sides
    }

    /// The unit along the axis with this `letter`, which is that of x unless it has its own.
    pub fn unit(&self, letter: char) -> String {
        let named = |key: &str| self.get::<String>(key).filter(|unit| !unit.is_empty());
        let own = named(&format!("{}unit", letter.to_ascii_lowercase()));
        let unit = own
            .or(named("unit"))
            .filter(|unit| !unit.starts_with(PIXEL));
        unit.unwrap_or(PIXEL.to_owned())
    }

    /// The side of a pixel of which the tags count so many in their `unit`, in its own unit.
    pub fn pixel_size(&self, count: f64, unit: Option<u16>) -> Option<f64> {
        match (self.unit('X').as_str(), unit) {
            // ImageJ converts in this one case, and otherwise takes no notice of the tag's unit.
            ("um", Some(resolution_unit::CENTIMETRE)) => Some(1e4 / count),
            (PIXEL, unit) if unit != Some(resolution_unit::NONE) => None,
            _ => Some(1.0 / count),
        }
    }

    pub fn slice_spacing(&self) -> f64 {
        self.get("spacing").map_or(1.0, or_one).abs()
    }

    /// Where the first pixel lies along the axis with this `letter`, counted in pixels. Nothing if
    /// that axis runs backwards.
    pub fn position(&self, letter: char) -> Option<f64> {
        let origin = self.get::<f64>(&format!("{}origin", letter.to_ascii_lowercase()));
        let runs_backwards = letter == 'Y' && self.get("inverty") == Some(true);
        Some(0.0 - origin.unwrap_or(0.0)).filter(|place| place.is_finite() && !runs_backwards)
    }

    /// Whether its values are calibrated by the straight line that makes them signed.
    pub fn is_signed(&self) -> bool {
        ["cf", "c0", "c1"].map(|key| self.get(key)) == [0.0, i16::MIN.into(), 1.0].map(Some)
    }

    pub fn forget_calibration(&mut self) {
        self.0.retain(|(key, _)| !OF_VALUES.contains(&key.as_str()));
    }

    pub fn sift(&mut self, sieve: &mut Sieve) {
        if self.get::<String>("cf").is_some() && !self.is_signed() {
            sieve.keeps("ImageJ's calibration of the values", Subject::Values);
        }
        if !sieve.allows(Subject::Values) {
            self.forget_calibration();
        }
        self.0.retain(|(key, text)| {
            let mut known = OF_THE_FORMAT.split_whitespace().chain(OF_VALUES);
            known.any(|own| own == key) || sieve.keeps_tag(key, text)
        });
    }

    pub fn has_origin(&self) -> bool {
        ["xorigin", "yorigin"]
            .iter()
            .any(|key| self.get::<f64>(key).is_some())
    }

    pub fn resized(&self, resizing: &Resizing<'_>) -> String {
        let mut resized = self.clone();
        let before = self.page_axes(resizing.before);
        let after = resizing.along(&before);
        for (index, key) in AXES.into_iter().enumerate() {
            let (side, _) = after[index];
            if side != before[index] {
                resized.change(key, 1.0, |_| side as f64);
            }
        }
        let share = resizing.pages() as f64 / self.pages(resizing.before).max(1) as f64;
        resized.change("images", 1.0, |images| (images * share).round());

        let (_, frames) = after[0];
        let (_, slices) = after[1];
        resized.change("finterval", 0.0, |interval| interval * frames.step);
        resized.change("spacing", 1.0, |spacing| or_one(spacing) * slices.step);
        // An origin is a place in the image, counted in pixels.
        let placements = resizing.placements;
        for (key, Placement { start, step }) in [
            ("xorigin", placements.columns),
            ("yorigin", placements.rows),
            ("zorigin", slices),
        ] {
            resized.change(key, 0.0, |origin| (origin - start) / step);
        }
        resized
            .0
            .iter()
            .map(|(key, value)| format!("{key}={value}\n"))
            .collect()
    }
}

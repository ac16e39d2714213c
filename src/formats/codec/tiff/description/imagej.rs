//! ImageJ's description: a `key=value` on each line.

use std::str::FromStr;

use super::resizing::Resizing;
use super::structure::PageStructure;
use crate::formats::codec::placement::Placement;
use crate::formats::codec::world::millimetres;

/// The keys for the axes that count pages, slowest first.
const AXES: [&str; 3] = ["frames", "slices", "channels"];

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

    pub fn is_calibrated(&self) -> bool {
        self.get::<String>("unit")
            .is_some_and(|unit| !unit.starts_with("pixel"))
    }

    pub fn millimetres(&self) -> Option<f64> {
        millimetres(&self.get::<String>("unit")?)
    }

    pub fn slice_spacing(&self) -> f64 {
        self.get("spacing").unwrap_or(1.0)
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
        resized.change("spacing", 1.0, |spacing| spacing * slices.step);
        // An origin is a place in the image, counted in pixels.
        let placements = resizing.placements;
        for (key, Placement { start, step }) in [
            ("xorigin", placements.columns),
            ("yorigin", placements.rows),
            ("zorigin", slices),
        ] {
            resized.change(key, 0.0, |origin| (origin - start) / step);
        }
        if !resizing.picture.has_own_values {
            // The range to display, and the function that calibrates values.
            let of_values = ["min", "max", "cf", "c0", "c1", "vunit"];
            resized
                .0
                .retain(|(key, _)| !of_values.contains(&key.as_str()));
        }
        resized
            .0
            .iter()
            .map(|(key, value)| format!("{key}={value}\n"))
            .collect()
    }
}

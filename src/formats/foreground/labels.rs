//! Telling label ids, which are flat patches on zero, from shading.

use super::decision::Decision;
use super::histogram::{Bin, Histogram};
use super::reading::Rule;
use super::view::{Carrier, View};
use crate::formats::pixels::layout::Pixel;

/// Up to this many values may be classes that nest or stack. More that do so are a gradient.
pub const FEW: usize = 10;

/// The values other than zero, in a file whose values could be ids.
pub struct LabelIds<'a> {
    ids: Vec<&'a Bin>,
}

impl<'a> LabelIds<'a> {
    /// Ids are whole numbers from zero up. A negative one marks pixels to ignore, and alpha holds
    /// none.
    pub fn of(histogram: &'a Histogram, view: &View) -> Option<Self> {
        let is_natural = |channel: f64| channel >= 0.0 && channel.fract() == 0.0;
        let mut channels = histogram.pixels().flat_map(|pixel| pixel.colour);
        if view.carrier == Carrier::Alpha || !channels.all(is_natural) {
            return None;
        }

        let ids: Vec<_> = histogram
            .bins
            .iter()
            .filter(|bin| !is_zero(&bin.pixel, view))
            .collect();
        let has_zero = ids.len() < histogram.bins.len();
        has_zero.then_some(Self { ids })
    }

    /// Whether most ids touch themselves more than they touch other ids, however thin they are.
    pub fn are_flat(&self) -> bool {
        // The fringe of a straight edge touches itself as often as the inside, but has only a few
        // values.
        let margin = if self.are_few() { 2 } else { 1 };

        // Each id has one vote, so that one large patch cannot outweigh the noise around it.
        let voters = self.count(|id| id.inner + id.on_others > 0);
        let flat = self.count(|id| id.inner > 0 && id.inner >= margin * id.on_others);

        // Seeds are single pixels, which touch nothing but zero.
        let are_seeds = voters == 0;
        let are_patches = flat >= 2 && 3 * flat >= 2 * voters;
        (are_seeds || are_patches) && (self.are_few() || self.lie_on_zero())
    }

    /// Whether they are a few classes that are flat on the whole, though one may be an outline.
    pub fn are_few_classes(&self) -> bool {
        let mut channels = self.ids.iter().flat_map(|id| id.pixel.colour);
        let are_small = channels.all(|channel| channel <= FEW as f64);
        let has_stray = self.ids.iter().any(|id| id.inner == 0);
        let mostly_flat = 3 * self.sum(|id| id.inner) >= 2 * self.sum(|id| id.on_others);
        self.are_few() && (are_small || !has_stray) && mostly_flat
    }

    /// All ids together are the foreground.
    pub fn decision<'v>(&self, view: &'v View) -> Decision<'v> {
        let count = self.ids.len();
        let phrase = format!("all but zero, with {count} label ids merged into one");
        Decision::new(Rule::Labels, phrase, move |pixel| !is_zero(pixel, view))
    }

    pub fn are_few(&self) -> bool {
        self.ids.len() <= FEW
    }

    /// Whether the ids are objects side by side on zero, and not the steps of a slope.
    fn lie_on_zero(&self) -> bool {
        // In an enlarged soft mask the top value dominates.
        let top = self
            .ids
            .iter()
            .max_by(|a, b| a.pixel.brightness().total_cmp(&b.pixel.brightness()));
        if top.is_some_and(|top| 2 * top.count > self.sum(|id| id.count)) {
            return false;
        }
        // In a gradient only the lowest values touch zero.
        8 * self.sum(|id| id.on_zero) >= self.sum(|id| id.on_others)
    }

    fn count(&self, test: impl Fn(&Bin) -> bool) -> usize {
        self.ids.iter().filter(|id| test(id)).count()
    }

    fn sum(&self, field: impl Fn(&Bin) -> u64) -> u64 {
        self.ids.iter().map(|id| field(id)).sum()
    }
}

fn is_zero(pixel: &Pixel, view: &View) -> bool {
    match view.carrier {
        Carrier::Index => pixel.integer == Some(0),
        Carrier::Both => pixel.alpha == 0.0 || pixel.is_black(),
        Carrier::Colour | Carrier::Alpha => pixel.is_black(),
    }
}

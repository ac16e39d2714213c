//! Telling label ids, which are flat patches on zero, from shading.

use super::census::{Census, Tally};
use super::view::{Carrier, View};
use super::{Decision, Rule};
use crate::formats::layout::Pixel;

/// Up to this many values may be classes that nest or stack. More that do so are a gradient.
pub const FEW: usize = 10;

/// The values other than zero, in a file whose values could be ids.
pub struct Ids<'a>(Vec<&'a Tally>);

fn is_zero(pixel: &Pixel, view: &View) -> bool {
    match view.carrier {
        Carrier::Index => pixel.integer == Some(0),
        Carrier::Both => pixel.alpha == 0.0 || pixel.is_black(),
        _ => pixel.is_black(),
    }
}

impl<'a> Ids<'a> {
    /// Ids are whole numbers from zero up. A negative one marks pixels to ignore, and alpha holds
    /// none.
    pub fn of(census: &'a Census, view: &View) -> Option<Self> {
        let whole = |pixel: &Pixel| {
            pixel
                .colour
                .iter()
                .all(|&channel| channel >= 0.0 && channel.fract() == 0.0)
        };
        let ids: Vec<_> = census
            .tallies
            .iter()
            .filter(|tally| !is_zero(&tally.pixel, view))
            .collect();
        let has_zero = ids.len() < census.tallies.len();
        (has_zero && view.carrier != Carrier::Alpha && census.pixels().all(whole))
            .then_some(Self(ids))
    }

    fn sum(&self, field: impl Fn(&Tally) -> u64) -> u64 {
        self.0.iter().map(|tally| field(tally)).sum()
    }

    /// Whether most ids touch themselves more than they touch other ids, however thin they are.
    /// Each id has one vote, so that one large patch cannot outweigh the noise around it.
    pub fn are_flat(&self) -> bool {
        let voters = self.sum(|id| u64::from(id.inner + id.on_others > 0));
        // The fringe of a straight edge touches itself as often as the inside, but has only a few
        // values.
        let margin = if self.0.len() <= FEW { 2 } else { 1 };
        let flat = self.sum(|id| u64::from(id.inner > 0 && id.inner >= margin * id.on_others));
        let seeds = voters == 0;
        let patches = flat >= 2 && 3 * flat >= 2 * voters;
        (seeds || patches) && (self.0.len() <= FEW || self.lie_on_zero())
    }

    /// In a gradient only the lowest values touch zero; in an enlarged soft mask the top one
    /// dominates.
    fn lie_on_zero(&self) -> bool {
        let top = self
            .0
            .iter()
            .max_by(|a, b| a.pixel.brightness().total_cmp(&b.pixel.brightness()));
        let plateau = top.is_some_and(|top| 2 * top.count > self.sum(|id| id.count));
        !plateau && 8 * self.sum(|id| id.on_zero) >= self.sum(|id| id.on_others)
    }

    /// Whether they are a few classes that are flat on the whole, though one may be an outline.
    pub fn are_few_classes(&self) -> bool {
        let small = self
            .0
            .iter()
            .all(|id| id.pixel.colour.iter().all(|&channel| channel <= FEW as f64));
        let stray = self.0.iter().any(|id| id.inner == 0);
        self.0.len() <= FEW
            && (small || !stray)
            && 3 * self.sum(|id| id.inner) >= 2 * self.sum(|id| id.on_others)
    }

    pub fn decision<'v>(&self, view: &'v View) -> Decision<'v> {
        let phrase = format!(
            "all but zero, with {} label ids merged into one",
            self.0.len()
        );
        Decision::new(Rule::Labels, phrase, move |pixel| !is_zero(pixel, view))
    }
}

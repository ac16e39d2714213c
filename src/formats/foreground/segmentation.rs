//! A file once its foreground is decided.

use super::reading::{Reading, Rule};
use crate::formats::error::{Result, refuse};
use crate::formats::options::{ReadOptions, Selection};
use crate::formats::pixels::marker::Missing;
use crate::formats::pixels::tones::Tones;
use crate::image::mask::Mask;

/// The masks of a file, and how to write results in its values.
pub struct Segmentation {
    pub slices: Vec<Mask>,
    pub tones: Tones,
    pub missing: Option<Missing>,
    pub reading: Reading,
}

impl Segmentation {
    /// The masks as a rule gave them, or their inverse if the options ask for it.
    pub(super) fn new(
        mut slices: Vec<Mask>,
        own_tones: Option<Tones>,
        mut reading: Reading,
        options: &ReadOptions,
    ) -> Self {
        let mut tones = own_tones.unwrap_or_else(|| Tones::plain(255, false));
        if options.invert {
            for mask in &mut slices {
                mask.invert();
            }
            tones.invert();
            reading.inverted = true;
        }
        Self {
            slices,
            tones,
            missing: None,
            reading,
        }
    }

    /// The mask of a map, whose format says what the foreground is.
    pub fn obstacles(mask: Mask, phrase: &str, options: &ReadOptions) -> Result<Self> {
        if !matches!(options.selection, Selection::Automatic) {
            refuse!("a map says itself what is free, so --foreground and --threshold do not apply");
        }
        if options.axes.is_some() {
            refuse!("a map has rows and columns alone, so --axes does not apply");
        }
        let reading = Reading::new(Rule::Obstacles, phrase);
        Ok(Self::new(vec![mask], None, reading, options))
    }
}

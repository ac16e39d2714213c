//! What a rule gives when it applies.

use super::reading::{Reading, Rule};
use crate::formats::pixels::layout::Pixel;
use crate::image::mask::Mask;

/// A test for foreground pixels, and the account of it.
pub struct Decision<'a> {
    pub test: Box<dyn Fn(&Pixel) -> bool + 'a>,
    pub reading: Reading,
    /// The masks, if they were made along the way.
    pub slices: Option<Vec<Mask>>,
}

impl<'a> Decision<'a> {
    pub fn new(rule: Rule, phrase: impl Into<String>, test: impl Fn(&Pixel) -> bool + 'a) -> Self {
        Self {
            test: Box::new(test),
            reading: Reading::new(rule, phrase),
            slices: None,
        }
    }
}

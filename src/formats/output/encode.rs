//! From label images to a file that is known to hold them.

use super::files::{Destination, Output};
use super::readback::{self, Expected, Meaning};
use crate::formats::error::Result;
use crate::formats::format::Format;
use crate::formats::pixels::ids::MISSING;
use crate::formats::pixels::layout::Layout;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::stacking::Stack;
use crate::image::labels::image::LabelImage;

/// How one output stores each id.
pub struct Inks<'a> {
    pub layout: Layout,
    /// The bytes of the pixel for any id but that of missing data.
    pub pixel_of: Box<dyn Fn(i128) -> Vec<u8> + 'a>,
    pub missing: MissingInk,
    /// What a reader is to make of those pixels.
    pub meaning: Meaning<'a>,
    /// As for a [`Picture`].
    pub keeps_no_data: bool,
    pub has_own_values: bool,
    pub notes: Vec<String>,
}

/// What missing data is written as.
pub enum MissingInk {
    /// A pixel of its own.
    Marked(Vec<u8>),
    /// This id of the background, under a validity mask where the format has one.
    Hidden(i128),
    /// This id of the background, and nothing more.
    Plain(i128),
}

impl Inks<'_> {
    pub fn encode(self, destination: &Destination<'_>, stack: Stack<'_>) -> Result<Output> {
        let stand_in = match self.missing {
            MissingInk::Marked(_) => MISSING,
            MissingInk::Hidden(id) | MissingInk::Plain(id) => id,
        };
        let pixel_of = |&id: &i128| match &self.missing {
            MissingInk::Marked(pixel) if id == MISSING => pixel.clone(),
            _ => (self.pixel_of)(if id == MISSING { stand_in } else { id }),
        };
        let pixels_of = |image: &LabelImage| Vec::from_iter(image.ids.iter().map(pixel_of));
        let pixels: Vec<_> = stack.images.iter().map(pixels_of).collect();
        let row = |slice: usize, y: usize| {
            let (volume, spans) = stack.spans(slice, y);
            let mut row = Vec::with_capacity(stack.shape().width * self.layout.size());
            for (columns, value) in spans {
                match &pixels[volume][value.index()][..] {
                    &[byte] => row.resize(columns.end, byte),
                    pixel => row.extend(pixel.repeat(columns.len())),
                }
            }
            row
        };
        let has_validity_mask =
            matches!(self.missing, MissingInk::Hidden(_)) && destination.format == Format::Tiff;
        let hidden = has_validity_mask.then(|| stack.masks(|id| id == MISSING));

        let encoded = destination.encode(Picture {
            has_own_values: self.has_own_values,
            keeps_no_data: self.keeps_no_data,
            hidden: hidden.as_deref(),
            ..Picture::new(stack.shape(), self.layout.clone(), &row)
        })?;
        let expected = Expected {
            stack,
            stand_in,
            meaning: self.meaning,
        };
        readback::check(destination, &encoded, &expected)?;
        destination.output(encoded, self.notes)
    }
}

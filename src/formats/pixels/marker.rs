//! How a file says that a pixel is missing.

use super::depth::Number;
use super::layout::Layout;
use crate::formats::options::Value;
use crate::image::mask::Mask;

/// What marks a file's missing pixels, and is to mark its output's.
#[derive(Clone, Debug, PartialEq)]
pub enum Marker {
    /// The value that the file declares for it.
    NoData(Value),
    Nan,
    /// Transparency. These are the bytes of one such pixel.
    Transparent(Vec<u8>),
    /// A validity mask.
    Mask,
    /// Nothing that other programs heed: tiles that are left out, which they read as zeros.
    Unmarked,
}

/// The missing data of a file.
#[derive(Clone, Debug)]
pub struct Missing {
    /// For each slice. Empty if the file declares a value that no pixel has.
    pub masks: Vec<Mask>,
    pub marker: Marker,
    /// The file's own.
    pub layout: Layout,
}

/// Whether every colour sample of `pixel` is `no_data`. Under a palette, that is its index.
pub fn has_no_data(layout: &Layout, pixel: &[u8], no_data: Value) -> bool {
    let colours = if layout.channels.has_colour() { 3 } else { 1 };
    let mut samples = pixel.chunks_exact(layout.depth.size()).take(colours);
    samples.all(|sample| layout.depth.get(sample).is(no_data, layout.depth))
}

/// The opaque pixel whose colour samples are all `value`, if `layout` can store that.
pub fn pixel_of(layout: &Layout, value: Value) -> Option<Vec<u8>> {
    let Number { value: real, exact } = Number::of(value)?;
    let sample = layout.depth.put(real, exact);
    let is_too_deep = layout.depth.kind() == 'u' && layout.palette.is_none() && real > layout.white;
    let is_past_palette = layout
        .palette
        .as_ref()
        .is_some_and(|palette| real >= palette.len() as f64);
    if is_too_deep || is_past_palette || !layout.depth.get(&sample).is(value, layout.depth) {
        return None;
    }
    let mut pixel = sample.repeat(if layout.channels.has_colour() { 3 } else { 1 });
    if layout.channels.has_alpha() {
        pixel.extend(layout.depth.put(layout.white, None));
    }
    Some(pixel)
}

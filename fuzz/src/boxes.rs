//! A label image or a volume, from a fuzzer's bytes.

use std::ops::RangeInclusive;

use arbitrary::{Result, Unstructured};

use crate::oracle::labels::Dense;

/// Boxes of some `ids`, drawn over each other until the bytes run out.
pub fn draw_boxes(
    bytes: &mut Unstructured<'_>,
    sides: [usize; 3],
    is_volume: bool,
    ids: RangeInclusive<i8>,
) -> Result<Dense> {
    let mut boxes = Vec::new();
    while !bytes.is_empty() {
        let mut span = |side: usize| {
            let start = bytes.int_in_range(0..=side - 1)?;
            Ok(start..=bytes.int_in_range(start..=side - 1)?)
        };
        let spans = [span(sides[0])?, span(sides[1])?, span(sides[2])?];
        boxes.push((spans, bytes.int_in_range(ids.clone())?));
    }
    Ok(Dense::draw(sides, is_volume, |pixel| {
        let top = boxes
            .iter()
            .rfind(|(spans, _)| (0..3).all(|axis| spans[axis].contains(&pixel[axis])));
        top.map_or(0, |&(_, id)| id.into())
    }))
}

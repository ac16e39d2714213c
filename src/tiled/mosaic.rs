//! Reading any part of several boxes that lie side by side.

use super::packed::{Packed, damaged};
use super::tiling::Extent;
use crate::base::error::Error;
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::IdIndex;
use crate::image::labels::runs::RunImage;

pub(super) struct Mosaic<'a> {
    /// From left to right, each with the place in `ids` of each of its own.
    parts: Vec<(Packed<'a>, Vec<IdIndex>)>,
    /// Those of the background in order, and then the labels in order.
    ids: Vec<i128>,
    backgrounds: usize,
    is_volume: bool,
}

impl<'a> Mosaic<'a> {
    pub fn new(boxes: &[&'a [u32]], is_volume: bool) -> Result<Self, Error> {
        let mut parts: Vec<_> = (boxes.iter())
            .map(|words| Packed::read(words))
            .collect::<Result<_, _>>()?;
        parts.sort_by_key(|part| part.origin);
        // Each box numbers its own ids, so they need one numbering before rows can be joined.
        let mut ids: Vec<_> = parts.iter().flat_map(|part| &part.ids).copied().collect();
        ids.sort_unstable();
        ids.dedup();
        let numbered = |part: Packed<'a>| {
            let place = |id| IdIndex(ids.partition_point(|other| other < id) as u32);
            let places = part.ids.iter().map(place).collect();
            (part, places)
        };
        Ok(Self {
            parts: parts.into_iter().map(numbered).collect(),
            backgrounds: ids.partition_point(|&(is_label, _)| !is_label),
            ids: ids.into_iter().map(|(_, id)| id).collect(),
            is_volume,
        })
    }

    /// The pixels of one box.
    pub fn unpack(packed: &'a [u32], is_volume: bool) -> Result<LabelImage, Error> {
        let Packed { origin, sides, .. } = Packed::read(packed)?;
        let pixels = [0, 1, 2].map(|axis| origin[axis]..origin[axis] + sides[axis]);
        Self::new(&[packed], is_volume)?.crop(&pixels)
    }

    pub fn labels(&self) -> &[i128] {
        &self.ids[self.backgrounds..]
    }

    pub fn background(&self) -> &[i128] {
        &self.ids[..self.backgrounds]
    }

    /// The image of some `pixels`, which must all be there.
    pub fn crop(&self, pixels: &Extent) -> Result<LabelImage, Error> {
        let mut runs = RunImage::new(pixels.clone().map(|span| span.len()), self.is_volume);
        let [columns, ys, zs] = pixels;
        for z in zs.clone() {
            for y in ys.clone() {
                let mut x = columns.start;
                for (part, places) in &self.parts {
                    let left = part.origin[0];
                    if x == columns.end || !(left..left + part.sides[0]).contains(&x) {
                        continue;
                    }
                    for &[end, value] in part.row(y, z).unwrap_or_default() {
                        let end = columns.end.min(left + end as usize);
                        if end > x {
                            let value = places.get(value as usize).ok_or_else(damaged)?;
                            runs.push(end - columns.start, *value);
                            x = end;
                        }
                        if end == columns.end {
                            break;
                        }
                    }
                }
                if x < columns.end {
                    return Err(damaged());
                }
            }
        }
        let is_background = |id| self.background().binary_search(&id).is_ok();
        Ok(LabelImage::new(runs, &self.ids, is_background))
    }
}

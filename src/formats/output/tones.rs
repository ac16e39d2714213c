//! Choosing the pixels that stand for a mask's background, foreground and missing data in one output.

use super::encode::{Inks, MissingInk};
use super::files::Destination;
use super::losses;
use super::readback::Meaning;
use crate::formats::error::{Result, refuse};
use crate::formats::format::Format;
use crate::formats::options::Value;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::ids::MISSING;
use crate::formats::pixels::layout::{Channels, Layout, Pixel};
use crate::formats::pixels::marker::{Marker, Missing, has_no_data, pixel_of};
use crate::formats::pixels::stacking::Stack;
use crate::formats::pixels::support::Support;
use crate::formats::pixels::tones::{Needed, StoredTones, ToneSource, Tones};

/// What a file of masks has for values.
#[derive(Clone, Debug)]
pub struct TwoValues {
    pub tones: Tones,
    pub missing: Option<Missing>,
    /// Whether the foreground is the inverse of what the file's rule gave.
    pub is_inverted: bool,
}

/// An output's pixels.
struct Choice {
    tones: StoredTones,
    /// The pixel for missing cells, if a value marks them.
    missing: Option<Vec<u8>>,
}

/// What an output asks of its values.
#[derive(Clone, Copy)]
struct Demands<'a> {
    support: Support,
    needed: Needed,
    missing: Option<&'a Missing>,
    /// Whether the output can say that a value means no data.
    can_declare: bool,
}

impl TwoValues {
    /// The foreground's id: the whole number that it is written as, or else 1. The background's is 0.
    pub fn label(&self) -> i128 {
        let number = |pixel: Pixel| {
            let is_whole = pixel.is_grey() && pixel.colour[0].fract() == 0.0;
            pixel
                .integer
                .or(is_whole.then_some(pixel.colour[0] as i128))
        };
        let own = self.tones.foreground.and_then(number);
        own.filter(|&id| id != 0 && id != MISSING).unwrap_or(1)
    }

    /// Whether other programs know of the input's missing data.
    pub fn is_marked(&self) -> bool {
        self.marker()
            .is_some_and(|marker| *marker != Marker::Unmarked)
    }

    fn marker(&self) -> Option<&Marker> {
        self.missing.as_ref().map(|missing| &missing.marker)
    }

    /// For the masks of `stack`, as near to the input's as the format allows.
    pub fn inks(&self, destination: &Destination<'_>, stack: Stack<'_>) -> Result<Inks<'static>> {
        let has_missing = self.is_marked() && stack.has(MISSING);
        let Choice { tones, missing } = self.choose(destination, stack, has_missing)?;
        let mut notes = losses::of_coordinates(destination);
        let keeps_no_data = missing.is_some() && matches!(self.marker(), Some(Marker::NoData(_)));
        let missing = match missing {
            Some(pixel) => MissingInk::Marked(pixel),
            None if has_missing => {
                notes.extend(self.note_on_hiding(destination).map(str::to_owned));
                MissingInk::Hidden(0)
            }
            None => MissingInk::Plain(0),
        };
        notes.extend(losses::of_palette(destination, &tones.layout));

        // Where white was stored as zero, only an output that does the same has the same numbers.
        let was_inverted = destination
            .storage
            .is_some_and(|storage| storage.is_inverted);
        let is_turned_back = was_inverted && !destination.stores_white_as_zero();
        let label = self.label();
        Ok(Inks {
            layout: tones.layout.clone(),
            has_own_values: !is_turned_back && self.tones.has_numbers_of_input(&tones),
            pixel_of: Box::new(move |id| match id == label {
                true => tones.foreground.clone(),
                false => tones.background.clone(),
            }),
            missing,
            meaning: Meaning::Contrast {
                label,
                is_dark: self.tones.dark,
            },
            keeps_no_data,
            notes,
        })
    }

    /// What to say where no value can mark the missing cells.
    fn note_on_hiding(&self, destination: &Destination<'_>) -> Option<&'static str> {
        if destination.format != Format::Tiff {
            return Some(losses::MISSING_AS_BACKGROUND);
        }
        let note = "a validity mask marks the missing data, since no value is free to";
        (self.marker() != Some(&Marker::Mask)).then_some(note)
    }

    fn choose(
        &self,
        destination: &Destination<'_>,
        stack: Stack<'_>,
        has_missing: bool,
    ) -> Result<Choice> {
        let mut demands = Demands {
            support: destination.support(),
            needed: Needed {
                background: stack.has(0) || (stack.has(MISSING) && !has_missing),
                foreground: stack.has(self.label()),
            },
            missing: self.missing.as_ref(),
            can_declare: destination.can_declare_no_data(),
        };
        // One bit a pixel keeps nothing of the input's values but their order.
        let bitmap = Tones::plain(1, self.tones.dark);
        let is_bitmap = destination.extension == "pbm";
        let tones = if is_bitmap { &bitmap } else { &self.tones };
        let choice = nearest(tones, demands)?;
        if choice.missing.is_some() || !has_missing {
            return Ok(choice);
        }

        // The missing cells then need the background's value too.
        demands.needed.background = true;
        demands.missing = None;
        nearest(tones, demands)
    }
}

/// The nearest to `tones` that the output can store, with a value for missing data if it can.
fn nearest(tones: &Tones, demands: Demands<'_>) -> Result<Choice> {
    let Some(stored) = tones.fit(demands.support, demands.needed) else {
        refuse!("the format cannot hold the values that are asked for; write a .tif or an .npy");
    };
    let marked = demands.missing.and_then(|missing| match &missing.marker {
        Marker::NoData(value) if demands.can_declare || value.is_nan() => {
            with_number(&stored, *value, missing, demands)
        }
        // NaN needs no declaring, so only a cell that is missing calls for a wider type.
        Marker::Nan if !missing.masks.is_empty() => {
            with_number(&stored, Value::Real(f64::NAN), missing, demands)
        }
        Marker::Transparent(pixel) => with_transparency(&stored, pixel, missing, demands.support),
        Marker::NoData(_) | Marker::Nan | Marker::Mask | Marker::Unmarked => None,
    });
    Ok(marked.unwrap_or(Choice {
        tones: stored,
        missing: None,
    }))
}

/// Tones beside which `value` can mark missing data: `stored`, or else the same in a wider type.
fn with_number(
    stored: &StoredTones,
    value: Value,
    missing: &Missing,
    demands: Demands<'_>,
) -> Option<Choice> {
    let mut choices = vec![stored.clone()];
    // Plain values are ours to choose, so 255 gives way where it is taken.
    if stored.source == ToneSource::Plain {
        let one_for_255 = |pixel: &Vec<u8>| pixel.iter().map(|&byte| byte.min(1)).collect();
        choices.push(StoredTones {
            background: one_for_255(&stored.background),
            foreground: one_for_255(&stored.foreground),
            ..stored.clone()
        });
    }
    let wider = [missing.layout.depth, Depth::F32, Depth::F64];
    let wider = wider
        .into_iter()
        .filter(|depth| demands.support.depths.contains(depth));
    choices.extend(wider.filter_map(|depth| stored.at_depth(depth)));

    choices.into_iter().find_map(|tones| {
        let pixel = pixel_of(&tones.layout, value)?;
        let clashes =
            |is_needed, pixel: &[u8]| is_needed && has_no_data(&tones.layout, pixel, value);
        let is_clear = !clashes(demands.needed.background, &tones.background)
            && !clashes(demands.needed.foreground, &tones.foreground);
        is_clear.then_some(Choice {
            tones,
            missing: Some(pixel),
        })
    })
}

/// Tones beside which missing data is transparent: in the input's own way, or by a new alpha.
fn with_transparency(
    stored: &StoredTones,
    pixel: &[u8],
    missing: &Missing,
    support: Support,
) -> Option<Choice> {
    let is_keyed = missing.layout.palette.is_some() || missing.layout.key.is_some();
    if stored.layout == missing.layout && (support.keyed || !is_keyed) {
        return Some(Choice {
            tones: stored.clone(),
            missing: Some(pixel.to_vec()),
        });
    }
    let channels = match stored.layout.channels {
        Channels::Grey => Channels::GreyAlpha,
        Channels::Rgb => Channels::Rgba,
        Channels::GreyAlpha | Channels::Rgba => return None,
    };
    let depth = stored.layout.depth;
    if stored.layout.palette.is_some() || !support.channels.contains(&channels) {
        return None;
    }
    let layout = Layout::new(depth, channels);
    let opaque = depth.put(layout.white, None);
    Some(Choice {
        missing: Some(vec![0; layout.size()]),
        tones: StoredTones {
            layout,
            background: [&stored.background[..], &opaque].concat(),
            foreground: [&stored.foreground[..], &opaque].concat(),
            source: stored.source,
        },
    })
}

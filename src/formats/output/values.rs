//! Choosing the pixels that stand for background, foreground and missing data in one output.

use crate::formats::error::{Result, refuse};
use crate::formats::options::Value;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::marker::{Marker, Missing, has_no_data, pixel_of};
use crate::formats::pixels::support::Support;
use crate::formats::pixels::tones::{Needed, StoredTones, ToneSource, Tones};

/// An output's pixels.
pub struct Inks {
    pub tones: StoredTones,
    /// The pixel for missing cells, if a value marks them.
    pub missing: Option<Vec<u8>>,
}

/// What an output asks of its values.
#[derive(Clone, Copy)]
pub struct Demands<'a> {
    pub support: Support,
    pub needed: Needed,
    pub missing: Option<&'a Missing>,
    /// Whether the output can say that a value means no data.
    pub can_declare: bool,
}

/// The nearest to `tones` that the output can store, with a value for missing data if it can.
pub fn choose(tones: &Tones, demands: Demands<'_>) -> Result<Inks> {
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
    Ok(marked.unwrap_or(Inks {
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
) -> Option<Inks> {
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
        is_clear.then_some(Inks {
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
) -> Option<Inks> {
    let is_keyed = missing.layout.palette.is_some() || missing.layout.key.is_some();
    if stored.layout == missing.layout && (support.keyed || !is_keyed) {
        return Some(Inks {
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
    Some(Inks {
        missing: Some(vec![0; layout.size()]),
        tones: StoredTones {
            layout,
            background: [&stored.background[..], &opaque].concat(),
            foreground: [&stored.foreground[..], &opaque].concat(),
            source: stored.source,
        },
    })
}

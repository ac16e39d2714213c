//! Choosing the pixels that stand for the ids of label images in one output.

use super::encode::{Inks, MissingInk};
use super::files::{Destination, Output};
use super::losses;
use super::readback::Meaning;
use crate::formats::codec;
use crate::formats::error::{Result, refuse};
use crate::formats::format::Format;
use crate::formats::options::Value;
use crate::formats::pixels::depth::{Depth, Number};
use crate::formats::pixels::ids::{IdCoding, MISSING};
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::marker::{Marker, pixel_of};
use crate::formats::pixels::stacking::Stack;
use crate::formats::pixels::support::Support;
use crate::image::labels::image::LabelImage;

/// The input's `own` way if the output has that, and else the narrowest type that holds the ids of
/// `inputs`.
pub fn choose<'a>(
    destination: &Destination<'_>,
    own: &'a IdCoding,
    marker: Option<&Marker>,
    inputs: &[LabelImage],
) -> Result<Inks<'a>> {
    let ids = inputs.iter().flat_map(|image| &image.ids).copied();
    let ids = ids.filter(|&id| id != MISSING);
    let support = destination.support();
    let are_greys = own.has_colours()
        && support.channels == [Channels::Grey]
        && ids.clone().all(|id| own.level_of(id).is_some());
    let greys = are_greys.then_some(own);
    let levels = IdCoding::plain(Layout::new(own.layout.depth, Channels::Grey));
    let written = if are_greys { &levels } else { own };
    let ids = ids.map(|id| stored_id(greys, id));
    let range = [ids.clone().min().unwrap_or(0), ids.max().unwrap_or(0)];
    let Some(layout) = fit(written, range, support, destination) else {
        let extension = destination.extension;
        refuse!("a .{extension} file cannot hold these ids; write a .tif or an .npy");
    };
    let mut notes = Vec::new();
    if own.layout.palette.is_some() && layout.palette.is_none() {
        notes.push("the palette is dropped, and its indices are written as numbers".to_owned());
    }
    // Only a TIFF stores its numbers inverted, and it does so for any unsigned grey.
    let coding = IdCoding {
        inverted_white: own
            .inverted_white
            .filter(|_| destination.stores_white_as_zero()),
        ..IdCoding::plain(layout)
    };

    let value = marker.and_then(|marker| marked_pixel(marker, own, &coding));
    let keeps_no_data = value.is_some()
        && matches!(marker, Some(Marker::NoData(_)))
        && destination.can_declare_no_data();
    let mut missing = MissingInk::Plain(0);
    if Stack::flat(inputs).has(MISSING) {
        notes.extend(missing_note(
            destination,
            marker,
            value.is_some(),
            keeps_no_data,
        ));
        missing = match value.clone() {
            Some(pixel) => MissingInk::Marked(pixel),
            None => MissingInk::Hidden(stand_in(inputs)?),
        };
    }
    notes.extend(losses::of_coordinates(destination));
    Ok(Inks {
        layout: coding.layout.clone(),
        pixel_of: Box::new(move |id| coding.pixel_of(stored_id(greys, id))),
        missing,
        meaning: Meaning::Ids {
            stored: Box::new(move |id| stored_id(greys, id)),
            missing: value,
        },
        keeps_no_data,
        has_own_values: true,
        notes,
    })
}

/// A file of region numbers: 16 bits deep, or 32 if need be.
pub fn encode_regions(destination: &Destination<'_>, maps: Stack<'_>) -> Result<Output> {
    encode_numbers(destination, maps, [Depth::U16, Depth::U32])
}

/// A file of ids that are not the input's, in the first of the `offered` types that holds them.
pub fn encode_numbers(
    destination: &Destination<'_>,
    stack: Stack<'_>,
    offered: impl IntoIterator<Item = Depth>,
) -> Result<Output> {
    let extension = destination.extension;
    let support = codec::support(destination.format, extension);
    let most = stack.images.iter().flat_map(|image| &image.ids).max();
    let depth = Depth::fitting(offered, &[Number::whole(*most.unwrap_or(&0))]);
    let is_supported = |depth: &Depth| {
        support.depths.contains(depth) && support.channels.contains(&Channels::Grey)
            // WebP gives greys back as colours.
            && destination.format != Format::WebP
    };
    let Some(depth) = depth.filter(is_supported) else {
        refuse!("a .{extension} file cannot hold this image; write a .png or a .tif");
    };
    destination.check_slices(stack.shape().slices)?;
    let layout = Layout::new(depth, Channels::Grey);
    let coding = IdCoding {
        inverted_white: destination
            .stores_white_as_zero()
            .then(|| layout.exact_white()),
        ..IdCoding::plain(layout.clone())
    };
    let inks = Inks {
        layout,
        pixel_of: Box::new(move |id| coding.pixel_of(id)),
        missing: MissingInk::Plain(0),
        meaning: Meaning::Ids {
            stored: Box::new(|id| id),
            missing: None,
        },
        keeps_no_data: false,
        has_own_values: false,
        notes: losses::of_coordinates(destination),
    };
    inks.encode(destination, stack)
}

/// What an output stores for `id`: itself, or its level if the ids are `greys`.
fn stored_id(greys: Option<&IdCoding>, id: i128) -> i128 {
    greys.and_then(|greys| greys.level_of(id)).unwrap_or(id)
}

/// What an output lacks of the input's `marker` of missing data, given whether a value marks that
/// and whether the value is declared.
fn missing_note(
    destination: &Destination<'_>,
    marker: Option<&Marker>,
    is_by_value: bool,
    is_declared: bool,
) -> Option<String> {
    if !is_by_value {
        return (destination.format != Format::Tiff)
            .then(|| losses::MISSING_AS_BACKGROUND.to_owned());
    }
    let needs_declaring = matches!(marker, Some(Marker::NoData(value)) if !value.is_nan());
    let note = "the no-data value is written, but this output cannot declare it; a .tif can";
    (needs_declaring && !is_declared).then(|| note.to_owned())
}

/// The layout in which an output holds ids from the one end of `range` to the other.
fn fit(
    own: &IdCoding,
    range: [i128; 2],
    support: Support,
    destination: &Destination<'_>,
) -> Option<Layout> {
    let mut layout = own.layout.clone();
    // A bitmap has no numbers, and WebP has only colours.
    if destination.extension == "pbm" || (destination.format == Format::WebP && !own.has_colours())
    {
        return None;
    }
    if !support.keyed {
        layout.key = None;
        for entry in layout.palette.iter_mut().flatten() {
            entry[3] = u8::MAX;
        }
    }
    let has_type =
        support.depths.contains(&layout.depth) && support.channels.contains(&layout.channels);
    let keeps_palette = layout.palette.as_ref().is_none_or(|palette| {
        support.palette
            && range[1] < palette.len() as i128
            && (layout.depth == Depth::U8 || destination.format == Format::Tiff)
    });
    // Other formats would not give few levels, or an odd number of them, back as the same numbers.
    let keeps_levels = layout.white == layout.depth.white()
        || layout.palette.is_some()
        || destination.followed().is_some();
    if has_type && keeps_palette && keeps_levels {
        return Some(layout);
    }

    if own.has_colours() {
        let depth = if layout.depth == Depth::U16 {
            Depth::U16
        } else {
            Depth::U8
        };
        let is_supported =
            support.depths.contains(&depth) && support.channels.contains(&layout.channels);
        return is_supported.then(|| Layout::new(depth, layout.channels));
    }
    let integers = support
        .depths
        .iter()
        .copied()
        .filter(|depth| depth.kind() != 'f');
    let depth = Depth::fitting(integers, &range.map(Number::whole))?;
    let has_grey = support.channels.contains(&Channels::Grey);
    has_grey.then(|| Layout::new(depth, Channels::Grey))
}

/// The pixel by which `output` can mark missing data as the `input` does.
fn marked_pixel(marker: &Marker, input: &IdCoding, output: &IdCoding) -> Option<Vec<u8>> {
    let is_alike = input.inverted_white == output.inverted_white;
    match marker {
        Marker::NoData(value) if is_alike => pixel_of(&output.layout, *value),
        Marker::Nan => pixel_of(&output.layout, Value::Real(f64::NAN)),
        Marker::Transparent(pixel) if input.layout == output.layout => Some(pixel.clone()),
        _ => None,
    }
}

/// The id that missing data is written as where no value marks it.
fn stand_in(inputs: &[LabelImage]) -> Result<i128> {
    let background = inputs
        .iter()
        .flat_map(LabelImage::background)
        .copied()
        .find(|&id| id != MISSING);
    match background {
        Some(id) => Ok(id),
        None if inputs.iter().all(|image| !image.labels().contains(&0)) => Ok(0),
        None => refuse!("there is no value to write for the missing data, since 0 is a label"),
    }
}

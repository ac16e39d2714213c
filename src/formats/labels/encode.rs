//! From label images to a file that is known to hold their ids.

use super::ids::{IdCoding, MISSING};

use crate::formats::error::{Fault, Result, refuse};
use crate::formats::format::Format;
use crate::formats::options::Value;
use crate::formats::output::files::{Destination, Output};
use crate::formats::output::{losses, readback};
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::marker::{Marker, has_no_data, pixel_of};
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::{Raster, runs};
use crate::formats::pixels::shape::Shape;
use crate::formats::pixels::stacking::Stacking;
use crate::formats::pixels::support::Support;
use crate::image::labels::image::LabelImage;

/// How one output stores the ids of its input.
pub struct IdStorage {
    coding: IdCoding,
    /// The pixel for missing data, and whether that is a value of its own.
    missing: Option<(Vec<u8>, bool)>,
    keeps_no_data: bool,
    has_own_values: bool,
    /// The input's, if its ids are grey colours that the output stores as levels.
    greys: Option<IdCoding>,
    notes: Vec<String>,
}

impl IdStorage {
    /// The input's `own` way if the output has that, and else the narrowest type that holds the ids
    /// of `inputs`.
    pub fn choose(
        destination: &Destination<'_>,
        own: &IdCoding,
        marker: Option<&Marker>,
        inputs: &[LabelImage],
    ) -> Result<Self> {
        let all_ids = || inputs.iter().flat_map(|image| &image.ids).copied();
        let ids = all_ids().filter(|&id| id != MISSING);
        let support = destination.support();
        let are_greys = own.has_colours()
            && support.channels == [Channels::Grey]
            && ids.clone().all(|id| own.level_of(id).is_some());
        let greys = are_greys.then(|| own.clone());
        let levels = IdCoding::plain(Layout::new(own.layout.depth, Channels::Grey));
        let written = if are_greys { &levels } else { own };
        let ids = ids.map(|id| stored_id(greys.as_ref(), id));
        let range = [ids.clone().min().unwrap_or(0), ids.max().unwrap_or(0)];
        let Some(layout) = fit(written, range, support, destination) else {
            refuse!(
                "a .{} file cannot hold these ids; write a .tif or an .npy",
                destination.extension
            );
        };
        let mut notes = Vec::new();
        if own.layout.palette.is_some() && layout.palette.is_none() {
            notes.push("the palette is dropped, and its indices are written as numbers".to_owned());
        }
        // Only a TIFF stores its numbers inverted, and it does so for any unsigned grey.
        let is_inverted = own.inverted_white.is_some()
            && destination
                .followed()
                .is_some_and(|storage| storage.metadata.white_is_zero());
        let coding = IdCoding {
            inverted_white: own.inverted_white.filter(|_| is_inverted),
            ..IdCoding::plain(layout)
        };

        let value = marker.and_then(|marker| marked_pixel(marker, own, &coding));
        let keeps_no_data = value.is_some()
            && matches!(marker, Some(Marker::NoData(_)))
            && destination.can_declare_no_data();
        let mut missing = None;
        if all_ids().any(|id| id == MISSING) {
            notes.extend(missing_note(
                destination,
                marker,
                value.is_some(),
                keeps_no_data,
            ));
            missing = Some(match value {
                Some(pixel) => (pixel, true),
                None => (
                    coding.pixel_of(stored_id(greys.as_ref(), stand_in(inputs)?)),
                    false,
                ),
            });
        }
        Ok(Self {
            coding,
            missing,
            keeps_no_data,
            has_own_values: true,
            greys,
            notes,
        })
    }

    /// For the numbers of regions: 16 bits deep, or 32 if need be.
    #[cfg(feature = "cli")]
    pub fn for_regions(destination: &Destination<'_>, maps: &[LabelImage]) -> Self {
        let is_wide = maps
            .iter()
            .any(|map| map.labels().len() > usize::from(u16::MAX));
        let mut coding = IdCoding::plain(Layout::new(
            if is_wide { Depth::U32 } else { Depth::U16 },
            Channels::Grey,
        ));
        let is_inverted = destination
            .followed()
            .is_some_and(|storage| storage.metadata.white_is_zero());
        coding.inverted_white = is_inverted.then(|| coding.layout.exact_white());
        Self {
            coding,
            missing: None,
            keeps_no_data: false,
            has_own_values: false,
            greys: None,
            notes: Vec::new(),
        }
    }

    fn pixel_of(&self, id: i128) -> Vec<u8> {
        match &self.missing {
            Some((pixel, _)) if id == MISSING => pixel.clone(),
            _ => self.coding.pixel_of(stored_id(self.greys.as_ref(), id)),
        }
    }

    /// The file of `images`, whose slices are stacked as `stacking` says.
    pub fn encode(
        mut self,
        destination: &Destination<'_>,
        images: &[LabelImage],
        stacking: Stacking,
    ) -> Result<Output> {
        let [width, height, depth] = images[0].sides();
        let shape = Shape {
            width,
            height,
            slices: depth * images.len(),
        };
        let pixels_of =
            |image: &LabelImage| Vec::from_iter(image.ids.iter().map(|&id| self.pixel_of(id)));
        let pixels: Vec<_> = images.iter().map(pixels_of).collect();
        let row = |slice: usize, y: usize| {
            let volume = stacking.volume_of(slice);
            let spans = images[volume].runs.spans(stacking.z_of(slice) * height + y);
            spans
                .map(|(columns, value)| pixels[volume][value.index()].repeat(columns.len()))
                .collect::<Vec<_>>()
                .concat()
        };
        let needs_validity_mask =
            matches!(self.missing, Some((_, false))) && destination.format == Format::Tiff;
        let hidden = needs_validity_mask.then(|| stacking.masks(images, |id| id == MISSING));

        let picture = Picture {
            has_own_values: self.has_own_values,
            keeps_no_data: self.keeps_no_data,
            hidden: hidden.as_deref(),
            ..Picture::new(shape, self.coding.layout.clone(), &row)
        };
        let encoded = destination.encode(picture)?;
        let raster = readback::decode(destination.format, &encoded, shape, true)?;
        self.check(raster, images, stacking)
            .map_err(readback::mismatch)?;
        self.notes.extend(losses::of_coordinates(destination));
        destination.output(encoded, self.notes)
    }

    /// Checks that each pixel of `raster`, an output that was decoded again, has the id of its
    /// cell.
    fn check(
        &self,
        mut raster: Raster<'_>,
        images: &[LabelImage],
        stacking: Stacking,
    ) -> Result<()> {
        let _span = tracing::info_span!("read back").entered();
        let read = IdCoding {
            inverted_white: raster.inverted_white,
            ..IdCoding::plain(raster.layout.clone())
        };
        let no_data = raster.no_data;
        let hidden = raster.gaps.take().map(|gaps| gaps.masks);
        if hidden.is_some_and(|hidden| hidden != stacking.masks(images, |id| id == MISSING)) {
            refuse!("its validity mask is not the result's");
        }
        let size = read.layout.size();
        raster.scan(|slice, y, row| {
            let image = &images[stacking.volume_of(slice)];
            for (columns, value) in image.runs.spans(stacking.z_of(slice) * image.height() + y) {
                let id = image.ids[value.index()];
                let is_right = |pixel: &[u8]| match &self.missing {
                    Some((missing, _)) if id == MISSING => {
                        pixel.starts_with(missing) || missing.starts_with(pixel)
                    }
                    _ => {
                        let stored = stored_id(self.greys.as_ref(), id);
                        read.id_of(pixel).is_ok_and(|found| found == stored)
                            && !no_data.is_some_and(|value| has_no_data(&read.layout, pixel, value))
                    }
                };
                if !runs(&row[columns.start * size..columns.end * size], size)
                    .all(|run| is_right(run.pixel))
                {
                    return Err(Fault::Refused(format!(
                        "row {y} of slice {slice} is not the result's"
                    )));
                }
            }
            Ok(())
        })
    }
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
    if destination.format.is_map()
        || destination.extension == "pbm"
        || (destination.format == Format::WebP && !own.has_colours())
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
    let holds = |depth: &&Depth| {
        range.iter().all(|&id| {
            IdCoding::plain(Layout::new(**depth, Channels::Grey))
                .id_of(&depth.put(id as f64, Some(id)))
                .is_ok_and(|back| back == id)
        })
    };
    let depth = support
        .depths
        .iter()
        .filter(|depth| depth.kind() != 'f')
        .find(holds)?;
    support
        .channels
        .contains(&Channels::Grey)
        .then(|| Layout::new(*depth, Channels::Grey))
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

//! From masks to an image file that is known to hold them.

use super::cells::missing_cells;
use super::files::{Destination, Output};
use super::losses;
use super::readback::{self, Expected};
use super::values::{self, Demands, Inks};
use crate::formats::codec;
use crate::formats::codec::metadata::Metadata;
use crate::formats::error::{Result, refuse};
use crate::formats::format::Format;
use crate::formats::maps::movingai::Tileset;
use crate::formats::pixels::layout::Channels;
use crate::formats::pixels::marker::{Marker, Missing};
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::shape::Shape;
use crate::formats::pixels::support::Support;
use crate::formats::pixels::tones::{self, Needed, ToneSource, Tones};
use crate::image::mask::Mask;

/// One or more masks of one size, and the values to write them in.
#[derive(Clone, Copy)]
pub struct Content<'a> {
    pub masks: &'a [Mask],
    pub tones: &'a Tones,
    /// The input's missing data.
    pub missing: Option<&'a Missing>,
    /// The input's masks, which say with that which cells are missing.
    pub originals: &'a [Mask],
}

/// A file of `content`, as near to its tones as the format allows.
pub fn encode_masks(destination: &Destination<'_>, content: Content<'_>) -> Result<Output> {
    let missing = find_missing_cells(destination, content)?;
    let mut notes = losses::of_coordinates(destination);
    if destination.format == Format::MovingAi {
        let bytes = Tileset::default().write(&content.masks[0], false);
        readback::check_moving_ai(&bytes, &content.masks[0], false)?;
        notes.extend(missing.map(|_| MISSING_AS_BACKGROUND.to_owned()));
        return Ok(Output {
            bytes,
            companions: Vec::new(),
            notes,
        });
    }

    let inks = choose_inks(destination, content, missing.as_deref())?;
    let marker = content.missing.map(|missing| &missing.marker);
    let is_by_value = inks.missing.is_some();
    let keeps_no_data = is_by_value && matches!(marker, Some(Marker::NoData(_)));
    // Where no value can mark the missing cells, a TIFF has a validity mask for them.
    let hidden = missing
        .as_deref()
        .filter(|_| !is_by_value && destination.format == Format::Tiff);
    if missing.is_some() && !is_by_value {
        if hidden.is_none() {
            notes.push(MISSING_AS_BACKGROUND.to_owned());
        } else if marker != Some(&Marker::Mask) {
            notes.push(
                "a validity mask marks the missing data, since no value is free to".to_owned(),
            );
        }
    }

    let marked = missing.as_deref().filter(|_| is_by_value);
    let row = |slice: usize, y: usize| {
        paint(
            &inks,
            &content.masks[slice],
            marked.map(|cells| &cells[slice]),
            y,
        )
    };
    let encoded = destination.encode(Picture {
        has_own_values: inks.tones.source == ToneSource::Input,
        keeps_no_data,
        hidden,
        ..Picture::new(Shape::of(content.masks), inks.tones.layout.clone(), &row)
    })?;
    let expected = Expected {
        masks: content.masks,
        marked,
        is_dark: content.tones.dark,
    };
    readback::check_masks(destination.format, &encoded, expected)?;
    Ok(Output {
        bytes: encoded.bytes,
        companions: destination.companions(keeps_no_data),
        notes,
    })
}

const MISSING_AS_BACKGROUND: &str =
    "the missing data is written as background, since this output cannot mark it; a .tif can";

/// For each slice, the cells that are missing, if there are any for other programs to know of.
fn find_missing_cells(
    destination: &Destination<'_>,
    content: Content<'_>,
) -> Result<Option<Vec<Mask>>> {
    let (Some(missing), Some(grid)) = (content.missing, destination.grid) else {
        return Ok(None);
    };
    if missing.masks.is_empty() || missing.marker == Marker::Unmarked {
        return Ok(None);
    }
    let fits = |(original, missing): (&Mask, &Mask)| {
        original.width() == missing.width() && original.height() == missing.height()
    };
    if content.originals.len() != missing.masks.len()
        || !content.originals.iter().zip(&missing.masks).all(fits)
    {
        refuse!("the input's slices are gone, and without them its missing data cannot be placed");
    }
    let cells_of = |slice: usize| {
        missing_cells(
            &content.originals[slice],
            &missing.masks[slice],
            &content.masks[slice],
            grid,
        )
    };
    let cells: Vec<Mask> = (0..content.masks.len()).map(cells_of).collect();
    Ok(cells.iter().any(|cells| cells.count() > 0).then_some(cells))
}

fn choose_inks(
    destination: &Destination<'_>,
    content: Content<'_>,
    missing: Option<&[Mask]>,
) -> Result<Inks> {
    let count = |masks: &[Mask]| masks.iter().map(Mask::count).sum::<u64>();
    let foreground = count(content.masks);
    let background = Shape::of(content.masks).pixels() - foreground;
    let mut demands = Demands {
        support: support(destination),
        needed: Needed {
            background: background > missing.map_or(0, count),
            foreground: foreground > 0,
        },
        missing: content.missing,
        can_declare: can_declare_no_data(destination),
    };
    // One bit a pixel keeps nothing of the input's values but their order.
    let bitmap = Tones::plain(1, content.tones.dark);
    let tones = if destination.extension == "pbm" {
        &bitmap
    } else {
        content.tones
    };
    let inks = values::choose(tones, demands)?;
    if inks.missing.is_some() || missing.is_none() {
        return Ok(inks);
    }

    // The missing cells then need the background's value too.
    demands.needed.background = true;
    values::choose(
        tones,
        Demands {
            missing: None,
            ..demands
        },
    )
}

/// What each slice can be stored as.
fn support(destination: &Destination<'_>) -> Support {
    let support = codec::support(destination.format, destination.extension);
    match destination.followed() {
        // A slice that is one channel of a pixel can be nothing but a level.
        Some(storage)
            if storage.arrangement.foreign_channels().is_some() || storage.metadata.has_bands() =>
        {
            Support {
                channels: &[Channels::Grey],
                palette: false,
                keyed: false,
                ..support
            }
        }
        _ => support,
    }
}

/// A no-data value is declared as the input's was: by its tag, or by its sidecar.
fn can_declare_no_data(destination: &Destination<'_>) -> bool {
    destination
        .storage
        .is_some_and(|storage| match storage.sidecars.no_data() {
            Some(_) => destination.takes_sidecars(),
            None => {
                matches!(storage.metadata, Metadata::Tiff(_)) && destination.format == Format::Tiff
            }
        })
}

/// Row `y` of one slice.
fn paint(inks: &Inks, mask: &Mask, missing: Option<&Mask>, y: usize) -> Vec<u8> {
    let mut row = tones::paint(mask, y, &inks.tones.background, &inks.tones.foreground);
    if let (Some(missing), Some(pixel)) = (missing, &inks.missing) {
        tones::paint_over(&mut row, missing, y, pixel);
    }
    row
}

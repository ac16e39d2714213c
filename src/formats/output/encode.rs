//! From masks to an image file that is known to hold them.

use super::cells::missing_cells;
use super::files::{Destination, Output};
use super::losses;
use super::losses::MISSING_AS_BACKGROUND;
use super::readback::{self, Expected};
use super::values::{self, Demands, Inks};

use crate::formats::error::{Result, refuse};
use crate::formats::format::Format;
use crate::formats::maps::movingai::Tileset;

use crate::formats::pixels::marker::{Marker, Missing};
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::shape::Shape;

use crate::formats::pixels::tones::{self, Needed, Tones};
use crate::image::mask::Mask;

/// One or more masks of one size, and the values to write them in.
#[derive(Clone, Copy)]
pub struct Content<'a> {
    pub masks: &'a [Mask],
    pub tones: &'a Tones,
    /// The input's missing data.
    pub missing: Option<&'a Missing>,
    pub cells: MissingCells<'a>,
}

/// How to tell which cells are missing.
#[derive(Clone, Copy)]
pub enum MissingCells<'a> {
    /// By the input's missing data among these masks of the input.
    Under(&'a [Mask]),
    Known(&'a [Mask]),
}

/// A file of `content`, as near to its tones as the format allows.
pub fn encode_masks(destination: &Destination<'_>, content: Content<'_>) -> Result<Output> {
    let missing = find_missing_cells(destination, content)?;
    let mut notes = losses::of_coordinates(destination);
    if destination.format == Format::MovingAi {
        let bytes = Tileset::default().write(&content.masks[0], false);
        readback::check_moving_ai(&bytes, &content.masks[0], false)?;
        notes.extend(missing.map(|_| MISSING_AS_BACKGROUND.to_owned()));
        let (_, _, of_legends) = destination.sift(false);
        notes.extend(of_legends);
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

    notes.extend(losses::of_palette(destination, &inks.tones.layout));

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
        has_own_values: has_own_values(destination, content.tones, &inks),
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
    destination.output(encoded, notes)
}

/// Whether the output stores the very numbers that the input does for background and foreground.
fn has_own_values(destination: &Destination<'_>, tones: &Tones, inks: &Inks) -> bool {
    // Where white was stored as zero, only an output that does the same has the same numbers.
    let is_turned_back = destination.storage.is_some_and(|storage| {
        let is_inverted_again =
            destination.followed().is_some() && storage.metadata.white_is_zero();
        storage.is_inverted && !is_inverted_again
    });
    !is_turned_back && tones.has_numbers_of_input(&inks.tones)
}

/// For each slice, the cells that are missing, if there are any for other programs to know of.
fn find_missing_cells(
    destination: &Destination<'_>,
    content: Content<'_>,
) -> Result<Option<Vec<Mask>>> {
    let (Some(missing), Some(grid)) = (content.missing, &destination.grid) else {
        return Ok(None);
    };
    if missing.masks.is_empty() || missing.marker == Marker::Unmarked {
        return Ok(None);
    }
    let if_any = |cells: Vec<Mask>| cells.iter().any(|cells| cells.count() > 0).then_some(cells);
    let originals = match content.cells {
        MissingCells::Under(originals) => originals,
        MissingCells::Known(cells) => return Ok(if_any(cells.to_vec())),
    };
    let fits = |(original, missing): (&Mask, &Mask)| {
        original.width() == missing.width() && original.height() == missing.height()
    };
    if originals.len() != missing.masks.len() || !originals.iter().zip(&missing.masks).all(fits) {
        refuse!("the input's slices are gone, and without them its missing data cannot be placed");
    }
    let cells_of = |slice: usize| {
        missing_cells(
            &originals[slice],
            &missing.masks[slice],
            &content.masks[slice],
            grid,
        )
    };
    Ok(if_any((0..content.masks.len()).map(cells_of).collect()))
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
        support: destination.support(),
        needed: Needed {
            background: background > missing.map_or(0, count),
            foreground: foreground > 0,
        },
        missing: content.missing,
        can_declare: destination.can_declare_no_data(),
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

/// Row `y` of one slice.
fn paint(inks: &Inks, mask: &Mask, missing: Option<&Mask>, y: usize) -> Vec<u8> {
    let mut row = tones::paint(mask, y, &inks.tones.background, &inks.tones.foreground);
    if let (Some(missing), Some(pixel)) = (missing, &inks.missing) {
        tones::paint_over(&mut row, missing, y, pixel);
    }
    row
}

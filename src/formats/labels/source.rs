//! The label images or the volumes of a file: the front of an [`Origin`] and a [`Writer`] for those.

use std::collections::BTreeSet;
use std::path::Path;

use super::scan::{Scanned, scan};
use crate::base::error::Error;
use crate::base::memory;
use crate::base::tuning::memory::LABELLING_RUN;
use crate::formats::error::{FileError, Result, refuse};
use crate::formats::format::Format;
use crate::formats::open::open;
use crate::formats::options::{ReadOptions, Selection};
use crate::formats::origin::{Origin, Provenance, Values};
use crate::formats::pixels::ids::{IdCoding, MISSING};
use crate::formats::pixels::stacking::Stacking;
use crate::formats::read::{Input, Opened};
use crate::formats::source::Source;
use crate::formats::writer::Writer;
use crate::image::grid::size_text;
use crate::image::labels::builder::{LabelBuilder, check_sides};
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::image::mask::Mask;
use crate::options::choices::Anchor;

/// The label images or the volumes that were read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LabelSource {
    /// At least one, all of one size: one for each slice, or for each volume.
    pub images: Vec<LabelImage>,
    /// The format, by the file's content.
    pub format: Format,
    /// How its values were taken, as a phrase.
    pub reading: String,
    /// What else a person should be told.
    pub notes: Vec<String>,
    pub(crate) origin: Origin,
}

/// Reads the ids in a file: whole numbers of any type, palette indices, or colours as `0xRRGGBB`.
/// [`ReadOptions::volume`] and [`ReadOptions::background`] apply.
///
/// ```no_run
/// use toposhrink::formats::{ReadOptions, read_labels};
/// use toposhrink::{LabelOptions, downsample_labels};
///
/// let source = read_labels("organs.nii.gz", &ReadOptions::new().volume(true))?;
/// let small = downsample_labels(&source.images[0], &LabelOptions::factor(2))?;
/// source.write("small.nii.gz", &[small.image], &small.grid)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the file is missing, damaged or too large, or is a map, a photograph or a probability map.
pub fn read_labels(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<LabelSource, FileError> {
    Input::File(path.as_ref()).labels(options)
}

/// [`read_labels`] for a file in memory, which errors call `name`.
///
/// # Errors
/// As for [`read_labels`].
pub fn read_label_bytes(
    bytes: &[u8],
    name: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<LabelSource, FileError> {
    Input::Bytes(bytes, name.as_ref()).labels(options)
}

impl Input<'_> {
    pub fn labels(self, options: &ReadOptions) -> Result<LabelSource, FileError> {
        self.decode(|opened| LabelSource::decode(opened, options))
    }
}

impl LabelSource {
    /// The id that stands for missing data. It is always among the background.
    pub const MISSING: i128 = MISSING;

    fn decode(opened: Opened<'_>, options: &ReadOptions) -> Result<Self> {
        let format = opened.format;
        if format.is_map() {
            refuse!("a {format} map has obstacles and free space, and no labels");
        }
        if !matches!(options.selection, Selection::Automatic)
            || options.invert
            || options.values.is_some()
        {
            refuse!(
                "labels keep their own ids, so no foreground, threshold, inversion or values apply"
            );
        }
        let options = &ReadOptions {
            keeps_indices: true,
            ..options.clone()
        };
        let ((scanned, stacking), storage) = open(
            format,
            opened.data,
            opened.sidecars,
            options,
            |raster, arrangement| {
                let stacking = options.volume.then(|| arrangement.stacking()).transpose()?;
                Ok((scan(raster, stacking, options)?, stacking))
            },
        )?;
        let Scanned {
            images,
            coding,
            marker,
        } = scanned;

        let reading = describe(&images, &coding);
        let notes = Vec::from_iter(storage.axes_hint());
        let provenance = Provenance::Image(Box::new(storage));
        let values = Values::Ids { coding, marker };
        let mut origin = Origin::new(format, provenance, values, &opened.paths);
        origin.stacking = stacking;
        Ok(Self {
            images,
            format,
            reading,
            notes,
            origin,
        })
    }

    /// The volumes that the masks of `source` make. The foreground's label is its value in the
    /// file, or else 1, and a result is written in the file's own two values.
    ///
    /// # Errors
    /// [`Error::InvalidMask`] for a map, or if no axis of the file is z.
    pub fn volumes_of(source: Source) -> Result<Self, Error> {
        let stack = || {
            let Some(storage) = source.origin.storage() else {
                refuse!("a {} map is flat, and no volume", source.format);
            };
            let stacking = storage.arrangement.stacking()?;
            Self::of_masks(source, Some(stacking))
        };
        stack().map_err(|fault| Error::InvalidMask(fault.to_string()))
    }

    /// The same with each mask as a flat image, for [`Keep::Objects`](crate::Keep::Objects).
    ///
    /// # Errors
    /// [`Error::InvalidMask`] if it has no masks, or they are too large for label images.
    pub fn slices_of(source: Source) -> Result<Self, Error> {
        Self::of_masks(source, None).map_err(|fault| Error::InvalidMask(fault.to_string()))
    }

    fn of_masks(mut source: Source, volumes: Option<Stacking>) -> Result<Self> {
        let Some(first) = source.slices.first() else {
            refuse!("the input's slices are gone");
        };
        let stacking = volumes.unwrap_or(Stacking::FLAT);
        let sides = [first.width(), first.height(), stacking.depth];
        check_sides(sides)?;
        let (id, missing) = source.label_and_missing();
        let runs_in = |mask: &Mask| {
            (0..mask.height())
                .map(|y| 2 * mask.runs(y).count() as u64 + 2)
                .sum::<u64>()
        };
        let runs: u64 = source.slices.iter().chain(missing).map(runs_in).sum();
        let _memory = memory::promise(runs * LABELLING_RUN)?;
        let volume = |number| {
            let mut builder = LabelBuilder::new(sides, volumes.is_some());
            for slice in (0..stacking.depth).map(|z| stacking.slice_at(number, z)) {
                builder.push_mask(
                    (&source.slices[slice], id),
                    missing.get(slice).map(|mask| (mask, MISSING)),
                );
            }
            builder.finish(|other| other != id)
        };
        let images = Vec::from_iter((0..source.slices.len() / stacking.depth).map(volume));
        source.origin.stacking = volumes;
        Ok(Self {
            images,
            format: source.format,
            reading: source.reading.to_string(),
            notes: source.reading.notes,
            origin: source.origin,
        })
    }

    /// An id as a person knows it: a number, or `#RRGGBB`.
    #[must_use]
    pub fn name_of(&self, id: i128) -> String {
        match &self.origin.values {
            Values::Ids { coding, .. } => coding.name(id),
            Values::Two(_) => id.to_string(),
        }
    }

    /// The corner where blocks must start for the geometry to stay right.
    #[must_use]
    pub fn anchor(&self) -> Anchor {
        self.origin.anchor()
    }

    /// The size of a pixel along x, y and z in the file's own unit, as far as it says.
    #[must_use]
    pub fn spacing(&self) -> [Option<f64>; 3] {
        self.origin.spacing()
    }

    /// Checks, before any solving, that a result on `grid` could be written under this name.
    ///
    /// # Errors
    /// If the format cannot hold the ids or the slices, or the file is the input.
    pub fn check_output(&self, path: impl AsRef<Path>, grid: &LabelGrid) -> Result<(), FileError> {
        self.writer().check_output(path.as_ref(), &grid.inner)
    }

    /// Writes `small`, which is each of [`images`](Self::images) shrunk on `grid`, as
    /// [`Source::write_with_notes`] writes masks. The file has the input's type, palette and ids
    /// wherever its format can.
    ///
    /// # Errors
    /// As for [`check_output`](Self::check_output), if `small` does not fit `grid`, or if writing
    /// fails.
    pub fn write(
        &self,
        path: impl AsRef<Path>,
        small: &[LabelImage],
        grid: &LabelGrid,
    ) -> Result<Vec<String>, FileError> {
        let path = path.as_ref();
        self.check_fit(small, grid)
            .map_err(|fault| fault.at(path))?;
        self.writer().write(path, small, &grid.inner)
    }

    /// The bytes that [`write`](Self::write) would put in a file called `name`, and its notes.
    ///
    /// # Errors
    /// As for [`write`](Self::write), and for a format that is two files.
    pub fn encode(
        &self,
        name: impl AsRef<Path>,
        small: &[LabelImage],
        grid: &LabelGrid,
    ) -> Result<(Vec<u8>, Vec<String>), FileError> {
        let name = name.as_ref();
        self.check_fit(small, grid)
            .map_err(|fault| fault.at(name))?;
        let output = self.writer().encode_for_stream(name, small, &grid.inner)?;
        Ok((output.bytes, output.notes))
    }

    pub(crate) fn writer(&self) -> Writer<'_> {
        Writer {
            origin: &self.origin,
            sides: self.images.first().map_or([0; 3], LabelImage::sides),
            count: self.images.len(),
            inputs: &self.images,
        }
    }

    /// Refuses what a caller hands in as `small`, unless it could have been made from the images.
    fn check_fit(&self, small: &[LabelImage], grid: &LabelGrid) -> Result<()> {
        let fits = |(small, input): (&LabelImage, &LabelImage)| {
            let is_own =
                |&id: &i128| input.label_with(id).is_some() || input.background().contains(&id);
            small.sides() == grid.size() && small.ids.iter().all(is_own)
        };
        let count = self.images.len();
        // The writer has a better word for images that are gone.
        if count > 0 && (small.len() != count || !small.iter().zip(&self.images).all(fits)) {
            let size = size_text(grid.size(), self.origin.stacking.is_some());
            refuse!("expected {count} images of {size}, with the input's ids");
        }
        Ok(())
    }
}

/// How the values of `images` were taken.
fn describe(images: &[LabelImage], coding: &IdCoding) -> String {
    let background: BTreeSet<i128> = images
        .iter()
        .flat_map(LabelImage::background)
        .copied()
        .collect();
    let name = |id| {
        if id == MISSING {
            "missing data".to_owned()
        } else {
            coding.name(id)
        }
    };
    let names: Vec<_> = background.into_iter().map(name).collect();
    let kind = if coding.has_colours() {
        "colours"
    } else {
        "ids"
    };
    if names.is_empty() {
        format!("{kind}, with no background")
    } else {
        format!("{kind} on a background of {}", names.join(", "))
    }
}

//! The label images or the volumes of a file, and writing a result in its terms.

use std::collections::BTreeSet;
use std::path::Path;

use super::encode::IdStorage;
use super::ids::{IdCoding, MISSING};
use super::scan::{Scanned, scan};
use crate::base::error::Error;
use crate::base::memory;
#[cfg(feature = "cli")]
use crate::formats::codec::world::World;
use crate::formats::error::{FileError, Result, refuse};
use crate::formats::format::Format;
use crate::formats::open::{Storage, open};
use crate::formats::options::{ReadOptions, Selection};
use crate::formats::origin::{Origin, Provenance};
use crate::formats::output::encode::{Content, MissingCells, encode_masks};
use crate::formats::output::files::{Destination, Output};

use crate::base::tuning::memory::LABELLING_RUN;
use crate::formats::pixels::layout::Pixel;
use crate::formats::pixels::marker::{Marker, Missing};
use crate::formats::pixels::stacking::Stacking;
use crate::formats::pixels::tones::Tones;
use crate::formats::read::{Input, Opened};
use crate::formats::source::Source;
use crate::image::grid::size_text;
use crate::image::labels::builder::{LabelBuilder, check_sides};
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::image::mask::Mask;

/// What the ids of a file's images are in the file.
#[derive(Clone, Debug)]
enum Values {
    Ids {
        coding: IdCoding,
        marker: Option<Marker>,
    },
    /// The one label is a mask's foreground.
    Binary {
        tones: Box<Tones>,
        missing: Option<Missing>,
    },
}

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
    origin: Origin,
    stacking: Option<Stacking>,
    values: Values,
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
    Input::File(path.as_ref()).decode(|opened| LabelSource::decode(opened, options))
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
    Input::Bytes(bytes, name.as_ref()).decode(|opened| LabelSource::decode(opened, options))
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
        Ok(Self {
            images,
            format,
            reading,
            notes: Vec::from_iter(storage.axes_hint()),
            origin: Origin::new(Provenance::Image(Box::new(storage)), &opened.paths),
            stacking,
            values: Values::Ids { coding, marker },
        })
    }

    /// The volumes that the masks of `source` make. The foreground's label is its value in the
    /// file, or else 1, and a result is written in the file's own two values.
    ///
    /// # Errors
    /// [`Error::InvalidMask`] for a map, or if no axis of the file is z.
    pub fn volumes_of(source: Source) -> Result<Self, Error> {
        Self::stack(source).map_err(|fault| Error::InvalidMask(fault.to_string()))
    }

    fn stack(source: Source) -> Result<Self> {
        let (Some(storage), Some(first)) = (source.origin.storage(), source.slices.first()) else {
            refuse!("a {} map is flat, and no volume", source.format);
        };
        let stacking = storage.arrangement.stacking()?;
        let sides = [first.width(), first.height(), stacking.depth];
        check_sides(sides)?;
        let missing = source
            .missing
            .as_ref()
            .map_or(&[][..], |missing| &missing.masks);
        let runs_in = |mask: &Mask| {
            (0..mask.height())
                .map(|y| 2 * mask.runs(y).count() as u64 + 2)
                .sum::<u64>()
        };
        let runs: u64 = source.slices.iter().chain(missing).map(runs_in).sum();
        let _memory = memory::promise(runs * LABELLING_RUN)?;
        let id = foreground_id(&source.tones);
        let volume = |number| {
            let mut builder = LabelBuilder::new(sides, true);
            for slice in (0..stacking.depth).map(|z| stacking.slice_at(number, z)) {
                builder.push_mask(
                    (&source.slices[slice], id),
                    missing.get(slice).map(|mask| (mask, MISSING)),
                );
            }
            builder.finish(|other| other != id)
        };
        Ok(Self {
            images: (0..source.slices.len() / stacking.depth)
                .map(volume)
                .collect(),
            format: source.format,
            reading: source.reading.to_string(),
            notes: source.reading.notes,
            origin: source.origin,
            stacking: Some(stacking),
            values: Values::Binary {
                tones: Box::new(source.tones),
                missing: source.missing,
            },
        })
    }

    /// An id as a person knows it: a number, or `#RRGGBB`.
    #[must_use]
    pub fn name_of(&self, id: i128) -> String {
        match &self.values {
            Values::Ids { coding, .. } => coding.name(id),
            Values::Binary { .. } => id.to_string(),
        }
    }

    /// How it lies in a patient, if its format is one that says so.
    #[cfg(feature = "cli")]
    pub(crate) fn anatomy(&self) -> Option<World> {
        self.origin.anatomy()
    }

    /// The size of a pixel along x, y and z in the file's own unit, as far as it says.
    #[must_use]
    pub fn spacing(&self) -> [Option<f64>; 3] {
        self.origin.storage().map_or([None; 3], Storage::spacing)
    }

    /// Checks, before any solving, that a result on `grid` could be written under this name.
    ///
    /// # Errors
    /// If the format cannot hold the ids or the slices, or the file is the input.
    pub fn check_output(&self, path: impl AsRef<Path>, grid: &LabelGrid) -> Result<(), FileError> {
        let path = path.as_ref();
        let check = || {
            let destination = self.destination(path, true, Some(grid))?;
            if let Values::Ids { coding, marker } = &self.values {
                IdStorage::choose(&destination, coding, marker.as_ref(), &self.images)?;
            }
            self.origin.check_spares_input(path)
        };
        check().map_err(|fault| fault.at(path))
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
        let _span = tracing::info_span!("write").entered();
        let output = self
            .origin
            .check_spares_input(path)
            .and_then(|()| self.prepare(path, true, small, grid));
        self.origin
            .commit(output.map_err(|fault| fault.at(path))?, path)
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
        let output = self
            .prepare(name, false, small, grid)
            .map_err(|fault| fault.at(name))?;
        Ok((output.bytes, output.notes))
    }

    /// Writes `maps` of region numbers where the input lies. They are on `grid`, or else have its
    /// size.
    #[cfg(feature = "cli")]
    pub(crate) fn write_regions(
        &self,
        path: &Path,
        maps: &[LabelImage],
        grid: Option<&LabelGrid>,
    ) -> Result<Vec<String>, FileError> {
        let encode = || {
            let destination = self.destination(path, true, grid)?;
            IdStorage::for_regions(&destination, maps).encode(
                &destination,
                maps,
                self.stacking_of(maps),
            )
        };
        self.origin
            .commit(encode().map_err(|fault| fault.at(path))?, path)
    }

    fn stacking_of(&self, images: &[LabelImage]) -> Stacking {
        Stacking {
            depth: images[0].depth(),
            ..self.stacking.unwrap_or(Stacking::FLAT)
        }
    }

    fn destination<'a>(
        &'a self,
        name: &'a Path,
        is_file: bool,
        grid: Option<&LabelGrid>,
    ) -> Result<Destination<'a>> {
        let Some(first) = self.images.first() else {
            refuse!("the input's images are gone, and a result is written by them");
        };
        if grid.is_some_and(|grid| grid.inner.pixels() != first.sides()) {
            refuse!("the grid is for an image of another size");
        }
        let destination = Destination {
            depth: grid
                .filter(|_| self.stacking.is_some())
                .map(|grid| grid.inner.z.clone()),
            ..self
                .origin
                .destination(name, is_file, grid.map(|grid| grid.inner.clone()))?
        };
        if destination.format.is_map() {
            refuse!(
                "a {} map holds one flat mask; write a .tif, .npy or .nii.gz",
                destination.format
            );
        }
        destination
            .check_slices(self.images.len() * grid.map_or(first.depth(), |grid| grid.size()[2]))?;
        Ok(destination)
    }

    fn prepare(
        &self,
        name: &Path,
        is_file: bool,
        small: &[LabelImage],
        grid: &LabelGrid,
    ) -> Result<Output> {
        let destination = self.destination(name, is_file, Some(grid))?;
        let has_own_ids = |(small, input): (&LabelImage, &LabelImage)| {
            small.ids.iter().all(|id| {
                input.labels().binary_search(id).is_ok() || input.background().contains(id)
            })
        };
        if small.len() != self.images.len()
            || small.iter().any(|image| image.sides() != grid.size())
            || !small.iter().zip(&self.images).all(has_own_ids)
        {
            refuse!(
                "expected {} images of {}, with the input's ids",
                self.images.len(),
                size_text(grid.size(), self.stacking.is_some())
            );
        }
        let stacking = self.stacking_of(small);
        match &self.values {
            Values::Ids { coding, marker } => {
                IdStorage::choose(&destination, coding, marker.as_ref(), &self.images)?.encode(
                    &destination,
                    small,
                    stacking,
                )
            }
            Values::Binary { tones, missing } => {
                let content = Content {
                    masks: &stacking.masks(small, |id| id == foreground_id(tones)),
                    tones,
                    missing: missing.as_ref(),
                    cells: MissingCells::Known(&stacking.masks(small, |id| id == MISSING)),
                };
                encode_masks(&destination, content)
            }
        }
    }
}

/// The label of a binary volume: the whole number that its foreground is written as, or else 1.
fn foreground_id(tones: &Tones) -> i128 {
    let number = |pixel: Pixel| {
        pixel
            .integer
            .or((pixel.is_grey() && pixel.colour[0].fract() == 0.0)
                .then_some(pixel.colour[0] as i128))
    };
    tones
        .foreground
        .and_then(number)
        .filter(|&id| id != 0 && id != MISSING)
        .unwrap_or(1)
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

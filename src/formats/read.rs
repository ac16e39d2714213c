//! The way in: from a file to its pixels, and from those to masks.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use super::codec::detached;
use super::error::{Fault, FileError, Result, refuse};
use super::file::data::Data;
use super::file::text;
use super::foreground::segmentation::Segmentation;
use super::format::Format;
use super::maps::{movingai, ros};
use super::open::open;
use super::options::ReadOptions;
use super::origin::{Origin, Provenance, Values};
use super::output::tones::TwoValues;
use super::pixels::shape::Shape;
use super::pixels::tones::Tones;
use super::sidecar::{self, Sidecars};
use super::source::Source;
use super::{foreground, signature};
use crate::base::memory;

/// Reads the masks in a file, whose format is known by its content.
///
/// # Errors
/// If the file is missing, damaged or too large, or its foreground is ambiguous.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Source, FileError> {
    Input::File(path.as_ref()).masks(options)
}

/// [`read`] for a file in memory. Errors call it `name`, and a ROS map's image is looked for beside
/// that.
///
/// # Errors
/// As for [`read`].
pub fn read_bytes(
    bytes: &[u8],
    name: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Source, FileError> {
    Input::Bytes(bytes, name.as_ref()).masks(options)
}

/// Where a file is.
#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    File(&'a Path),
    /// With what to call it.
    Bytes(&'a [u8], &'a Path),
}

/// A file whose format is known, with the files beside it.
pub(super) struct Opened<'a> {
    pub format: Format,
    pub data: Data<'a>,
    pub name: &'a Path,
    pub sidecars: Sidecars,
    /// Those on disk that `data` comes from.
    pub paths: Vec<PathBuf>,
}

impl<'a> Input<'a> {
    pub fn masks(self, options: &ReadOptions) -> Result<Source, FileError> {
        self.decode(|opened| binarise(opened, options))
    }

    /// Opens the file for `work`, and gives any fault its name.
    pub(super) fn decode<T>(
        self,
        work: impl FnOnce(Opened<'a>) -> Result<T>,
    ) -> Result<T, FileError> {
        let _span = tracing::info_span!("read").entered();
        let (name, data) = match self {
            Self::File(path) => (path, Data::open(path)),
            Self::Bytes(bytes, name) => (name, Ok(Data::of(bytes))),
        };
        let decode = || {
            let mut data = data?;
            let format = signature::identify(&mut data)?;
            // The decoders are other crates' code on unchecked bytes. One bad file must not end a
            // batch.
            let outcome = catch_unwind(AssertUnwindSafe(|| work(self.gather(format, data, name)?)))
                .unwrap_or_else(|_| Err(Fault::damaged("the decoder failed")));
            if let Err(Fault::Damaged(complaint)) = outcome {
                refuse!("this {format} file is damaged, or of an unsupported kind: {complaint}");
            }
            outcome
        };
        decode().map_err(|fault| fault.at(name))
    }

    /// Finds what belongs with `data`, if that is on disk.
    fn gather(self, format: Format, mut data: Data<'a>, name: &'a Path) -> Result<Opened<'a>> {
        let is_on_disk = matches!(self, Self::File(_));
        let mut paths = Vec::from_iter(is_on_disk.then(|| name.to_owned()));
        paths.extend(detached::join(
            format,
            &mut data,
            is_on_disk.then_some(name),
        )?);
        let sidecars = if is_on_disk && sidecar::names::apply_to(format) {
            Sidecars::find(name)?
        } else {
            Sidecars::default()
        };
        Ok(Opened {
            format,
            data,
            name,
            sidecars,
            paths,
        })
    }
}

fn binarise(mut opened: Opened<'_>, options: &ReadOptions) -> Result<Source> {
    let format = opened.format;
    let (segmentation, provenance) = match format {
        Format::MovingAi => {
            let (segmentation, tileset) =
                movingai::read(&text::decode_whole(&opened.data.all()?)?, options)?;
            (segmentation, Provenance::MovingAi(tileset))
        }
        Format::Ros => {
            let input = ros::read(
                &text::decode_whole(&opened.data.all()?)?,
                opened.name,
                options,
            )?;
            opened.paths.push(input.image);
            (input.segmentation, Provenance::Ros(Box::new(input.map)))
        }
        _ => binarise_image(format, opened.data, opened.sidecars, options)?,
    };
    let Segmentation {
        slices,
        mut tones,
        missing,
        reading,
    } = segmentation;
    if let Some(values) = options.values {
        tones = Tones {
            replaced: Some(Box::new(tones)),
            ..Tones::chosen(values)?
        };
    }
    let values = Values::Two(Box::new(TwoValues {
        tones,
        missing,
        is_inverted: reading.inverted,
    }));
    Ok(Source {
        shape: Shape::of(&slices),
        slices,
        format,
        reading,
        origin: Origin::new(format, provenance, values, &opened.paths),
    })
}

fn binarise_image(
    format: Format,
    data: Data<'_>,
    sidecars: Sidecars,
    options: &ReadOptions,
) -> Result<(Segmentation, Provenance)> {
    let (mut segmentation, mut storage) = open(format, data, sidecars, options, |raster, _| {
        // The foreground, missing data and a guess that is tried each take a mask.
        let _memory = memory::promise(3 * raster.shape.bytes_of_masks())?;
        foreground::find(raster, options)
    })?;
    let notes = &mut segmentation.reading.notes;
    if storage.metadata.white_is_zero() && !options.invert {
        notes.push("the file stores white as 0; --invert takes its ones instead".to_owned());
    }
    notes.extend(storage.axes_hint());
    if options.values.is_some() {
        storage.metadata.store_white_as_high();
    }
    Ok((segmentation, Provenance::Image(Box::new(storage))))
}

//! From a file to its masks.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use super::error::{Fault, FileError, Result, refuse};
use super::file::data::Data;
use super::file::text;
use super::format::Format;
use super::maps::{movingai, ros};
use super::open::open;
use super::options::ReadOptions;
use super::sidecar::{self, Sidecars};
use super::source::{Provenance, Source};
use super::{foreground, signature};

/// Reads the masks in a file, whose format is known by its content.
///
/// # Errors
/// If the file is missing, damaged or too large, or its foreground is ambiguous.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Source, FileError> {
    let path = path.as_ref();
    let mut source = Data::open(path)
        .and_then(|data| decode(data, path, true, options))
        .map_err(|fault| fault.at(path))?;
    source.protect(path);
    Ok(source)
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
    let name = name.as_ref();
    decode(Data::of(bytes), name, false, options).map_err(|fault| fault.at(name))
}

/// Sidecars are looked for only if `is_on_disk`.
fn decode(
    mut data: Data<'_>,
    path: &Path,
    is_on_disk: bool,
    options: &ReadOptions,
) -> Result<Source> {
    let _span = tracing::info_span!("read").entered();
    let format = signature::identify(&mut data)?;
    let work = move || match format {
        Format::MovingAi => decode_moving_ai(data, options),
        Format::Ros => decode_ros(data, path, options),
        _ if is_on_disk && sidecar::apply_to(format) => {
            decode_image(format, data, Sidecars::find(path)?, options)
        }
        _ => decode_image(format, data, Sidecars::default(), options),
    };

    // The decoders are other crates' code on unchecked bytes. One bad file must not end a batch.
    let outcome = catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Fault::damaged("the decoder failed")));
    if let Err(Fault::Damaged(complaint)) = outcome {
        refuse!("this {format} file is damaged, or of an unsupported kind: {complaint}");
    }
    outcome
}

fn decode_image(
    format: Format,
    data: Data<'_>,
    sidecars: Sidecars,
    options: &ReadOptions,
) -> Result<Source> {
    let (mut segmentation, mut storage) = open(format, data, sidecars, options, |raster| {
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

    let sidecars = storage.sidecars.paths.clone();
    let mut source = Source::new(
        format,
        segmentation,
        Provenance::Image(Box::new(storage)),
        options,
    )?;
    for path in &sidecars {
        source.protect(path);
    }
    Ok(source)
}

fn decode_moving_ai(mut data: Data<'_>, options: &ReadOptions) -> Result<Source> {
    let text = text::decode(&data.all()?);
    let (segmentation, tileset) = movingai::read(&text, options)?;
    Source::new(
        Format::MovingAi,
        segmentation,
        Provenance::MovingAi(tileset),
        options,
    )
}

fn decode_ros(mut data: Data<'_>, path: &Path, options: &ReadOptions) -> Result<Source> {
    let text = text::decode(&data.all()?);
    let input = ros::read(&text, path, options)?;
    let provenance = Provenance::Ros(Box::new(input.map));
    let mut source = Source::new(Format::Ros, input.segmentation, provenance, options)?;
    source.protect(&input.image);
    Ok(source)
}

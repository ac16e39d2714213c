//! From a file to its masks.

use crate::formats::pixels::dimensions::Samples;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use super::error::{Fault, FileError, Result, refuse};
use super::file::data::Data;
use super::file::text;
use super::format::Format;
use super::maps::{movingai, ros};
use super::options::ReadOptions;
use super::source::{Provenance, Source};
use super::{codec, foreground, signature};

/// Reads the masks in a file, whose format is known by its content.
///
/// # Errors
/// If the file is missing, damaged or too large, or its foreground is ambiguous.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Source, FileError> {
    let path = path.as_ref();
    let mut source = Data::open(path)
        .and_then(|data| decode(data, path, options))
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
    decode(Data::of(bytes), name, options).map_err(|fault| fault.at(name))
}

fn decode(mut data: Data<'_>, path: &Path, options: &ReadOptions) -> Result<Source> {
    let _span = tracing::info_span!("read").entered();
    let format = signature::identify(&mut data)?;
    let work = move || match format {
        Format::MovingAi => decode_moving_ai(data, options),
        Format::Ros => decode_ros(data, path, options),
        _ => decode_image(format, data, options),
    };

    // The decoders are other crates' code on unchecked bytes. One bad file must not end a batch.
    let outcome = catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Fault::damaged("the decoder failed")));
    if let Err(Fault::Damaged(complaint)) = outcome {
        refuse!("this {format} file is damaged, or of an unsupported kind: {complaint}");
    }
    outcome
}

fn decode_image(format: Format, data: Data<'_>, options: &ReadOptions) -> Result<Source> {
    let (raster, metadata) = codec::open(format, data, Samples::AsTagged, options)?;
    let mut segmentation = foreground::find(raster, options)?;
    if metadata.white_is_zero() && !options.invert {
        let note = "the file stores white as 0; --invert takes its ones instead";
        segmentation.reading.notes.push(note.to_owned());
    }
    Ok(Source::new(
        format,
        segmentation,
        Provenance::Image(metadata),
    ))
}

fn decode_moving_ai(mut data: Data<'_>, options: &ReadOptions) -> Result<Source> {
    let text = text::decode(&data.all()?);
    let (segmentation, tileset) = movingai::read(&text, options)?;
    Ok(Source::new(
        Format::MovingAi,
        segmentation,
        Provenance::MovingAi(tileset),
    ))
}

fn decode_ros(mut data: Data<'_>, path: &Path, options: &ReadOptions) -> Result<Source> {
    let text = text::decode(&data.all()?);
    let input = ros::read(&text, path, options)?;
    let provenance = Provenance::Ros(Box::new(input.map));
    let mut source = Source::new(Format::Ros, input.segmentation, provenance);
    source.protect(&input.image);
    Ok(source)
}

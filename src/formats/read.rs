//! From a file to its masks.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use super::codec::{self, movingai, ros};
use super::error::{Fault, FileError, Result, refuse};
use super::file::data::Data;
use super::file::text;
use super::foreground;
use super::format::Format;
use super::options::ReadOptions;
use super::source::{Geometry, Source};

/// Enough of a file's start to know its format by, even after a page of comments.
const HEAD: u64 = 1 << 13;

/// Reads the masks in a file, whose format is known by its content.
///
/// # Errors
/// If the file is missing, damaged or too large, or its foreground is ambiguous.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Source, FileError> {
    let path = path.as_ref();
    let mut source = Data::open(path)
        .and_then(|data| decode(data, path, options))
        .map_err(|fault| fault.at(path))?;
    source.files.extend(path.canonicalize());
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
    decode(Data::of(bytes), name.as_ref(), options).map_err(|fault| fault.at(name.as_ref()))
}

/// The format of `data`, by its start.
pub(super) fn identify(data: &mut Data<'_>) -> Result<Format> {
    Format::of_content(&data.head(HEAD)?)
}

fn decode(mut data: Data<'_>, path: &Path, options: &ReadOptions) -> Result<Source> {
    let _span = tracing::info_span!("read").entered();
    let format = identify(&mut data)?;
    let work = move || match format {
        Format::MovingAi => movingai::read(&text::decode(&data.all()?), options),
        Format::Ros => ros::read(&text::decode(&data.all()?), path, options),
        _ => {
            let (raster, geometry) = codec::open(format, data, options)?;
            let mut found = foreground::find(raster, options)?;
            if let Geometry::Tiff(tags) = &geometry
                && tags.white_is_zero
                && !options.invert
            {
                found
                    .reading
                    .notes
                    .push("the file stores white as 0; --invert takes its ones instead".to_owned());
            }
            Ok(Source::new(format, found, geometry))
        }
    };
    // The decoders are other crates' code on unchecked bytes. One bad file must not end a batch.
    match catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Fault::damaged("the decoder failed")))
    {
        Err(Fault::Damaged(complaint)) => {
            refuse!("this {format} file is damaged, or of an unsupported kind: {complaint}")
        }
        outcome => outcome,
    }
}

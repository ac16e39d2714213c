//! A `.nhdr` or `.mhd` header, whose samples are in a file of their own. The codecs see the two as
//! one.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::gzip;
use super::metaimage::{DATA_FILE, LOCAL, MetaHeader};
use super::nrrd::header::NrrdHeader;
use super::payload::Coding;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::Data;
use crate::formats::file::text;
use crate::formats::format::Format;

/// The header of either format.
enum Header {
    Nrrd(NrrdHeader),
    Meta(MetaHeader),
}

impl Header {
    /// The header, and the offset of what follows it.
    fn read(format: Format, data: &mut Data<'_>) -> Result<(Self, u64)> {
        if format == Format::Nrrd {
            NrrdHeader::read(data).map(|(header, end)| (Self::Nrrd(header), end))
        } else {
            MetaHeader::read(data).map(|(header, end)| (Self::Meta(header), end))
        }
    }

    /// The name of the file that has the samples, unless they follow.
    fn data_file(&self) -> Result<Option<&str>> {
        Ok(match self {
            Self::Nrrd(header) => header.get("data file"),
            Self::Meta(header) => {
                Some(header.required(DATA_FILE)?).filter(|name| !name.eq_ignore_ascii_case(LOCAL))
            }
        })
    }

    fn coding(&self) -> Result<Coding> {
        match self {
            Self::Nrrd(header) => header.coding(),
            Self::Meta(header) => Ok(header.coding()),
        }
    }

    fn call_deflated(&mut self) {
        match self {
            Self::Nrrd(header) => header.set("encoding", "gzip"),
            Self::Meta(header) => header.set("CompressedData", "True"),
        }
    }

    /// Its text, with the samples in the file `name`, or else after it.
    fn with_data_file(mut self, name: Option<&str>) -> Vec<u8> {
        match (&mut self, name) {
            (Self::Nrrd(header), Some(name)) => header.set("data file", name),
            (Self::Nrrd(header), None) => header.remove("data file"),
            (Self::Meta(header), _) => header.set(DATA_FILE, name.unwrap_or(LOCAL)),
        }
        match self {
            Self::Nrrd(header) => header.to_string().into_bytes(),
            Self::Meta(header) => header.to_string().into_bytes(),
        }
    }
}

/// Makes `data` a header in UTF-8 with its samples after it, and returns the file that those came
/// from, if it is another. The header is at `header_path`, unless it is a stream.
pub fn join(
    format: Format,
    data: &mut Data<'_>,
    header_path: Option<&Path>,
) -> Result<Option<PathBuf>> {
    if !matches!(format, Format::Nrrd | Format::MetaImage) {
        return Ok(None);
    }
    let is_wide = text::is_wide(&data.head(4)?);
    if is_wide {
        *data = Data::of(text::decode_whole(&data.all()?)?);
    }
    let (mut header, _) = Header::read(format, data)?;
    let Some(name) = header.data_file()? else {
        if is_wide && header.coding()? != Coding::Text {
            refuse!("it was saved as UTF-16 or UTF-32 text, which has spoilt its binary samples");
        }
        return Ok(None);
    };
    let Some(header_path) = header_path else {
        refuse!("its samples are in another file, which a stream has no folder to find in");
    };

    let path = find_data_file(header_path, name)?;
    let unreadable = |error: std::io::Error| {
        Fault::Refused(format!("its data file {}", Fault::from(error).at(&path)))
    };
    let mut file = std::fs::File::open(&path).map_err(unreadable)?;
    let mut start = Vec::new();
    let mut magic = file.by_ref().take(gzip::MAGIC.len() as u64);
    magic.read_to_end(&mut start).map_err(unreadable)?;
    // The samples were zipped after the header was written. Raw ones can start with any bytes, so
    // the name must say so too.
    if start == gzip::MAGIC && path.extension().is_some_and(|end| end == "gz") {
        if header.coding()? == Coding::Text {
            refuse!("its data file {} is zipped text; unpack it", path.display());
        }
        header.call_deflated();
    }
    let mut bytes = [header.with_data_file(None), start].concat();
    file.read_to_end(&mut bytes).map_err(unreadable)?;
    *data = Data::of(bytes);
    Ok(Some(path))
}

/// Tries `name` as it is, as a path of Windows, and with the ending that `gzip` adds.
fn find_data_file(header_path: &Path, name: &str) -> Result<PathBuf> {
    let names = [
        name.to_owned(),
        name.replace('\\', "/"),
        format!("{name}.gz"),
    ];
    let paths = names.map(|name| header_path.with_file_name(name));
    if let Some(path) = paths.iter().find(|path| path.is_file()) {
        return Ok(path.clone());
    }
    if name.split(' ').next() == Some("LIST") || name.contains('%') {
        refuse!("its samples are spread over several files; save the volume with one");
    }
    refuse!("its data file {} is missing", paths[0].display())
}

/// Where the samples of an output called `name` go, if not after its header.
pub fn samples_beside(name: &Path) -> Option<PathBuf> {
    match Format::of_name(name)? {
        (_, "nhdr") => Some(name.with_extension("raw.gz")),
        (_, "mhd") => Some(name.with_extension("zraw")),
        _ => None,
    }
}

/// Takes the samples off the end of `bytes`, which become a header that finds them at `path`.
pub fn split(format: Format, bytes: &mut Vec<u8>, path: &Path) -> Result<Vec<u8>> {
    let Some(name) = path
        .file_name()
        .and_then(|name| name.to_str())
        .filter(|name| !name.contains(['\n', '\r', '%']) && name.trim() == *name)
    else {
        refuse!(
            "a header cannot hold the name of the data file {}",
            path.display()
        );
    };
    let (header, end) = Header::read(format, &mut Data::of(&bytes))?;
    let samples = bytes.split_off(end as usize);
    *bytes = header.with_data_file(Some(name));
    Ok(samples)
}

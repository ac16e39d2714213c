//! A `.nhdr` or `.mhd` header, whose samples are in a file of their own. The codecs see the two as
//! one.

use std::path::{Path, PathBuf};

use super::metaimage::{DATA_FILE, LOCAL, MetaHeader};
use super::nrrd::header::NrrdHeader;
use crate::formats::error::{Result, refuse};
use crate::formats::file::data::Data;
use crate::formats::format::Format;

/// A header as it would be with its samples after it, and the name of the file that has those.
pub struct Detached {
    header: String,
    name: String,
}

impl Detached {
    /// Nothing if `data` has its own samples.
    pub fn find(format: Format, data: &mut Data<'_>) -> Result<Option<Self>> {
        let (header, name) = match format {
            Format::Nrrd => {
                let (mut header, _) = NrrdHeader::read(data)?;
                let name = header.get("data file").map(str::to_owned);
                header.remove("data file");
                (header.to_string(), name)
            }
            Format::MetaImage => {
                let (mut header, _) = MetaHeader::read(data)?;
                let name = header.required(DATA_FILE)?.to_owned();
                header.set(DATA_FILE, LOCAL);
                (
                    header.to_string(),
                    Some(name).filter(|name| !name.eq_ignore_ascii_case(LOCAL)),
                )
            }
            _ => return Ok(None),
        };
        Ok(name.map(|name| Self { header, name }))
    }

    /// The whole as one file, and the path of the samples, given that of the header.
    pub fn join(self, header_path: &Path) -> Result<(Vec<u8>, PathBuf)> {
        let path = header_path.with_file_name(&self.name);
        if !path.is_file() {
            if self.name.split(' ').next() == Some("LIST") || self.name.contains('%') {
                refuse!("its samples are spread over several files; save the volume with one");
            }
            refuse!("its data file {} is missing", path.display());
        }
        let mut bytes = self.header.into_bytes();
        match std::fs::File::open(&path)
            .and_then(|mut file| std::io::Read::read_to_end(&mut file, &mut bytes))
        {
            Ok(_) => Ok((bytes, path)),
            Err(error) => refuse!("its data file {}: {error}", path.display()),
        }
    }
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
        .filter(|name| !name.contains(['\n', '%']) && name.trim() == *name)
    else {
        refuse!(
            "a header cannot hold the name of the data file {}",
            path.display()
        );
    };
    let (header, end) = if format == Format::Nrrd {
        let (mut header, end) = NrrdHeader::read(&mut Data::of(&bytes))?;
        header.set("data file", name);
        (header.to_string(), end)
    } else {
        let (mut header, end) = MetaHeader::read(&mut Data::of(&bytes))?;
        header.set(DATA_FILE, name);
        (header.to_string(), end)
    };
    let samples = bytes.split_off(end as usize);
    *bytes = header.into_bytes();
    Ok(samples)
}

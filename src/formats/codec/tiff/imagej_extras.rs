//! What ImageJ keeps in two tags of its own: LUTs, display ranges, labels, notes and overlays.
//!
//! One tag has a header and then the parts, and the other has their lengths. The header is a mark,
//! and then for each kind of part its name and how many there are. All is in the file's byte order.

use super::codes::{IMAGEJ_LENGTHS, IMAGEJ_METADATA};
use super::directory::Directory;
use crate::formats::codec::legend::{Sieve, Subject};
use crate::formats::pixels::depth::{Depth, Endian};

const MARK: [u8; 4] = *b"IJIJ";

/// Each kind's name and its parts, in the machine's byte order.
#[derive(Clone, Debug, Default)]
pub struct Extras(Vec<([u8; 4], Vec<Vec<u8>>)>);

impl Extras {
    /// Nothing if the tags are absent or damaged.
    pub fn read(directory: &mut Directory<'_, '_>) -> Option<Self> {
        let endian = directory.endian();
        let bytes = directory.bytes(IMAGEJ_METADATA).ok()?;
        let mut lengths = directory.integers(IMAGEJ_LENGTHS).ok()?.into_iter();
        let mut rest = &bytes[..];
        let mut next = |depth: Depth| {
            let mut part = rest.split_off(..lengths.next()?)?.to_vec();
            depth.reorder(&mut part, endian);
            Some(part)
        };
        let header = next(Depth::U32)?;
        let words = header.as_chunks().0.iter().copied().map(u32::from_ne_bytes);
        let words: Vec<u32> = words.collect();

        let mut kinds = Vec::new();
        for &[name, count] in words
            .strip_prefix(&[u32::from_be_bytes(MARK)])?
            .as_chunks()
            .0
        {
            let name = name.to_be_bytes();
            let depth = match &name {
                b"info" | b"labl" | b"prop" => Depth::U16,
                b"rang" => Depth::F64,
                _ => Depth::U8,
            };
            kinds.push((
                name,
                (0..count).map(|_| next(depth)).collect::<Option<_>>()?,
            ));
        }
        Some(Self(kinds))
    }

    pub fn sift(&mut self, sieve: &mut Sieve) {
        self.0.retain(|(name, parts)| match name {
            b"luts" => sieve.keeps("ImageJ's LUTs", Subject::Values),
            b"rang" => sieve.allows(Subject::Values),
            b"labl" => sieve.keeps("ImageJ's labels of the slices", Subject::Slices),
            b"info" | b"prop" => {
                let bytes = parts.concat();
                let units = bytes.as_chunks().0.iter().copied().map(u16::from_ne_bytes);
                let key = if name == b"info" {
                    "Info"
                } else {
                    "Properties"
                };
                sieve.keeps_tag(key, &String::from_utf16_lossy(&Vec::from_iter(units)))
            }
            _ => sieve.keeps("ImageJ's overlays, ROIs or plots", Subject::Pixels),
        });
    }

    /// The values of the two tags, unless there is nothing to say.
    pub fn to_tags(&self) -> Option<(Vec<u32>, Vec<u8>)> {
        self.0.first()?;
        let mut header = MARK.to_vec();
        for (name, parts) in &self.0 {
            header.extend(name);
            header.extend((parts.len() as u32).to_be_bytes());
        }
        Depth::U32.reorder(&mut header, Endian::Big);
        let parts = std::iter::once(&header).chain(self.0.iter().flat_map(|(_, parts)| parts));
        let lengths = parts.clone().map(|part| part.len() as u32);
        Some((lengths.collect(), parts.flatten().copied().collect()))
    }
}

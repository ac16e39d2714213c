//! The directories of a TIFF or a BigTIFF, and the values of their tags.

use std::collections::{BTreeMap, BTreeSet};

use tiff::tags::Tag;

use crate::base::memory;
use crate::formats::error::{Fault, Result};
use crate::formats::file::data::Data;
use crate::formats::file::text::utf8_or_latin1;
use crate::formats::pixels::depth::{Depth, Endian, Number};

const BIG_TIFF: u64 = 43;

/// The bytes of the tag and the type that start an entry.
const TAG_AND_TYPE: u64 = 4;

pub struct TiffFile<'a> {
    pub data: Data<'a>,
    pub endian: Endian,
    /// The type of offsets and of the count in an entry.
    word: Depth,
    /// The offset of the first directory.
    first: u64,
}

/// Where the values of one tag are.
#[derive(Clone, Copy)]
struct Entry {
    kind: u16,
    count: u64,
    offset: u64,
}

impl Entry {
    /// The type of its numbers, and how many of those make a value: two, for a fraction.
    fn element(self) -> Option<(Depth, u64)> {
        Some(match self.kind {
            1 | 2 | 7 => (Depth::U8, 1),
            3 => (Depth::U16, 1),
            4 | 13 => (Depth::U32, 1),
            5 => (Depth::U32, 2),
            6 => (Depth::I8, 1),
            8 => (Depth::I16, 1),
            9 => (Depth::I32, 1),
            10 => (Depth::I32, 2),
            11 => (Depth::F32, 1),
            12 => (Depth::F64, 1),
            16 | 18 => (Depth::U64, 1),
            17 => (Depth::I64, 1),
            _ => return None,
        })
    }

    /// The bytes of all its values.
    fn length(self) -> u64 {
        let size = |(depth, parts): (Depth, u64)| depth.size() as u64 * parts;
        self.count.saturating_mul(self.element().map_or(0, size))
    }
}

impl<'a> TiffFile<'a> {
    pub fn open(mut data: Data<'a>) -> Result<Self> {
        let endian = if data.head(2)? == b"II" {
            Endian::Little
        } else {
            Endian::Big
        };
        let mut file = Self {
            data,
            endian,
            word: Depth::U32,
            first: 0,
        };
        if file.unsigned_at(2, Depth::U16)? == BIG_TIFF {
            file.word = Depth::U64;
        }
        // The header ends with the offset, and is two words long.
        file.first = file.unsigned_at(file.word.size() as u64, file.word)?;
        Ok(file)
    }

    pub fn bytes_at(&mut self, offset: u64, length: u64) -> Result<Vec<u8>> {
        if offset.saturating_add(length) > self.data.len {
            return Err(Fault::Truncated);
        }
        let mut bytes = memory::zeros(length as usize)?;
        self.data.at(offset)?.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn unsigned_at(&mut self, offset: u64, depth: Depth) -> Result<u64> {
        let bytes = self.bytes_at(offset, depth.size() as u64)?;
        Ok(self.unsigned(&bytes))
    }

    fn unsigned(&self, bytes: &[u8]) -> u64 {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self.endian {
            Endian::Little => bytes.iter().rev().fold(0, append),
            Endian::Big => bytes.iter().fold(0, append),
        }
    }

    /// Calls `visit` with each directory in turn.
    pub fn walk(
        &mut self,
        mut visit: impl FnMut(&mut Directory<'_, 'a>) -> Result<()>,
    ) -> Result<()> {
        let mut seen = BTreeSet::new();
        let mut next = self.first;
        while next != 0 {
            if !seen.insert(next) {
                return Err(Fault::damaged("its directories form a loop"));
            }
            let mut directory = self.directory_at(next)?;
            next = directory.next;
            visit(&mut directory)?;
        }
        Ok(())
    }

    /// A directory is the number of its entries, the entries, and the offset of the next one.
    fn directory_at(&mut self, offset: u64) -> Result<Directory<'_, 'a>> {
        let word = self.word.size();
        let count_type = if self.word == Depth::U64 {
            Depth::U64
        } else {
            Depth::U16
        };
        let count = self.unsigned_at(offset, count_type)?;
        let start = offset + count_type.size() as u64;
        let entry_length = TAG_AND_TYPE as usize + 2 * word;
        let table = self.bytes_at(start, count.saturating_mul(entry_length as u64))?;

        let mut entries = BTreeMap::new();
        let ends = (1..).map(|number| start + number * entry_length as u64);
        for (bytes, end) in table.chunks_exact(entry_length).zip(ends) {
            let (count, value) = bytes[TAG_AND_TYPE as usize..].split_at(word);
            let mut entry = Entry {
                kind: self.unsigned(&bytes[2..4]) as u16,
                count: self.unsigned(count),
                offset: self.unsigned(value),
            };
            // Values that fit stand where their offset would.
            if entry.length() <= word as u64 {
                entry.offset = end - word as u64;
            }
            entries
                .entry(self.unsigned(&bytes[..2]) as u16)
                .or_insert(entry);
        }
        let next = self.unsigned_at(start + table.len() as u64, self.word)?;
        Ok(Directory {
            file: self,
            entries,
            next,
        })
    }
}

/// The tags of one image. A tag that is absent has no values.
pub struct Directory<'f, 'a> {
    file: &'f mut TiffFile<'a>,
    entries: BTreeMap<u16, Entry>,
    next: u64,
}

impl Directory<'_, '_> {
    pub fn file_length(&self) -> u64 {
        self.file.data.len
    }

    pub fn endian(&self) -> Endian {
        self.file.endian
    }

    pub fn has(&self, tag: Tag) -> bool {
        self.entries.contains_key(&tag.to_u16())
    }

    /// The values as they are stored.
    pub fn bytes(&mut self, tag: Tag) -> Result<Vec<u8>> {
        match self.entries.get(&tag.to_u16()) {
            Some(entry) => self.file.bytes_at(entry.offset, entry.length()),
            None => Ok(Vec::new()),
        }
    }

    /// The text up to its first zero byte. What is not UTF-8 is taken as Latin-1.
    pub fn text(&mut self, tag: Tag) -> Result<String> {
        let bytes = self.bytes(tag)?;
        let first = bytes.split(|&byte| byte == 0).next();
        Ok(utf8_or_latin1(first.unwrap_or_default()))
    }

    fn values<T>(&mut self, tag: Tag, convert: impl Fn(Number) -> T) -> Result<Vec<T>> {
        let entry = self.entries.get(&tag.to_u16());
        let Some((depth, parts)) = entry.and_then(|entry| entry.element()) else {
            return Ok(Vec::new());
        };
        let mut bytes = self.bytes(tag)?;
        depth.reorder(&mut bytes, self.file.endian);
        let value = |bytes: &[u8]| match parts {
            1 => depth.get(bytes),
            _ => Number::real(depth.get(bytes).value / depth.get(&bytes[depth.size()..]).value),
        };
        let values = bytes.chunks_exact(depth.size() * parts as usize);
        Ok(values.map(value).map(convert).collect())
    }

    pub fn reals(&mut self, tag: Tag) -> Result<Vec<f64>> {
        self.values(tag, |number| number.value)
    }

    pub fn integers<T: TryFrom<i128>>(&mut self, tag: Tag) -> Result<Vec<T>> {
        let values = self.values(tag, |number| T::try_from(number.exact?).ok())?;
        let values: Option<_> = values.into_iter().collect();
        values.ok_or_else(|| Fault::damaged(format_args!("tag {} has a wrong value", tag.to_u16())))
    }

    /// The first value, which stands for all where a tag has one for each sample.
    pub fn integer<T: TryFrom<i128>>(&mut self, tag: Tag) -> Result<Option<T>> {
        Ok(self.integers(tag)?.into_iter().next())
    }
}

//! The bytes of an input, which can be read more than once without being held in memory.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use crate::base::memory;
use crate::formats::error::{Result, refuse};

/// The most that deflate can expand its input by.
pub const DEFLATE_RATIO: u64 = 1032;
/// The same for LZW with 12-bit codes, rounded up.
pub const LZW_RATIO: u64 = 4096;

const BUFFER_BYTES: usize = 1 << 16;

/// Bytes that can be read from any place.
pub trait Stream: BufRead + Seek {}
impl<T: BufRead + Seek> Stream for T {}

/// An input, on disk or in memory.
pub struct Data<'a> {
    stream: Box<dyn Stream + 'a>,
    /// Its length in bytes.
    pub len: u64,
}

impl<'a> Data<'a> {
    pub fn open(path: &Path) -> Result<Self> {
        let mut file = File::open(path)?;
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            refuse!("this is a folder, not a file");
        }
        if metadata.is_file() {
            return Ok(Self {
                stream: Box::new(BufReader::with_capacity(BUFFER_BYTES, file)),
                len: metadata.len(),
            });
        }

        // A pipe can be read only once.
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Ok(Self::of(bytes))
    }

    pub fn of(bytes: impl AsRef<[u8]> + 'a) -> Self {
        Self {
            len: bytes.as_ref().len() as u64,
            stream: Box::new(Cursor::new(bytes)),
        }
    }

    /// The same bytes, for as long as the result is in use.
    pub fn borrow(&mut self) -> Data<'_> {
        Data {
            stream: Box::new(&mut *self.stream),
            len: self.len,
        }
    }

    /// The stream, at its first byte.
    pub fn start(&mut self) -> Result<&mut (dyn Stream + 'a)> {
        self.at(0)
    }

    /// The stream, at the byte `offset`.
    pub fn at(&mut self, offset: u64) -> Result<&mut (dyn Stream + 'a)> {
        self.stream.seek(SeekFrom::Start(offset))?;
        Ok(&mut *self.stream)
    }

    /// Up to `limit` bytes from the start.
    pub fn head(&mut self, limit: u64) -> Result<Vec<u8>> {
        memory::check(limit.min(self.len))?;
        let mut bytes = Vec::with_capacity(limit.min(self.len) as usize);
        self.start()?.take(limit).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Every byte.
    pub fn all(&mut self) -> Result<Vec<u8>> {
        self.head(u64::MAX)
    }
}

/// Refuses a header that claims more bytes than `stored` ones can expand to at `ratio`.
pub fn check_claim(claimed: u64, stored: u64, ratio: u64) -> Result<()> {
    if claimed > stored.saturating_mul(ratio) {
        refuse!(
            "the header claims {claimed} bytes of pixels, more than {stored} bytes can hold; \
             the file is cut short or damaged"
        );
    }
    Ok(())
}

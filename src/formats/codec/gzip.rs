//! A gzip stream of one or more members, which may be followed by padding.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

pub const MAGIC: &[u8] = &[0x1f, 0x8b];

/// Reads member after member, and ends where the next bytes start none, as `gzip` does.
pub struct Members<R> {
    decoder: Option<GzDecoder<R>>,
}

impl<R: BufRead> Members<R> {
    pub fn new(stream: R) -> Self {
        Self {
            decoder: Some(GzDecoder::new(stream)),
        }
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let count = decoder.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = decoder.get_mut().fill_buf()?.first() == MAGIC.first();
            let finished = self.decoder.take().filter(|_| has_more);
            self.decoder = finished.map(|decoder| GzDecoder::new(decoder.into_inner()));
        }
        Ok(0)
    }
}

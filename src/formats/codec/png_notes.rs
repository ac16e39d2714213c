//! The chunks of a PNG that its decoder passes over: texts, an offset and a scale.

use std::io::Read;

use super::density::PixelScale;
use super::legend::{Sieve, Subject};
use crate::formats::error::Result;
use crate::formats::file::data::{Data, Stream};
use crate::formats::file::text::utf8_or_latin1;

/// The bytes of the signature.
const FIRST_CHUNK: u64 = 8;
/// The bytes of a chunk's checksum.
const CHECKSUM: i64 = 4;

/// How the keys start of texts that are a camera's or an editor's record of the input, with its
/// size and its orientation.
const OF_ONE_FILE: [&str; 3] = ["Raw profile type", "XML:com.adobe.xmp", "exif:"];

/// Adds what those chunks say to `found`.
pub fn read(data: &mut Data<'_>, found: &mut PixelScale) -> Result<()> {
    let stream = data.at(FIRST_CHUNK)?;
    // Whether a file that ends early still has its pixels is for the decoder to say.
    while read_chunk(stream, found).unwrap_or(false) {}
    Ok(())
}

/// Whether more follow.
fn read_chunk(stream: &mut dyn Stream, found: &mut PixelScale) -> Result<bool> {
    let mut length_and_name = [[0; 4]; 2];
    stream.read_exact(length_and_name.as_flattened_mut())?;
    let [length, name] = length_and_name;
    let mut unread = u32::from_be_bytes(length);
    match &name {
        b"oFFs" => found.dropped.push("the PNG's offset".to_owned()),
        b"sCAL" => found.dropped.push("the PNG's physical scale".to_owned()),
        b"tEXt" | b"zTXt" | b"iTXt" => {
            let mut bytes = Vec::new();
            unread -= stream.take(unread.into()).read_to_end(&mut bytes)? as u32;
            found.texts.extend((unread == 0).then_some((name, bytes)));
        }
        _ => {}
    }
    stream.seek_relative(i64::from(unread) + CHECKSUM)?;
    Ok(&name != b"IEND")
}

pub fn sift(found: &mut PixelScale, sieve: &mut Sieve) {
    found.texts.retain(|(name, bytes)| {
        let whole = utf8_or_latin1(bytes);
        let (key, text) = whole.split_once('\0').unwrap_or((&whole, ""));
        // A text that is compressed could say anything.
        let is_compressed = name == b"zTXt" || (name == b"iTXt" && text.starts_with('\u{1}'));
        if OF_ONE_FILE.iter().any(|start| key.starts_with(start)) {
            sieve.keeps("the EXIF or XMP record", Subject::Pixels)
        } else {
            let is_kept = sieve.keeps_tag(key, if is_compressed { "" } else { text });
            is_kept && (!is_compressed || sieve.keeps_tag_of(key, Subject::Values))
        }
    });
}

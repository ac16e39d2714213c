//! Text files, however an editor saved them.

use std::path::Path;

use crate::base::memory;
use crate::formats::error::{Fault, FileError};

pub const BYTE_ORDER_MARK: char = '\u{feff}';
/// Ctrl-Z.
pub const DOS_END_OF_FILE: char = '\u{1a}';

/// How many times its length a text takes of memory while it is decoded.
const COPIES: u64 = 5;

/// Reads a text file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
///
/// Every line of the result ends in `\n` alone, with no trailing blanks. Bytes that are not valid,
/// as in a comment in a legacy code page, become U+FFFD.
///
/// # Errors
/// If the file cannot be read, or memory cannot hold it.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, FileError> {
    let path = path.as_ref();
    let read = || decode_whole(&std::fs::read(path)?);
    read().map_err(|fault| fault.at(path))
}

/// [`read_text`] for a file in memory.
pub fn decode_whole(bytes: &[u8]) -> Result<String, Fault> {
    let _memory = memory::promise(COPIES * bytes.len() as u64)?;
    Ok(decode(bytes))
}

/// [`decode_whole`] for a text that is known to be short.
pub fn decode(bytes: &[u8]) -> String {
    decode_with(bytes, |bytes| String::from_utf8_lossy(bytes).into_owned())
}

/// [`decode`] for text that an output takes over, whose letters must survive a legacy code page.
pub fn decode_names(bytes: &[u8]) -> String {
    decode_with(bytes, utf8_or_latin1)
}

pub fn utf8_or_latin1(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    }
}

/// Whether a text file that starts with `head` is in UTF-16 or UTF-32.
pub fn is_wide(head: &[u8]) -> bool {
    head.iter().take(4).any(|&byte| byte == 0)
}

fn decode_with(bytes: &[u8], narrow: fn(&[u8]) -> String) -> String {
    // These files start with an ASCII character, so without a mark its zero bytes give the encoding
    // away.
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => from_utf32(bytes, u32::from_le_bytes),
        [0, 0, ..] => from_utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [_, 0, ..] => from_utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => from_utf16(bytes, u16::from_be_bytes),
        _ => narrow(bytes),
    };

    let text = text
        .trim_start_matches(BYTE_ORDER_MARK)
        .trim_end_matches(DOS_END_OF_FILE)
        .replace("\r\n", "\n");
    text.split_terminator(['\n', '\r'])
        .flat_map(|line| [line.trim_end(), "\n"])
        .collect()
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, _) = bytes.as_chunks();
    let units: Vec<_> = pairs.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units)
}

fn from_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (quads, _) = bytes.as_chunks();
    quads
        .iter()
        .map(|&quad| char::from_u32(unit(quad)).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

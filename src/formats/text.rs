//! Text files, however an editor saved them.

use std::path::Path;

use super::error::{Fault, FileError};

/// Reads a text file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
///
/// Every line of the result ends in `\n` alone, with no trailing blanks. Bytes that are not valid,
/// as in a comment in a legacy code page, become U+FFFD.
///
/// # Errors
/// If the file cannot be read.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, FileError> {
    let path = path.as_ref();
    std::fs::read(path)
        .map(|bytes| decode(&bytes))
        .map_err(|error| Fault::from(error).at(path))
}

pub(super) fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(
            &bytes
                .as_chunks()
                .0
                .iter()
                .copied()
                .map(unit)
                .collect::<Vec<_>>(),
        )
    };
    let utf32 = |unit: fn([u8; 4]) -> u32| -> String {
        let letter = |&four| char::from_u32(unit(four)).unwrap_or(char::REPLACEMENT_CHARACTER);
        bytes.as_chunks().0.iter().map(letter).collect()
    };
    // These files start with an ASCII character, so without a mark its zero bytes give the encoding
    // away.
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, ..] => utf32(u32::from_be_bytes),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    // DOS ends a file with Ctrl-Z.
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n");
    text.split_terminator(['\n', '\r'])
        .flat_map(|line| [line.trim_end(), "\n"])
        .collect()
}

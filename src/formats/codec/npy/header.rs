//! The header of a `.npy` file: a Python dictionary of three keys, such as
//! `{'descr': '<u2', 'fortran_order': False, 'shape': (3, 4), }`.

use std::ops::Range;

use crate::formats::error::{Fault, Result, refuse};
use crate::formats::pixels::depth::{Depth, Endian};
use crate::formats::pixels::layout::{Channels, Layout};

/// Two bytes of version follow this, and then the length of the dictionary.
const MAGIC: &[u8] = b"\x93NUMPY";
/// Where the dictionary starts in version 1, whose length has two bytes.
const SHORT_PREAMBLE: usize = 10;
/// The same in versions 2 and 3, whose length has four.
const LONG_PREAMBLE: usize = 12;
/// The samples start at a multiple of this.
const ALIGNMENT: usize = 64;

pub struct NpyHeader {
    /// The layout of one sample.
    pub layout: Layout,
    pub endian: Endian,
    /// Whether the first axis varies fastest.
    pub fortran: bool,
    pub sides: Vec<u64>,
    /// Where the samples start.
    pub end: u64,
}

impl NpyHeader {
    /// No more of a file than this is searched for its header.
    pub const LONGEST: u64 = 1 << 16;

    pub fn parse(head: &[u8]) -> Result<Self> {
        if !head.starts_with(MAGIC) {
            return Err(Fault::damaged("it does not start as an array does"));
        }
        let span = dictionary_span(head)?;
        let end = span.end as u64;
        let text = String::from_utf8_lossy(head.get(span).ok_or(Fault::Truncated)?);
        // With one kind of quote and no blanks, each key has one spelling.
        let text = text.replace('"', "'").replace(char::is_whitespace, "");
        let malformed = || Fault::damaged("the header is malformed");

        let code = between(&text, "'descr':'", '\'').unwrap_or("a record");
        let Some(layout) = layout_of(code) else {
            refuse!("the array's type is {code}, not bool, an integer or a float")
        };
        let endian = if code.starts_with('>') {
            Endian::Big
        } else {
            Endian::Little
        };

        let fortran = text.contains("'fortran_order':True");
        if !fortran && !text.contains("'fortran_order':False") {
            return Err(malformed());
        }

        let sides = between(&text, "'shape':(", ')')
            .ok_or_else(malformed)?
            .split_terminator(',')
            // Python 2 marks long integers.
            .map(|side| side.trim_end_matches('L').parse().map_err(|_| malformed()))
            .collect::<Result<_>>()?;
        Ok(Self {
            layout,
            endian,
            fortran,
            sides,
            end,
        })
    }
}

/// Where the preamble says that the dictionary lies.
fn dictionary_span(head: &[u8]) -> Result<Range<usize>> {
    let version_and_length = head
        .get(MAGIC.len()..LONG_PREAMBLE)
        .ok_or(Fault::Truncated)?;
    match *version_and_length {
        [1, _, a, b, ..] => {
            let length = usize::from(u16::from_le_bytes([a, b]));
            Ok(SHORT_PREAMBLE..SHORT_PREAMBLE + length)
        }
        [2 | 3, _, a, b, c, d] => {
            let length = u32::from_le_bytes([a, b, c, d]) as usize;
            Ok(LONG_PREAMBLE..LONG_PREAMBLE.saturating_add(length))
        }
        _ => Err(Fault::damaged("the version is unknown")),
    }
}

/// The text from the first `opening` to the next `closing`.
fn between<'a>(text: &'a str, opening: &str, closing: char) -> Option<&'a str> {
    let (_, rest) = text.split_once(opening)?;
    let (inside, _) = rest.split_once(closing)?;
    Some(inside)
}

/// The layout for a type code such as `<u2`: a byte order, a kind and a size.
fn layout_of(code: &str) -> Option<Layout> {
    let mut letters = code.trim_start_matches(['<', '>', '|', '=']).chars();
    let kind = letters.next()?;
    let size = letters.as_str().parse().ok()?;
    if kind == 'b' && size == 1 {
        return Some(Layout::grey(1));
    }
    Some(Layout::new(Depth::of(kind, size)?, Channels::Grey))
}

/// The reverse of [`layout_of`], for little-endian samples.
fn type_code(layout: &Layout) -> String {
    if layout.is_boolean() {
        return "|b1".to_owned();
    }
    let size = layout.depth.size();
    let order = if size == 1 { '|' } else { '<' };
    format!("{order}{}{size}", layout.depth.kind())
}

/// A header of version 1.0 for a little-endian array whose last axis varies fastest.
pub fn write(layout: &Layout, sides: &[usize]) -> Vec<u8> {
    let code = type_code(layout);
    let sides: Vec<_> = sides.iter().map(usize::to_string).collect();
    let sides = sides.join(", ");
    let fields = format!("{{'descr': '{code}', 'fortran_order': False, 'shape': ({sides}), }}");

    // Blanks before the closing line end align the samples.
    let overhead = SHORT_PREAMBLE + "\n".len();
    let padded = (fields.len() + overhead).next_multiple_of(ALIGNMENT) - overhead;
    let dictionary = format!("{fields:padded$}\n");

    let version = [1, 0];
    let length = (dictionary.len() as u16).to_le_bytes();
    [MAGIC, &version, &length, dictionary.as_bytes()].concat()
}

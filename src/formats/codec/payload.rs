//! The samples of a NRRD or a MetaImage file, which follow a header of text and have the fastest
//! axis first.

use std::io::{self, BufRead, Read};

use flate2::bufread::ZlibDecoder;

use super::gzip;
use crate::base::memory;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::{DEFLATE_RATIO, Data, check_claim};
use crate::formats::file::text;
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::{Depth, Endian};
use crate::formats::pixels::dimensions::Dimensions;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::{Raster, Sink};
use crate::formats::pixels::shape::Shape;

/// The most bytes of a header. One with a thousand segments has a tenth of that.
const LONGEST_HEADER: u64 = 1 << 23;
/// The bytes in which the end of the first line is looked for.
const FIRST_LINE: u64 = 1 << 10;

/// The lines of a header from its first that is not blank to one that `is_last`, without their
/// ends, and the offset of what follows.
pub fn header_lines(
    data: &mut Data<'_>,
    is_last: impl Fn(&str) -> bool,
) -> Result<(Vec<String>, u64)> {
    let end = line_end(&data.head(FIRST_LINE)?);
    let mut stream = data.start()?.take(LONGEST_HEADER);
    let mut lines = Vec::new();
    let mut bytes = Vec::new();
    while stream.read_until(end, &mut bytes)? > 0 {
        let line = text::utf8_or_latin1(&bytes)
            .trim_matches([text::BYTE_ORDER_MARK, text::DOS_END_OF_FILE])
            .trim()
            .to_owned();
        bytes.clear();
        if line.is_empty() && lines.is_empty() {
            continue;
        }
        let has_ended = is_last(&line);
        lines.push(line);
        if has_ended {
            break;
        }
    }
    if stream.limit() == 0 {
        return Err(Fault::damaged("its header does not end"));
    }
    Ok((lines, LONGEST_HEADER - stream.limit()))
}

/// The byte that ends the lines of a header that starts with `head`. Samples may follow the last
/// line and be any bytes, so the first line speaks for all.
fn line_end(head: &[u8]) -> u8 {
    let rest = head.iter().skip_while(|byte| !b"\r\n".contains(byte));
    match rest.copied().find(|&byte| byte != b'\r') {
        None | Some(b'\n') => b'\n',
        Some(_) => b'\r',
    }
}

/// The numbers of the field `name`, whose `text` has them apart by blanks.
pub fn numbers<T: std::str::FromStr>(name: &str, text: &str) -> Result<Vec<T>> {
    let parsed: Option<_> = text
        .split_whitespace()
        .map(|word| word.parse().ok())
        .collect();
    parsed
        .ok_or_else(|| Fault::damaged(format_args!("{name} is not a list of numbers: {text:.60}")))
}

pub fn joined<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(" ")
}

/// The sides of `picture`, fastest first.
pub fn sides_of(picture: &Picture<'_>) -> Vec<usize> {
    let mut sides = vec![picture.shape.width, picture.shape.height];
    sides.extend(picture.stack.iter().rev());
    sides
}

/// The colours that a fastest axis of so many elements can be.
pub fn colours(count: u64) -> Option<Channels> {
    Channels::of(count.try_into().ok()?).filter(|channels| channels.has_colour())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coding {
    Raw,
    /// As gzip or as zlib, which ITK tells apart by their first bytes.
    Deflated,
    /// Numbers apart by blanks.
    Text,
}

pub struct Payload {
    pub start: u64,
    pub coding: Coding,
    /// The bytes before the samples, once they are expanded. `None` if the samples are the last.
    pub skip: Option<u64>,
    pub depth: Depth,
    /// The colours of a pixel, which are no axis here.
    pub channels: Channels,
    pub endian: Endian,
    /// Fastest first, each with tifffile's letter for its axis.
    pub axes: Vec<(char, u64)>,
}

impl Payload {
    pub fn open<'a>(self, mut data: Data<'a>, options: &ReadOptions) -> Result<Raster<'a>> {
        let [(_, width), (_, height), ref stack @ ..] = self.axes[..] else {
            refuse!("the image has fewer than two axes");
        };
        let slices = stack
            .iter()
            .map(|&(_, side)| side)
            .fold(1, u64::saturating_mul);
        let shape = Shape::checked(width, height, slices, options)?;
        let layout = Layout::new(self.depth, self.channels);
        let mut dimensions = Dimensions::in_stored_order(
            stack.iter().rev().map(|&(_, side)| side as usize).collect(),
            &layout,
        );
        dimensions.letters = self.axes.iter().rev().map(|&(letter, _)| letter).collect();

        let stored = data.len.saturating_sub(self.start);
        let length = shape.pixels().saturating_mul(layout.size() as u64);
        let ratio = match self.coding {
            Coding::Raw => 1,
            Coding::Deflated => DEFLATE_RATIO,
            Coding::Text => self.depth.size() as u64,
        };
        check_claim(length.saturating_add(self.skip.unwrap_or(0)), stored, ratio)?;
        let skip = match self.skip {
            Some(skip) => skip,
            None if self.coding == Coding::Raw => stored - length,
            None => {
                let expanded = io::copy(&mut self.stream(&mut data)?, &mut io::sink())?;
                expanded.checked_sub(length).ok_or(Fault::Truncated)?
            }
        };

        let mut raster = Raster::new(shape, layout, move |sink: Sink<'_>| {
            self.scan(&mut data, skip, shape, sink)
        });
        raster.dimensions = dimensions;
        Ok(raster)
    }

    /// The bytes from the start on, expanded.
    fn stream<'s>(&self, data: &'s mut Data<'_>) -> Result<Box<dyn Read + 's>> {
        let stored = data.at(self.start)?;
        let is_gzip = stored.fill_buf()?.first() == gzip::MAGIC.first();
        Ok(match self.coding {
            Coding::Raw => Box::new(stored),
            Coding::Deflated if is_gzip => Box::new(gzip::Members::new(stored)),
            Coding::Deflated => Box::new(ZlibDecoder::new(stored)),
            Coding::Text => {
                let mut bytes = Vec::new();
                stored.read_to_end(&mut bytes)?;
                let samples = parse_samples(&text::decode_whole(&bytes)?, self.depth)?;
                Box::new(io::Cursor::new(samples))
            }
        })
    }

    fn scan(&self, data: &mut Data<'_>, skip: u64, shape: Shape, sink: Sink<'_>) -> Result<()> {
        let endian = match self.coding {
            Coding::Text => Endian::NATIVE,
            Coding::Raw | Coding::Deflated => self.endian,
        };
        let mut stream = self.stream(data)?;
        io::copy(&mut stream.by_ref().take(skip), &mut io::sink())?;
        let mut row = vec![0; shape.width * self.channels as usize * self.depth.size()];
        for _ in 0..shape.rows() {
            stream.read_exact(&mut row)?;
            self.depth.reorder(&mut row, endian);
            sink(&row)?;
        }
        // Reading on reaches the checksum. More than a row left over means that the sizes are
        // wrong.
        if io::copy(&mut stream.take(row.len() as u64 + 2), &mut io::sink())? > row.len() as u64 + 1
        {
            refuse!("there are more samples than the header says");
        }
        Ok(())
    }
}

fn parse_samples(text: &str, depth: Depth) -> Result<Vec<u8>> {
    let words = text.split([' ', '\t', '\r', '\n', ',']);
    let words = words.filter(|word| !word.is_empty());
    let length = words.clone().count() * depth.size();
    memory::check(length as u64)?;
    let mut bytes = Vec::with_capacity(length);
    for word in words {
        let sample = word
            .parse::<f64>()
            .ok()
            .map(|value| (value, depth.put(value, word.parse().ok())));
        match sample {
            Some((value, sample)) if depth.kind() == 'f' || depth.get(&sample).value == value => {
                bytes.extend(sample)
            }
            _ => {
                return Err(Fault::damaged(format_args!(
                    "{word:.40} is not a sample of its type"
                )));
            }
        }
    }
    Ok(bytes)
}

//! The samples of a NRRD or a MetaImage file, which follow a header of text and have the fastest
//! axis first.

use std::io::{self, BufRead, Read};

use flate2::bufread::ZlibDecoder;

use super::gzip;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::{DEFLATE_RATIO, Data, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::{Depth, Endian};
use crate::formats::pixels::dimensions::Dimensions;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::{Raster, Sink};
use crate::formats::pixels::shape::Shape;

/// The most bytes of a header. One with a thousand segments has a tenth of that.
const LONGEST_HEADER: u64 = 1 << 23;

/// The lines of a header up to one that `is_last`, without their ends, and the offset of what
/// follows.
pub fn header_lines(
    data: &mut Data<'_>,
    is_last: impl Fn(&str) -> bool,
) -> Result<(Vec<String>, u64)> {
    let mut stream = data.start()?.take(LONGEST_HEADER);
    let mut lines = Vec::new();
    let mut bytes = Vec::new();
    while stream.read_until(b'\n', &mut bytes)? > 0 {
        let line = String::from_utf8_lossy(&bytes)
            .trim_start_matches('\u{feff}')
            .trim_end()
            .to_owned();
        let has_ended = is_last(&line);
        lines.push(line);
        bytes.clear();
        if has_ended {
            break;
        }
    }
    if stream.limit() == 0 {
        return Err(Fault::damaged("its header does not end"));
    }
    Ok((lines, LONGEST_HEADER - stream.limit()))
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
    Gzip,
    Zlib,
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
            Coding::Gzip | Coding::Zlib => DEFLATE_RATIO,
            Coding::Text => self.depth.size() as u64,
        };
        check_claim(length.saturating_add(self.skip.unwrap_or(0)), stored, ratio)?;
        let skip = match self.skip {
            Some(skip) => skip,
            None if self.coding == Coding::Raw => stored - length,
            None => {
                refuse!("the samples are said to be the last bytes, which only raw ones can be")
            }
        };

        let mut raster = Raster::new(shape, layout, move |sink: Sink<'_>| {
            self.scan(&mut data, skip, shape, sink)
        });
        raster.dimensions = dimensions;
        Ok(raster)
    }

    fn scan(&self, data: &mut Data<'_>, skip: u64, shape: Shape, sink: Sink<'_>) -> Result<()> {
        let stored = data.at(self.start)?;
        let mut endian = self.endian;
        let mut stream: Box<dyn Read> = match self.coding {
            Coding::Raw => Box::new(stored),
            Coding::Gzip => Box::new(gzip::Members::new(stored)),
            Coding::Zlib => Box::new(ZlibDecoder::new(stored)),
            Coding::Text => {
                endian = Endian::NATIVE;
                Box::new(io::Cursor::new(parse_samples(
                    &io::read_to_string(stored)?,
                    self.depth,
                )?))
            }
        };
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
    let mut bytes = Vec::new();
    for word in text
        .split([' ', '\t', '\r', '\n', ','])
        .filter(|word| !word.is_empty())
    {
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

//! ITK's MetaImage.

use std::fmt;
use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};

use super::legend::{Sieve, Subject};
use super::payload::{self, Coding, Payload};
use super::placement::Placements;
use super::world::{World, length, or_one};
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::Data;
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::Depth::{self, *};
use crate::formats::pixels::depth::Endian;
use crate::formats::pixels::layout::Channels;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::Raster;

/// The field that ends a header, and its value where the samples follow.
pub const DATA_FILE: &str = "ElementDataFile";
pub const LOCAL: &str = "LOCAL";

/// A long has four bytes here on every machine.
const TYPES: [(&str, Depth); 12] = [
    ("MET_UCHAR", U8),
    ("MET_CHAR", I8),
    ("MET_USHORT", U16),
    ("MET_SHORT", I16),
    ("MET_UINT", U32),
    ("MET_INT", I32),
    ("MET_ULONG_LONG", U64),
    ("MET_LONG_LONG", I64),
    ("MET_FLOAT", F32),
    ("MET_DOUBLE", F64),
    ("MET_ULONG", U32),
    ("MET_LONG", I32),
];

/// The other names of some fields.
const SYNONYMS: [(&str, &str); 5] = [
    ("Position", "Offset"),
    ("Origin", "Offset"),
    ("Rotation", "TransformMatrix"),
    ("Orientation", "TransformMatrix"),
    ("ElementByteOrderMSB", "BinaryDataByteOrderMSB"),
];

/// How the names start of the fields that say how an image is stored or where it lies.
const OF_THE_FORMAT: [&str; 15] = [
    "AnatomicalOrientation",
    "BinaryData",
    "CenterOfRotation",
    "CompressedData",
    "DimSize",
    "DistanceUnits",
    "Element",
    "HeaderSize",
    "Modality",
    "NDims",
    "ObjectSubType",
    "ObjectType",
    "Offset",
    "TransformMatrix",
    "TransformType",
];

#[derive(Clone, Debug, Default)]
pub struct MetaHeader(Vec<(String, String)>);

/// Where the axes of an image point, in as many dimensions as it has.
struct Frame {
    offset: Vec<f64>,
    spacing: Vec<f64>,
    /// The direction of each axis in turn.
    matrix: Vec<f64>,
}

/// Whether `text` starts as a header does.
pub fn is_at(text: &str) -> bool {
    let has = |name| {
        text.lines().any(|line| {
            line.split_once('=')
                .is_some_and(|(key, _)| key.trim() == name)
        })
    };
    has("NDims") || (has("ObjectType") && has("DimSize"))
}

impl MetaHeader {
    /// The header, and the offset of what follows it.
    pub fn read(data: &mut Data<'_>) -> Result<(Self, u64)> {
        let (lines, end) =
            payload::header_lines(data, |line| line.trim_start().starts_with(DATA_FILE))?;
        let mut fields = Vec::new();
        for (name, value) in lines.iter().filter_map(|line| line.split_once('=')) {
            let synonym = SYNONYMS.iter().find(|(other, _)| *other == name.trim());
            fields.push((
                synonym.map_or(name.trim(), |(_, usual)| usual).to_owned(),
                value.trim().to_owned(),
            ));
        }
        Ok((Self(fields), end))
    }

    /// A header for an image of another format, with so many `axes`.
    pub fn new(axes: usize, world: World) -> Self {
        let step = |axis: usize| world.steps.get(axis).copied();
        let spacing: Vec<_> = (0..axes)
            .map(|axis| step(axis).map_or(1.0, length))
            .collect();
        let entry = |axis: usize, part: usize| match step(axis) {
            Some(step) => step.get(part).map_or(0.0, |part| part / spacing[axis]),
            None => f64::from(axis == part),
        };
        let mut header = Self::default();
        header.set_frame(&Frame {
            offset: (0..axes)
                .map(|axis| world.origin.get(axis).copied().unwrap_or(0.0))
                .collect(),
            matrix: (0..axes * axes)
                .map(|index| entry(index / axes, index % axes))
                .collect(),
            spacing,
        });
        header
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        let (_, value) = self.0.iter().find(|(own, _)| own == name)?;
        Some(value)
    }

    pub fn required(&self, name: &str) -> Result<&str> {
        self.get(name)
            .ok_or_else(|| Fault::damaged(format_args!("its header has no {name}")))
    }

    fn is_true(&self, name: &str) -> Option<bool> {
        Some(self.get(name)?.starts_with(['T', 't', '1']))
    }

    pub fn coding(&self) -> Coding {
        match (self.is_true("BinaryData"), self.is_true("CompressedData")) {
            (Some(false), _) => Coding::Text,
            (_, Some(true)) => Coding::Deflated,
            _ => Coding::Raw,
        }
    }

    fn numbers<T: std::str::FromStr>(&self, name: &str) -> Result<Vec<T>> {
        payload::numbers(name, self.get(name).unwrap_or_default())
    }

    /// Puts the field last.
    pub fn set(&mut self, name: &str, value: impl ToString) {
        self.0.retain(|(own, _)| own != name);
        self.0.push((name.to_owned(), value.to_string()));
    }

    /// Of the fields that users add, leaves those that `sieve` keeps.
    pub fn sift(&mut self, sieve: &mut Sieve) {
        self.0.retain(|(name, text)| match name.as_str() {
            "ElementMin" | "ElementMax" => sieve.keeps("the statistics", Subject::Pixels),
            _ if name.starts_with("ElementToIntensity") => {
                sieve.keeps_tag_of(name, Subject::Values)
            }
            _ if OF_THE_FORMAT.iter().any(|start| name.starts_with(start)) => true,
            _ => sieve.keeps_tag(name, text),
        });
    }

    /// Three or four bytes to a pixel are its colours.
    pub fn colours(&self) -> Option<Channels> {
        let count = *self.numbers("ElementNumberOfChannels").ok()?.first()?;
        payload::colours(count).filter(|_| self.get("ElementType") == Some("MET_UCHAR"))
    }

    /// The values of a pixel, which are its fastest axis if they are several and no colours.
    fn channels(&self) -> Result<Option<u64>> {
        Ok(self
            .numbers("ElementNumberOfChannels")?
            .first()
            .copied()
            .filter(|&count| count != 1 && self.colours().is_none()))
    }

    fn frame(&self, axes: usize) -> Result<Frame> {
        let field = |name, default: Vec<f64>| match self.numbers(name)? {
            numbers if numbers.is_empty() => Ok(default),
            numbers if numbers.len() >= default.len() => Ok(numbers[..default.len()].to_vec()),
            _ => Err(Fault::damaged(format_args!("{name} has too few numbers"))),
        };
        let spacing = field("ElementSpacing", field("ElementSize", vec![1.0; axes])?)?;
        Ok(Frame {
            offset: field("Offset", vec![0.0; axes])?,
            spacing: spacing.into_iter().map(or_one).collect(),
            matrix: field(
                "TransformMatrix",
                (0..axes * axes)
                    .map(|index| f64::from(index / axes == index % axes))
                    .collect(),
            )?,
        })
    }

    fn set_frame(&mut self, frame: &Frame) {
        self.set("TransformMatrix", payload::joined(&frame.matrix));
        self.set("Offset", payload::joined(&frame.offset));
        self.set("ElementSpacing", payload::joined(&frame.spacing));
    }

    /// Its place in the world, and the axes of the file that run through space.
    pub fn world(&self) -> Option<(World, Vec<usize>)> {
        let axes = self.numbers::<u64>("DimSize").ok()?.len();
        let frame = self.frame(axes).ok()?;
        let mut world = World::UNIT;
        for axis in 0..axes.min(3) {
            world.origin[axis] = frame.offset[axis];
            for part in 0..axes.min(3) {
                world.steps[axis][part] = frame.matrix[axis * axes + part] * frame.spacing[axis];
            }
        }
        let first = usize::from(self.channels().ok()?.is_some());
        Some((world.completed(), (first..first + axes.min(3)).collect()))
    }
}

impl fmt::Display for MetaHeader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, value) in &self.0 {
            writeln!(f, "{name} = {value}")?;
        }
        Ok(())
    }
}

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<(Raster<'a>, MetaHeader)> {
    /// As many as ITK has room for.
    const MOST_AXES: usize = 10;
    let (header, start) = MetaHeader::read(&mut data)?;
    header.required(DATA_FILE)?;
    let name = header.required("ElementType")?;
    let Some(&(_, depth)) = TYPES.iter().find(|(own, _)| *own == name) else {
        refuse!("the MetaImage type {name:.40} is not an integer or a float");
    };
    let sides: Vec<u64> = payload::numbers("DimSize", header.required("DimSize")?)?;
    if header.numbers::<usize>("NDims")? != [sides.len()] || sides.len() > MOST_AXES {
        return Err(Fault::damaged("NDims is not the number of its sides"));
    }
    header.frame(sides.len())?;

    let mut axes = Vec::from_iter(header.channels()?.map(|count| ('C', count)));
    axes.extend("XYZ".chars().chain(std::iter::repeat('T')).zip(sides));
    let skip = header
        .numbers::<i64>("HeaderSize")?
        .first()
        .map_or(Some(0), |&skip| skip.try_into().ok());
    let is_big = header.is_true("BinaryDataByteOrderMSB") == Some(true);
    let payload = Payload {
        // What is skipped is not compressed.
        start: start.saturating_add(skip.unwrap_or(0)),
        coding: header.coding(),
        skip: skip.map(|_| 0),
        depth,
        channels: header.colours().unwrap_or(Channels::Grey),
        endian: if is_big { Endian::Big } else { Endian::Little },
        axes,
    };
    Ok((payload.open(data, options)?, header))
}

/// A compressed file with every field of `input` that still applies.
pub fn write(
    picture: &Picture<'_>,
    input: &MetaHeader,
    placements: &Placements,
) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    for row in picture.rows(Endian::Little) {
        encoder.write_all(&row)?;
    }
    let samples = encoder.finish()?;

    let mut sides = payload::sides_of(picture);
    let mut along = placements.fastest_first(picture.stack.len());
    let channels = input.channels()?.map(|_| {
        along.remove(0);
        sides.remove(0)
    });
    let mut frame = input.frame(sides.len())?;
    for (axis, placement) in along.into_iter().enumerate() {
        let shift = placement.centred().start * frame.spacing[axis];
        for (offset, direction) in frame
            .offset
            .iter_mut()
            .zip(&frame.matrix[axis * sides.len()..])
        {
            *offset += shift * direction;
        }
        frame.spacing[axis] *= placement.step;
    }

    // The number of axes must come before the fields that have a value for each.
    let mut header = MetaHeader::default();
    header.set("ObjectType", "Image");
    header.set("NDims", sides.len());
    let replaced = ["ObjectType", "NDims", "HeaderSize", "ElementSize"];
    header.0.extend(
        input
            .0
            .iter()
            .filter(|(name, _)| !replaced.contains(&name.as_str()))
            .cloned(),
    );
    header.set("BinaryData", "True");
    header.set("BinaryDataByteOrderMSB", "False");
    header.set("CompressedData", "True");
    header.set("CompressedDataSize", samples.len());
    header.set_frame(&frame);
    header.set("DimSize", payload::joined(&sides));
    header.set(
        "ElementNumberOfChannels",
        channels.unwrap_or(picture.layout.channels as usize),
    );
    let name = TYPES
        .iter()
        .find(|&&(_, depth)| depth == picture.layout.depth)
        .map(|(name, _)| *name);
    header.set("ElementType", name.unwrap_or_default());
    header.set(DATA_FILE, LOCAL);
    Ok([header.to_string().into_bytes(), samples].concat())
}

//! NumPy arrays of plain numbers.
//!
//! The last two axes are rows and columns, and any before them are slices. A short last axis after
//! two longer ones is channels instead.

use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::{Data, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::{Raster, Sink};
use crate::formats::pixels::shape::Shape;
use crate::formats::pixels::support::Support;

pub const SUPPORT: Support = Support {
    depths: &Depth::ALL,
    channels: &[Channels::Grey, Channels::Rgb, Channels::Rgba],
    ..Support::GREY
};

/// The axes besides rows and columns.
#[derive(Clone, Debug)]
pub struct Axes {
    leading: Vec<u64>,
    channel: bool,
}

impl Axes {
    pub fn of(shape: Shape) -> Self {
        Self {
            leading: if shape.slices > 1 {
                vec![shape.slices as u64]
            } else {
                Vec::new()
            },
            channel: false,
        }
    }
}

struct Header {
    layout: Layout,
    big_endian: bool,
    fortran: bool,
    sides: Vec<u64>,
    /// Where the samples start.
    end: u64,
}

impl Header {
    /// The header is a Python dictionary of three keys, such as
    /// `{'descr': '<u2', 'fortran_order': False, 'shape': (3, 4), }`.
    fn parse(head: &[u8]) -> Result<Self> {
        let (start, length) = match *head.get(6..12).ok_or(Fault::Truncated)? {
            [1, _, a, b, ..] => (10, usize::from(u16::from_le_bytes([a, b]))),
            [2 | 3, _, a, b, c, d] => (12, u32::from_le_bytes([a, b, c, d]) as usize),
            _ => return Err(Fault::damaged("the version is unknown")),
        };
        let text = String::from_utf8_lossy(head[start..].get(..length).ok_or(Fault::Truncated)?);
        let text = text.replace('"', "'").replace(char::is_whitespace, "");
        let field =
            |opening: &str, closing: char| Some(text.split_once(opening)?.1.split_once(closing)?.0);
        let malformed = || Fault::damaged("the header is malformed");

        let code = field("'descr':'", '\'').unwrap_or("a record");
        let mut letters = code.trim_start_matches(['<', '>', '|', '=']).chars();
        let layout = match (letters.next(), letters.as_str().parse()) {
            (Some('b'), Ok(1)) => Some(Layout::grey(1)),
            (Some(kind), Ok(size)) => {
                Depth::of(kind, size).map(|depth| Layout::new(depth, Channels::Grey))
            }
            _ => None,
        };
        let Some(layout) = layout else {
            refuse!("the array's type is {code}, not bool, an integer or a float")
        };
        let fortran = text.contains("'fortran_order':True");
        if !fortran && !text.contains("'fortran_order':False") {
            return Err(malformed());
        }
        let sides = field("'shape':(", ')')
            .ok_or_else(malformed)?
            .split_terminator(',');
        // Python 2 marked long integers.
        let sides = sides
            .map(|side| side.trim_end_matches('L').parse().map_err(|_| malformed()))
            .collect::<Result<_>>()?;
        Ok(Self {
            layout,
            big_endian: code.starts_with('>'),
            fortran,
            sides,
            end: (start + length) as u64,
        })
    }
}

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<(Raster<'a>, Axes)> {
    let Header {
        mut layout,
        big_endian,
        fortran,
        sides,
        end,
    } = Header::parse(&data.head(1 << 16)?)?;
    let is_bool = layout.bits() == 1;
    let (leading, height, width, channels) = match sides[..] {
        [ref leading @ .., height, width, 1] if height > 1 || width > 1 => {
            (leading, height, width, Some(1))
        }
        [ref leading @ .., height, width, count @ 2..=4] if height > 4 && width > 4 => {
            match count {
                3 if !is_bool => (leading, height, width, Some(3)),
                4 if !is_bool && layout.depth == Depth::U8 => (leading, height, width, Some(4)),
                _ => refuse!(
                    "the last axis of the shape {sides:?} is neither columns nor colours; move it to the front"
                ),
            }
        }
        [ref leading @ .., height, width] => (leading, height, width, None),
        _ => refuse!("the array's shape is {sides:?}, but a mask has two axes or more"),
    };
    let slices = leading
        .iter()
        .fold(1, |product: u64, &side| product.saturating_mul(side));
    let shape = Shape::checked(width, height, slices, options)?;
    layout.channels = channels.and_then(Channels::of).unwrap_or(Channels::Grey);
    let axes = Axes {
        leading: leading.to_vec(),
        channel: channels.is_some(),
    };
    let depth = layout.depth;
    let stride = shape.width * layout.size();
    check_claim(
        stride as u64 * shape.rows() as u64,
        data.len.saturating_sub(end),
        1,
    )?;

    if fortran {
        let mut stored = vec![0; stride * shape.rows()];
        let stream = data.at(end)?;
        stream.read_exact(&mut stored)?;
        depth.reorder(&mut stored, big_endian);
        return Ok((
            Raster::buffered(shape, layout, transpose(&stored, &sides, depth.size())),
            axes,
        ));
    }
    let rows = move |sink: Sink<'_>| {
        let stream = data.at(end)?;
        let mut row = vec![0; stride];
        (0..shape.rows()).try_for_each(|_| {
            stream.read_exact(&mut row)?;
            depth.reorder(&mut row, big_endian);
            sink(&row)
        })
    };
    Ok((Raster::new(shape, layout, rows), axes))
}

/// Reorders samples of `size` bytes so that the last axis varies fastest, not the first.
fn transpose(stored: &[u8], sides: &[u64], size: usize) -> Vec<u8> {
    let mut offsets = vec![0];
    let mut step = size;
    let (outer, inner) = sides.split_at(sides.len() - 1);
    for &side in outer {
        offsets = offsets
            .iter()
            .flat_map(|offset| (0..side as usize).map(move |i| offset + i * step))
            .collect();
        step *= side as usize;
    }
    let mut ordered = Vec::with_capacity(stored.len());
    for offset in offsets {
        for i in 0..inner[0] as usize {
            ordered.extend_from_slice(&stored[offset + i * step..][..size]);
        }
    }
    ordered
}

pub fn write(picture: &Picture<'_>, axes: &Axes) -> Vec<u8> {
    let layout = &picture.layout;
    let code = match layout.depth.size() {
        _ if layout.bits() == 1 => "|b1".to_owned(),
        size => format!(
            "{}{}{size}",
            if size == 1 { '|' } else { '<' },
            layout.depth.kind()
        ),
    };
    let channels =
        (axes.channel || layout.channels != Channels::Grey).then_some(layout.channels as u64);
    let sides = axes
        .leading
        .iter()
        .copied()
        .chain([picture.shape.height as u64, picture.shape.width as u64]);
    let sides = sides
        .chain(channels)
        .map(|side| side.to_string())
        .collect::<Vec<_>>()
        .join(", ");
    let fields = format!("{{'descr': '{code}', 'fortran_order': False, 'shape': ({sides}), }}");
    // The samples start at a multiple of 64 bytes.
    let padded = (fields.len() + 11).next_multiple_of(64) - 11;
    let mut bytes = b"\x93NUMPY\x01\x00".to_vec();
    bytes.extend((padded as u16 + 1).to_le_bytes());
    bytes.extend(format!("{fields:padded$}\n").bytes());
    for row in picture.rows(false) {
        bytes.extend(row);
    }
    bytes
}

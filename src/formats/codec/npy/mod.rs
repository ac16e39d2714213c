//! NumPy arrays of plain numbers.
//!
//! The last two axes are rows and columns, and any before them are slices. A short last axis after
//! two longer ones is channels instead.

mod header;

use self::header::NpyHeader;
use crate::formats::error::{Result, refuse};
use crate::formats::file::data::{Data, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::{Depth, Endian};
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
    /// The sides of those before the rows.
    leading: Vec<u64>,
    /// Whether one for channels follows the columns.
    has_channels: bool,
}

impl Axes {
    /// The fewest axes that hold `shape`.
    pub fn of(shape: Shape) -> Self {
        let leading = if shape.slices > 1 {
            vec![shape.slices as u64]
        } else {
            Vec::new()
        };
        Self {
            leading,
            has_channels: false,
        }
    }
}

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<(Raster<'a>, Axes)> {
    let header = NpyHeader::parse(&data.head(NpyHeader::LONGEST)?)?;
    let NpyHeader {
        mut layout,
        endian,
        fortran,
        sides,
        end,
    } = header;

    let channels = last_axis_as_channels(&sides, &layout)?;
    let spatial = &sides[..sides.len() - usize::from(channels.is_some())];
    let [ref leading @ .., height, width] = *spatial else {
        refuse!("the array's shape is {sides:?}, but a mask has two axes or more")
    };
    let slices = leading.iter().copied().fold(1, u64::saturating_mul);
    let shape = Shape::checked(width, height, slices, options)?;
    let axes = Axes {
        leading: leading.to_vec(),
        has_channels: channels.is_some(),
    };
    layout.channels = channels.unwrap_or(Channels::Grey);

    let depth = layout.depth;
    let stride = shape.width * layout.size();
    let claimed = stride as u64 * shape.rows() as u64;
    check_claim(claimed, data.len.saturating_sub(end), 1)?;

    if fortran {
        // Each row is spread over the whole file, so all of it is read at once.
        let mut stored = vec![0; stride * shape.rows()];
        data.at(end)?.read_exact(&mut stored)?;
        depth.reorder(&mut stored, endian);
        let rows = transpose(&stored, &sides, depth.size());
        return Ok((Raster::buffered(shape, layout, rows), axes));
    }

    let rows = move |sink: Sink<'_>| {
        let stream = data.at(end)?;
        let mut row = vec![0; stride];
        for _ in 0..shape.rows() {
            stream.read_exact(&mut row)?;
            depth.reorder(&mut row, endian);
            sink(&row)?;
        }
        Ok(())
    };
    Ok((Raster::new(shape, layout, rows), axes))
}

/// The channels that the last axis holds, or nothing if it holds columns.
fn last_axis_as_channels(sides: &[u64], sample: &Layout) -> Result<Option<Channels>> {
    let is_bool = sample.bits() == 1;
    match *sides {
        [.., height, width, 1] if height > 1 || width > 1 => Ok(Some(Channels::Grey)),
        [.., height, width, count @ 2..=4] if height > 4 && width > 4 => match count {
            3 if !is_bool => Ok(Some(Channels::Rgb)),
            4 if !is_bool && sample.depth == Depth::U8 => Ok(Some(Channels::Rgba)),
            _ => refuse!(
                "the last axis of the shape {sides:?} is neither columns nor colours; \
                 move it to the front"
            ),
        },
        _ => Ok(None),
    }
}

/// Reorders samples of `size` bytes so that the last axis varies fastest, not the first.
fn transpose(stored: &[u8], sides: &[u64], size: usize) -> Vec<u8> {
    // Where each line along the last axis starts, in the order wanted. Each axis multiplies them.
    let mut starts = vec![0];
    let mut step = size;
    let (outer, last) = sides.split_at(sides.len() - 1);
    for &side in outer {
        starts = starts
            .iter()
            .flat_map(|start| (0..side as usize).map(move |i| start + i * step))
            .collect();
        step *= side as usize;
    }

    let mut ordered = Vec::with_capacity(stored.len());
    for start in starts {
        for i in 0..last[0] as usize {
            ordered.extend_from_slice(&stored[start + i * step..][..size]);
        }
    }
    ordered
}

pub fn write(picture: &Picture<'_>, axes: &Axes) -> Vec<u8> {
    let layout = &picture.layout;
    let mut sides = axes.leading.clone();
    sides.push(picture.shape.height as u64);
    sides.push(picture.shape.width as u64);
    if axes.has_channels || layout.channels != Channels::Grey {
        sides.push(layout.channels as u64);
    }

    let mut bytes = header::write(layout, &sides);
    for row in picture.rows(Endian::Little) {
        bytes.extend(row);
    }
    bytes
}

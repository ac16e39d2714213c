//! NumPy arrays of plain numbers.
//!
//! The last two axes are rows and columns, and any before them are slices. A short last axis after
//! two longer ones is channels instead.

pub mod archive;
mod header;

use self::header::NpyHeader;
use crate::base::memory;
use crate::formats::axes::Role;
use crate::formats::error::{Result, refuse};
use crate::formats::file::data::{Data, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::{Depth, Endian};
use crate::formats::pixels::dimensions::{Dimension, Dimensions};
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::planes;
use crate::formats::pixels::raster::{Raster, Sink};
use crate::formats::pixels::shape::Shape;
use crate::formats::pixels::support::Support;
use crate::formats::pixels::transpose::transpose;

pub const SUPPORT: Support = Support {
    depths: &Depth::ALL,
    channels: &[Channels::Grey, Channels::Rgb, Channels::Rgba],
    ..Support::GREY
};

/// What a smaller array takes from its input.
#[derive(Clone, Debug)]
pub struct NpyArray {
    /// Whether an axis for channels follows the columns, even if there is only one.
    pub has_channel_axis: bool,
    /// Its name in an `.npz` file.
    pub member: String,
}

impl Default for NpyArray {
    fn default() -> Self {
        Self {
            has_channel_axis: false,
            member: archive::DEFAULT_MEMBER.to_owned(),
        }
    }
}

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<(Raster<'a>, NpyArray)> {
    let header = NpyHeader::parse(&data.head(NpyHeader::LONGEST)?)?;
    let sides = header.sides.clone();
    let channels = last_axis_as_channels(&sides, options)?;
    let spatial = &sides[..sides.len() - usize::from(channels.is_some())];
    let [ref stack @ .., height, width] = *spatial else {
        refuse!("the array's shape is {sides:?}, but a mask has two axes or more")
    };
    let slices = stack.iter().copied().fold(1, u64::saturating_mul);
    let shape = Shape::checked(width, height, slices, options)?;
    let layout = Layout {
        channels: channels.unwrap_or(Channels::Grey),
        ..header.layout.clone()
    };

    let mut raster = read_samples(data, &header, shape, layout)?;
    let stack = stack.iter().map(|&side| side as usize).collect();
    raster.dimensions = Dimensions::in_stored_order(stack, &raster.layout);
    if channels == Some(Channels::Grey) {
        raster.dimensions.order.push(Dimension::Channel);
    }
    // Nobody keeps colour with alpha in another type than bytes.
    let is_odd_colour = channels == Some(Channels::Rgba) && raster.layout.depth != Depth::U8;
    if is_odd_colour && options.axes.is_none() && !planes::are_masks(&mut raster, options)? {
        return refuse_last_axis(&sides);
    }
    Ok((
        raster,
        NpyArray {
            has_channel_axis: channels.is_some(),
            ..NpyArray::default()
        },
    ))
}

fn read_samples<'a>(
    mut data: Data<'a>,
    header: &NpyHeader,
    shape: Shape,
    layout: Layout,
) -> Result<Raster<'a>> {
    let NpyHeader { endian, end, .. } = *header;
    let depth = layout.depth;
    let is_boolean = layout.is_boolean();
    let normalise = move |samples: &mut [u8]| {
        depth.reorder(samples, endian);
        // Any byte but 0 is true, and Pillow's is 255.
        if is_boolean {
            for sample in samples {
                *sample = u8::from(*sample != 0);
            }
        }
    };
    let stride = shape.width * layout.size();
    check_claim(
        stride as u64 * shape.rows() as u64,
        data.len.saturating_sub(end),
        1,
    )?;

    if header.fortran {
        // Each row is spread over the whole file, so all of it is read at once, and then held a
        // second time in the other order.
        let mut stored = memory::zeros(stride * shape.rows())?;
        memory::check(stored.len() as u64)?;
        data.at(end)?.read_exact(&mut stored)?;
        normalise(&mut stored);
        let sides: Vec<_> = header
            .sides
            .iter()
            .rev()
            .map(|&side| side as usize)
            .collect();
        let reversed: Vec<_> = (0..sides.len()).rev().collect();
        return Ok(Raster::buffered(
            shape,
            layout,
            transpose(&stored, &sides, &reversed, depth.size()),
        ));
    }
    Ok(Raster::new(shape, layout, move |sink: Sink<'_>| {
        let stream = data.at(end)?;
        let mut row = memory::zeros(stride)?;
        for _ in 0..shape.rows() {
            stream.read_exact(&mut row)?;
            normalise(&mut row);
            sink(&row)?;
        }
        Ok(())
    }))
}

/// The channels that the last axis holds, or nothing if it is taken for columns.
fn last_axis_as_channels(sides: &[u64], options: &ReadOptions) -> Result<Option<Channels>> {
    let &[.., height, width, last] = sides else {
        return Ok(None);
    };
    let channels = usize::try_from(last).ok().and_then(Channels::of);
    if let Some(axes) = &options.axes {
        // As channels, even an axis of a few slices keeps the rows and columns in their places.
        let roles = axes.roles();
        let follows_plane = matches!(roles.last(), Some(Role::Colour | Role::Slice));
        return Ok(channels.filter(|_| follows_plane && roles.len() == sides.len()));
    }
    match channels {
        // A volume needs all three axes for space.
        _ if options.volume && sides.len() == 3 => Ok(None),
        Some(Channels::Grey) if height > 1 || width > 1 => Ok(channels),
        Some(Channels::GreyAlpha) if height > 4 && width > 4 => refuse_last_axis(sides),
        Some(Channels::Rgb | Channels::Rgba) if height > 4 && width > 4 => Ok(channels),
        _ => Ok(None),
    }
}

fn refuse_last_axis<T>(sides: &[u64]) -> Result<T> {
    let stack = "n".repeat(sides.len() - 3);
    refuse!(
        "the last axis of the shape {sides:?} is neither columns nor colours; \
         if it counts masks, give --axes {stack}yxn"
    )
}

pub fn write(picture: &Picture<'_>, array: &NpyArray) -> Vec<u8> {
    let layout = &picture.layout;
    let mut sides = picture.stack.clone();
    sides.extend([picture.shape.height, picture.shape.width]);
    if array.has_channel_axis || layout.channels != Channels::Grey {
        sides.push(layout.channels as usize);
    }
    let mut bytes = header::write(layout, &sides);
    for row in picture.rows(Endian::Little) {
        bytes.extend(row);
    }
    bytes
}

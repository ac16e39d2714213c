//! Opening an image as slices of rows and columns, whatever axes its file has.

use image::metadata::Orientation;

use super::axes::Role;
use super::codec::metadata::Metadata;
use super::codec::world::World;
use super::codec::{self};
use super::error::{Result, refuse};
use super::file::data::Data;
use super::format::Format;
use super::options::ReadOptions;
use super::pixels::arrangement::Arrangement;
use super::pixels::dimensions::{Dimension, Samples};
use super::pixels::planes;
use super::pixels::raster::{Gaps, Raster};
use super::sidecar::Sidecars;

/// Images of at most this many pixels on a side are unlikely to be masks.
const NARROW: usize = 8;
/// So is a side that is this many times shorter than the other and than the number of slices.
const LOPSIDED: usize = 4;

/// How an image was stored, which an output of its format follows.
#[derive(Clone, Debug)]
pub struct Storage {
    pub format: Format,
    pub metadata: Metadata,
    pub samples: Samples,
    pub has_palette: bool,
    /// Whether it stores white as zero.
    pub is_inverted: bool,
    pub arrangement: Arrangement,
    pub sidecars: Sidecars,
    /// The letters of `--axes` that would read it as it probably is meant, if it was not so read.
    pub likelier_axes: Option<String>,
}

impl Storage {
    /// Advice on `--axes`, if the file seems to have been read along the wrong ones.
    pub fn axes_hint(&self) -> Option<String> {
        let letters = self.likelier_axes.as_ref()?;
        Some(format!(
            "the slices are narrow and many; if they lie along another axis, give --axes {letters}"
        ))
    }

    /// The size of a pixel along x, y and z, as far as the file says.
    pub fn spacing(&self) -> [Option<f64>; 3] {
        let stack = self.arrangement.stack().len();
        self.arrangement.spatial().map(|dimension| {
            let of_sidecars = self.sidecars.spacing(dimension?);
            of_sidecars.or(self.metadata.spacing(dimension?, stack))
        })
    }

    /// Where a microscope's TIFF has its first pixel along x, y and z, as far as that is a length.
    pub fn position(&self) -> [Option<f64>; 3] {
        let along = |dimension| self.metadata.position(dimension);
        self.arrangement
            .spatial()
            .map(|dimension| dimension.map_or(Some(0.0), along))
    }

    /// Where the masks' x, y and z lie in three dimensions, if they are the file's axes of space.
    pub fn world(&self) -> Option<World> {
        let stack = self.arrangement.stack().len();
        if let Some(unit) = self.metadata.millimetres() {
            let spacing = |dimension: Option<_>| self.metadata.spacing(dimension?, stack);
            let lengths = self.arrangement.spatial().map(spacing);
            let world = World {
                origin: self.position().map(Option::unwrap_or_default),
                ..World::spaced(lengths.map(|length| length.unwrap_or(1.0)))
            };
            return Some(world.scaled(unit));
        }
        let (world, axes) = self.metadata.world()?;
        let place = |dimension: Dimension| {
            axes.iter()
                .position(|&axis| Some(axis) == dimension.among_fastest_first(stack))
        };
        let [x, y, _] = self
            .arrangement
            .spatial()
            .map(|dimension| place(dimension?));
        let order = [x?, y?, 3 - x? - y?];
        Some(World {
            steps: order.map(|axis| world.steps[axis]),
            ..world
        })
    }

    pub fn has_coordinates(&self) -> bool {
        self.metadata.has_coordinates() || self.sidecars.have_coordinates()
    }
}

/// Opens `data`, and hands its masks' pixels to `read`.
pub fn open<T>(
    format: Format,
    mut data: Data<'_>,
    mut sidecars: Sidecars,
    options: &ReadOptions,
    read: impl FnOnce(Raster<'_>, &Arrangement) -> Result<T>,
) -> Result<(T, Storage)> {
    let mut samples = Samples::AsTagged;
    let (mut raster, mut metadata) = codec::open(format, data.borrow(), samples, options)?;
    raster.no_data = sidecars.no_data().or(raster.no_data);
    let has_planes = match &options.axes {
        Some(axes) => raster.layout.channels as usize > 1 && !axes.roles().contains(&Role::Colour),
        // Where 1 is full brightness, zeros and ones do draw a picture.
        None if format == Format::Pnm && raster.layout.is_boolean() => false,
        None => !options.names_colour() && planes::are_masks(&mut raster, options)?,
    };
    // A TIFF can have more samples than colours, and gives them all only when it is asked again.
    if has_planes && format == Format::Tiff {
        samples = Samples::Separate;
        drop(raster);
        (raster, metadata) = codec::open(format, data.borrow(), samples, options)?;
        raster.no_data = sidecars.no_data().or(raster.no_data);
    }

    if metadata.has_transform() {
        sidecars.forget_world();
    }
    raster.is_georeferenced =
        sidecars.have_coordinates() || (format == Format::Tiff && metadata.has_coordinates());
    if raster.is_georeferenced {
        // Coordinates refer to the rows as stored, so GIS programs do not turn such a file.
        raster.orientation = Orientation::NoTransforms;
    }
    metadata.turn(raster.orientation);
    if raster.gaps.as_ref().is_none_or(|gaps| !gaps.are_declared) {
        add_external_mask(&mut raster, &sidecars, options)?;
    }

    let mut arrangement = match &options.axes {
        Some(axes) => Arrangement::named(&raster, axes)?,
        None if has_planes && format != Format::Tiff => Arrangement::channels_as_slices(&raster),
        None => Arrangement::as_stored(&raster),
    };
    let is_guessed =
        options.axes.is_none() && !has_planes && arrangement.keeps_plane() && !options.volume;
    let likelier_axes = if is_guessed {
        likelier_axes(&raster, format)
    } else {
        None
    };

    if options.axes.is_some() && !options.volume {
        arrangement.guess_depth();
    }
    let has_palette = raster.layout.palette.is_some();
    let is_inverted = raster.inverted_white.is_some();
    let result = read(arrangement.apply(raster, options)?, &arrangement)?;
    Ok((
        result,
        Storage {
            format,
            metadata,
            samples,
            has_palette,
            is_inverted,
            arrangement,
            sidecars,
            likelier_axes,
        },
    ))
}

/// Takes the validity mask from a `.msk` file, if there is one.
fn add_external_mask(
    raster: &mut Raster<'_>,
    sidecars: &Sidecars,
    options: &ReadOptions,
) -> Result<()> {
    let Some(path) = &sidecars.mask else {
        return Ok(());
    };
    let read = || {
        let (mut validity, _) =
            codec::open(Format::Tiff, Data::open(path)?, Samples::Separate, options)?;
        let [masks] = validity.classify(|pixel| Ok([pixel.is_black()]))?;
        Ok::<_, super::error::Fault>(masks)
    };
    let mut masks = match read() {
        Ok(masks) => masks,
        Err(fault) => refuse!("its validity mask {}", fault.at(path)),
    };
    let shape = raster.shape;
    if masks.len() == 1 {
        masks = vec![masks.remove(0); shape.slices];
    }
    if masks.len() != shape.slices
        || masks[0].width() != shape.width
        || masks[0].height() != shape.height
    {
        refuse!("its validity mask {} has another size", path.display());
    }
    raster.gaps = Some(Gaps {
        masks,
        are_declared: true,
    });
    Ok(())
}

/// Letters that take the shorter side of the images for the slices, if that looks more like masks.
fn likelier_axes(raster: &Raster<'_>, format: Format) -> Option<String> {
    let dimensions = &raster.dimensions;
    let longest = (0..dimensions.stack.len()).max_by_key(|&index| dimensions.stack[index])?;
    let shape = raster.shape;
    let (short, long) = if shape.width <= shape.height {
        (Dimension::Column, Dimension::Row)
    } else {
        (Dimension::Row, Dimension::Column)
    };
    let side = shape.width.min(shape.height);
    let others = shape.width.max(shape.height).min(dimensions.stack[longest]);
    let is_suspect = (side <= NARROW && side < others) || side * LOPSIDED <= others;
    if !is_suspect {
        return None;
    }

    let mut plane = if format == Format::Nifti { "xy" } else { "yx" }.chars();
    let letter = |&axis: &Dimension| match axis {
        Dimension::Channel => Some('c'),
        _ if axis != short && (axis == long || axis == Dimension::Stack(longest)) => plane.next(),
        _ => Some('n'),
    };
    dimensions.order.iter().map(letter).collect()
}

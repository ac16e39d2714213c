//! From the axes that a codec gives to slices of rows and columns, and back.
//!
//! A codec gives a stack of images, each of rows, columns and channels. Where the masks lie along
//! other axes, all the samples are read and put in another order.

use super::dimensions::{Dimension, Dimensions};
use super::layout::{Channels, Layout};
use super::orientation::is_upright;
use super::picture::Picture;
use super::raster::{Gaps, Raster};
use super::shape::Shape;
use super::stacking::Stacking;
use super::transpose::transpose;
use crate::base::memory;
use crate::formats::axes::{Axes, Role};
use crate::formats::error::{Result, refuse};
use crate::formats::options::ReadOptions;
use crate::image::mask::Mask;

/// The role and the side of each of a raster's axes: those of its stack, its rows, its columns and
/// its channels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arrangement {
    roles: Vec<Role>,
    sides: Vec<usize>,
    /// The place of the axis that is z in a volume, if there is one. It counts slices.
    depth: Option<usize>,
}

/// A picture's samples in the order of the file that it is a copy of.
pub struct Restored {
    pub shape: Shape,
    pub layout: Layout,
    pub stack: Vec<usize>,
    pub bytes: Vec<u8>,
    pub hidden: Option<Vec<Mask>>,
}

impl Arrangement {
    /// Each axis is what the file calls it, or else what the codec takes it for.
    pub fn as_stored(raster: &Raster<'_>) -> Self {
        let mut arrangement = Self::of_codec(raster);
        let Dimensions { order, letters, .. } = &raster.dimensions;
        let named: Vec<_> = order
            .iter()
            .map(|&axis| arrangement.place_of(axis))
            .zip(letters)
            .collect();
        let find = |wanted: char| {
            named
                .iter()
                .find(|(_, letter)| **letter == wanted)
                .map(|&(place, _)| place)
        };
        let channel = arrangement.place_of(Dimension::Channel);
        if let (Some(x), Some(y)) = (find('X'), find('Y'))
            && x.max(y) < channel
        {
            arrangement.roles[..channel].fill(Role::Slice);
            arrangement.roles[x] = Role::X;
            arrangement.roles[y] = Role::Y;
        }
        // Failing a name, z is the fastest axis that is not known to be something else.
        let is_free = |place: &usize| {
            !named
                .iter()
                .any(|(own, letter)| own == place && "TC".contains(**letter))
        };
        let free = arrangement
            .places(Role::Slice)
            .filter(|&place| arrangement.sides[place] > 1)
            .filter(is_free);
        arrangement.depth = find('Z')
            .filter(|&place| arrangement.roles[place] == Role::Slice)
            .or(free.last());
        arrangement
    }

    fn of_codec(raster: &Raster<'_>) -> Self {
        let mut sides = raster.dimensions.stack.clone();
        let mut roles = vec![Role::Slice; sides.len()];
        sides.extend([
            raster.shape.height,
            raster.shape.width,
            raster.layout.channels as usize,
        ]);
        roles.extend([Role::Y, Role::X, Role::Colour]);
        Self {
            roles,
            sides,
            depth: None,
        }
    }

    /// Each channel is a mask of its own.
    pub fn channels_as_slices(raster: &Raster<'_>) -> Self {
        let mut arrangement = Self::as_stored(raster);
        let channel = arrangement.place_of(Dimension::Channel);
        arrangement.roles[channel] = Role::Slice;
        arrangement
    }

    /// As the user names the axes. Those of one element may be left unnamed.
    pub fn named(raster: &Raster<'_>, axes: &Axes) -> Result<Self> {
        let mut arrangement = Self::of_codec(raster);
        let roles = axes.roles();
        let order = &raster.dimensions.order;
        let mut places: Vec<_> = order
            .iter()
            .map(|&axis| arrangement.place_of(axis))
            .collect();
        let shape: Vec<_> = places
            .iter()
            .map(|&place| arrangement.sides[place])
            .collect();
        if places.len() > roles.len() {
            places.retain(|&place| arrangement.sides[place] > 1);
        }
        if places.len() != roles.len() {
            refuse!(
                "--axes {axes} names {} axes, but the shape is {shape:?}",
                roles.len()
            );
        }

        // An unnamed axis has one element, so it can as well count slices.
        let channel = arrangement.place_of(Dimension::Channel);
        arrangement.roles[..channel].fill(Role::Slice);
        if roles.contains(&Role::Colour) {
            arrangement.roles[channel] = Role::Slice;
        }
        arrangement.depth = axes.z().map(|index| places[index]);
        for (place, role) in places.into_iter().zip(roles) {
            arrangement.roles[place] = role;
        }
        Ok(arrangement)
    }

    fn place_of(&self, dimension: Dimension) -> usize {
        let stack = self.sides.len() - 3;
        match dimension {
            Dimension::Stack(index) => index,
            Dimension::Row => stack,
            Dimension::Column => stack + 1,
            Dimension::Channel => stack + 2,
        }
    }

    pub fn role_of(&self, dimension: Dimension) -> Role {
        self.roles[self.place_of(dimension)]
    }

    /// The axes of the codec that are x, y and z.
    pub fn spatial(&self) -> [Option<Dimension>; 3] {
        let stack = self.place_of(Dimension::Row);
        let dimension = |place: usize| match place.checked_sub(stack) {
            None => Dimension::Stack(place),
            Some(0) => Dimension::Row,
            Some(1) => Dimension::Column,
            Some(_) => Dimension::Channel,
        };
        [
            self.places(Role::X).next(),
            self.places(Role::Y).next(),
            self.depth,
        ]
        .map(|place| place.map(dimension))
    }

    /// Which slices make up each volume.
    pub fn stacking(&self) -> Result<Stacking> {
        let Some(depth) = self.depth else {
            if self.side(Role::Slice) > 1 {
                refuse!(
                    "none of its axes is z, so its slices are no volume; say which is with \
                     --axes, as in zyx"
                );
            }
            return Ok(Stacking::FLAT);
        };
        let faster = self.places(Role::Slice).filter(|&place| place > depth);
        Ok(Stacking {
            depth: self.sides[depth],
            stride: faster.map(|place| self.sides[place]).product(),
        })
    }

    /// Takes a lone axis of slices for z, if none was named so.
    pub fn guess_depth(&mut self) {
        if let [only] = Vec::from_iter(
            self.places(Role::Slice)
                .filter(|&place| self.sides[place] > 1),
        )[..]
        {
            self.depth.get_or_insert(only);
        }
    }

    /// The same with so many slices along z.
    pub fn with_depth(&self, slices: usize) -> Self {
        let mut shallower = self.clone();
        if let Some(depth) = self.depth {
            shallower.sides[depth] = slices;
        }
        shallower
    }

    /// The sides of the axes that count volumes, slowest first.
    pub fn volume_sides(&self) -> Vec<usize> {
        self.with_depth(1).slice_sides()
    }

    /// The roles of the axes of the codec's stack.
    fn stack_roles(&self) -> &[Role] {
        &self.roles[..self.place_of(Dimension::Row)]
    }

    /// Whether the masks have the codec's rows and columns.
    pub fn keeps_plane(&self) -> bool {
        self.role_of(Dimension::Row) == Role::Y && self.role_of(Dimension::Column) == Role::X
    }

    /// The codec's channels, if they are not the colours of the masks.
    pub fn foreign_channels(&self) -> Option<Channels> {
        let channel = self.place_of(Dimension::Channel);
        let is_foreign = self.roles[channel] != Role::Colour && self.sides[channel] > 1;
        Channels::of(self.sides[channel]).filter(|_| is_foreign)
    }

    /// Whether the samples need no other order.
    pub fn is_as_stored(&self) -> bool {
        let mut stack = self.stack_roles().iter().zip(&self.sides);
        self.keeps_plane()
            && self.foreign_channels().is_none()
            && stack.all(|(&role, &side)| role == Role::Slice || side == 1)
    }

    fn places(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.roles.len()).filter(move |&place| self.roles[place] == role)
    }

    /// All the elements along the axes that have `role`.
    fn side(&self, role: Role) -> usize {
        self.places(role).map(|place| self.sides[place]).product()
    }

    /// The sides of the axes that count the masks, slowest first.
    pub fn slice_sides(&self) -> Vec<usize> {
        let sides = self.places(Role::Slice).map(|place| self.sides[place]);
        sides.filter(|&side| side > 1).collect()
    }

    /// The places of the axes in the order that masks have them.
    fn mask_order(&self) -> Vec<usize> {
        let roles = [Role::Slice, Role::Y, Role::X, Role::Colour];
        roles
            .into_iter()
            .flat_map(|role| self.places(role))
            .collect()
    }

    /// The raster whose slices, rows and columns are those of the masks.
    pub fn apply<'a>(&self, mut raster: Raster<'a>, options: &ReadOptions) -> Result<Raster<'a>> {
        if self.is_as_stored() {
            return Ok(raster);
        }
        if !self.keeps_plane() && !is_upright(raster.orientation) {
            refuse!("the file asks to be turned, so its x and y cannot be named otherwise");
        }
        let [width, height, slices] =
            [Role::X, Role::Y, Role::Slice].map(|role| self.side(role) as u64);
        let shape = Shape::checked(width, height, slices, options)?;
        let layout = self.layout_of_masks(&raster.layout)?;

        let length = raster.shape.pixels() * raster.layout.size() as u64;
        let _memory = memory::promise(2 * length)?;
        let mut stored = Vec::with_capacity(length as usize);
        raster.scan(|_, _, row| {
            stored.extend_from_slice(row);
            Ok(())
        })?;
        let bytes = transpose(
            &stored,
            &self.sides,
            &self.mask_order(),
            layout.depth.size(),
        );
        let mut arranged = Raster::buffered(shape, layout, bytes);
        arranged.dimensions = Dimensions::in_stored_order(self.slice_sides(), &arranged.layout);
        arranged.lossy = raster.lossy;
        arranged.no_data = raster.no_data;
        arranged.rounding = raster.rounding;
        arranged.inverted_white = raster.inverted_white;
        arranged.orientation = raster.orientation;
        arranged.gaps = raster.gaps.map(|gaps| Gaps {
            masks: self.arrange_masks(&gaps.masks, shape),
            ..gaps
        });
        Ok(arranged)
    }

    fn layout_of_masks(&self, stored: &Layout) -> Result<Layout> {
        let colours = self.side(Role::Colour);
        let Some(channels) = Channels::of(colours) else {
            refuse!("the axis c has {colours} elements, but a colour has at most 4; name it n");
        };
        if channels == stored.channels {
            return Ok(stored.clone());
        }
        if stored.palette.is_some() {
            refuse!("the values are indices of a palette, so no axis holds their colours");
        }
        Ok(Layout {
            channels,
            key: None,
            ..stored.clone()
        })
    }

    /// Reorders masks of the codec's pixels. A pixel of the result is set if any of its samples is.
    fn arrange_masks(&self, masks: &[Mask], shape: Shape) -> Vec<Mask> {
        let channels = self.sides[self.place_of(Dimension::Channel)];
        let pixels = masks.iter().flat_map(Mask::to_bytes);
        let samples: Vec<u8> = pixels
            .flat_map(|set| std::iter::repeat_n(set, channels))
            .collect();
        let arranged = transpose(&samples, &self.sides, &self.mask_order(), 1);
        masks_of(&arranged, shape, self.side(Role::Colour), |samples| {
            samples.contains(&1)
        })
    }

    /// The same roles, for masks of the size and the channels of `picture`.
    pub fn resized(&self, picture: &Picture<'_>) -> Self {
        let side = |(role, &side): (&Role, &usize)| match role {
            Role::X => picture.shape.width,
            Role::Y => picture.shape.height,
            Role::Colour => picture.layout.channels as usize,
            Role::Slice => side,
        };
        Self {
            roles: self.roles.clone(),
            sides: self.roles.iter().zip(&self.sides).map(side).collect(),
            depth: self.depth,
        }
    }

    /// Whether `raster` has so many slices, rows, columns and channels.
    pub fn fits(&self, raster: &Raster<'_>) -> bool {
        let (stack, image) = self.sides.split_at(self.place_of(Dimension::Row));
        let Shape {
            width,
            height,
            slices,
        } = raster.shape;
        stack.iter().product::<usize>() == slices
            && image == [height, width, raster.layout.channels as usize]
    }

    /// The sides of the axes of the codec's stack.
    pub fn stack(&self) -> Vec<usize> {
        self.sides[..self.place_of(Dimension::Row)].to_vec()
    }

    /// The reverse of [`apply`](Self::apply), for an arrangement that is [resized](Self::resized).
    pub fn restore(&self, picture: &Picture<'_>) -> Result<Restored> {
        let [height, width, count] = [Dimension::Row, Dimension::Column, Dimension::Channel]
            .map(|axis| self.sides[self.place_of(axis)]);
        let Some(channels) = Channels::of(count) else {
            refuse!("a pixel cannot have {count} channels");
        };
        let stack = self.stack();
        let shape = Shape {
            width,
            height,
            slices: stack.iter().product(),
        };

        let _memory = memory::promise(3 * picture.shape.pixels() * picture.layout.size() as u64)?;
        let order = self.mask_order();
        let sides: Vec<usize> = order.iter().map(|&place| self.sides[place]).collect();
        let mut back: Vec<usize> = (0..order.len()).collect();
        back.sort_by_key(|&index| order[index]);
        let samples: Vec<u8> = picture.native_rows().flatten().collect();
        let hidden = picture.hidden.map(|masks| {
            let colours = picture.layout.channels as usize;
            let pixels = masks.iter().flat_map(Mask::to_bytes);
            let samples: Vec<u8> = pixels
                .flat_map(|set| std::iter::repeat_n(set, colours))
                .collect();
            // Hiding a pixel hides all its samples, so each of them must be missing.
            masks_of(
                &transpose(&samples, &sides, &back, 1),
                shape,
                count,
                |samples| !samples.contains(&0),
            )
        });
        Ok(Restored {
            shape,
            layout: Layout {
                channels,
                ..picture.layout.clone()
            },
            stack,
            bytes: transpose(&samples, &sides, &back, picture.layout.depth.size()),
            hidden,
        })
    }
}

/// The masks of the pixels, each of `count` bytes, that pass `test`.
fn masks_of(bytes: &[u8], shape: Shape, count: usize, test: fn(&[u8]) -> bool) -> Vec<Mask> {
    let mut masks = shape.blank();
    for (index, pixel) in bytes.chunks_exact(count).enumerate() {
        let row = index / shape.width;
        masks[row / shape.height].set(index % shape.width, row % shape.height, test(pixel));
    }
    masks
}

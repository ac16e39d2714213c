//! The region of every pixel, inside a rim that never changes.

use std::ops::{Range, RangeInclusive};

use toposhrink_encodings::RegionId;

use super::schedule::Slab;
use crate::image::labels::runs::{PerAxis, RunImage};
use crate::topology::labels::simple::{Neighbours, steps};

/// The type that a field stores regions in: the narrowest that holds them all.
pub trait Stored: Copy + Default + Eq {
    fn of(region: RegionId) -> Self;
    fn region(self) -> RegionId;
}

macro_rules! stored {
    ($($type:ty),+) => {$(
        impl Stored for $type {
            #[inline]
            fn of(region: RegionId) -> Self {
                region.0 as Self
            }

            #[inline]
            fn region(self) -> RegionId {
                RegionId(self.into())
            }
        }
    )+};
}

stored!(u8, u16, u32);

/// A pixel. The rim is at -1 and at the length of each side.
pub type Pixel = PerAxis<i32>;

#[inline]
pub fn moved(pixel: Pixel, step: Pixel) -> Pixel {
    [pixel[0] + step[0], pixel[1] + step[1], pixel[2] + step[2]]
}

/// `length` pixels along `axis`.
#[inline]
pub fn along(axis: usize, length: i32) -> Pixel {
    [0, 1, 2].map(|other| if other == axis { length } else { 0 })
}

pub struct Field<T> {
    pixels: Vec<T>,
    pub slabs: PerAxis<Vec<Slab>>,
    pub is_volume: bool,
    strides: PerAxis<isize>,
    /// The index of the pixel at the origin.
    origin: isize,
    /// The step in index to each of the neighbours, by its bit.
    steps: [isize; 27],
}

impl<T: Stored> Field<T> {
    /// The field of `regions`, whose rim is the region `beyond`.
    pub fn new(regions: &RunImage<RegionId>, slabs: PerAxis<Vec<Slab>>, beyond: RegionId) -> Self {
        let mut field = Self::filled(slabs, regions.is_volume, beyond);
        for row in 0..regions.rows() {
            let [y, z] = regions.place_of(row);
            let first = field.index([0, y as i32, z as i32]);
            for (columns, region) in regions.spans(row).filter(|&(_, region)| region != beyond) {
                field.pixels[first..][columns].fill(T::of(region));
            }
        }
        field
    }

    /// The field of `regions`, whose outermost pixels are the rim.
    pub fn with_rim(regions: &RunImage<RegionId>, slabs: PerAxis<Vec<Slab>>) -> Self {
        let mut field = Self::filled(slabs, regions.is_volume, RegionId(0));
        for (row, pixels) in field.pixels.chunks_mut(regions.sides[0]).enumerate() {
            for (columns, region) in regions.spans(row) {
                pixels[columns].fill(T::of(region));
            }
        }
        field
    }

    fn filled(slabs: PerAxis<Vec<Slab>>, is_volume: bool, region: RegionId) -> Self {
        let mut field = Self {
            pixels: Vec::new(),
            slabs,
            is_volume,
            strides: [0; 3],
            origin: 0,
            steps: [0; 27],
        };
        field.pixels = vec![T::of(region); field.lay_out()];
        field
    }

    /// Sets the strides for the slabs that there are, and returns the pixels with those of the rim.
    fn lay_out(&mut self) -> usize {
        let [width, height, depth] = self.sides().map(|side| side as isize);
        let rim = isize::from(self.is_volume);
        let [x, y, z] = [1, width + 2, (width + 2) * (height + 2)];
        self.strides = [x, y, z];
        self.origin = x + y + rim * z;
        self.steps = steps(y, z);
        (z * (depth + 2 * rim)) as usize
    }

    #[inline]
    pub fn sides(&self) -> PerAxis<usize> {
        [
            self.slabs[0].len(),
            self.slabs[1].len(),
            self.slabs[2].len(),
        ]
    }

    /// 2 or 3.
    #[inline]
    pub fn axes(&self) -> usize {
        2 + usize::from(self.is_volume)
    }

    /// The indices that there are, with those of the rim.
    pub fn len(&self) -> usize {
        self.pixels.len()
    }

    /// Whether `pixel` may change, and is not of the rim.
    #[inline]
    pub fn contains(&self, pixel: Pixel) -> bool {
        (0..3).all(|axis| (pixel[axis] as usize) < self.slabs[axis].len())
    }

    #[inline]
    pub fn index(&self, pixel: Pixel) -> usize {
        (self.origin
            + pixel[0] as isize
            + pixel[1] as isize * self.strides[1]
            + pixel[2] as isize * self.strides[2]) as usize
    }

    #[inline]
    pub fn get(&self, pixel: Pixel) -> RegionId {
        self.pixels[self.index(pixel)].region()
    }

    #[inline]
    pub fn set(&mut self, pixel: Pixel, region: RegionId) {
        let index = self.index(pixel);
        self.pixels[index] = T::of(region);
    }

    #[inline]
    pub fn row(&self, y: usize, z: usize) -> &[T] {
        &self.pixels[self.index([0, y as i32, z as i32])..][..self.slabs[0].len()]
    }

    /// The slab of `pixel` along each axis.
    #[inline]
    pub fn slabs_of(&self, pixel: Pixel) -> PerAxis<Slab> {
        [
            self.slabs[0][pixel[0] as usize],
            self.slabs[1][pixel[1] as usize],
            self.slabs[2][pixel[2] as usize],
        ]
    }

    /// The region of the neighbour with this `bit` of the pixel at `index`.
    #[inline]
    pub fn neighbour(&self, index: usize, bit: u32) -> RegionId {
        self.pixels[index.wrapping_add_signed(self.steps[bit as usize])].region()
    }

    /// Where each of two `regions` is, round the pixel at `index` and at that pixel itself.
    #[inline]
    pub fn members(&self, index: usize, regions: [RegionId; 2]) -> [Neighbours; 2] {
        let regions = regions.map(T::of);
        let mut members = [0; 2];
        let mut read = |first: usize| {
            let row = &self.pixels[index.wrapping_add_signed(self.steps[first])..][..3];
            for (members, region) in members.iter_mut().zip(regions) {
                let bits = u32::from(row[0] == region)
                    | u32::from(row[1] == region) << 1
                    | u32::from(row[2] == region) << 2;
                *members |= bits << first;
            }
        };
        for first in [9, 12, 15] {
            read(first);
        }
        if self.is_volume {
            for first in [0, 3, 6, 18, 21, 24] {
                read(first);
            }
        }
        members
    }

    /// Along `axis`, drops each slab that `is_dropped` names. It must equal the one before it,
    /// which then stands for both.
    pub fn drop_slabs(&mut self, axis: usize, is_dropped: impl Fn(usize) -> bool) {
        let old = std::mem::take(&mut self.slabs[axis]);
        let rim = usize::from(axis < self.axes());
        let mut kept = Vec::from_iter(0..rim);
        for (place, &slab) in old.iter().enumerate() {
            match self.slabs[axis].last_mut() {
                Some(before) if is_dropped(place) => before.thickness += slab.thickness,
                _ => {
                    self.slabs[axis].push(slab);
                    kept.push(place + rim);
                }
            }
        }
        kept.push(old.len() + rim);

        // Pixels only move down, so they can be moved in place.
        let stride = self.strides[axis] as usize;
        let mut to = 0;
        for line in (0..self.pixels.len()).step_by(stride * (old.len() + 2 * rim)) {
            if stride == 1 {
                let pixels = &mut self.pixels[to..];
                for (new, old) in kept.iter().enumerate() {
                    pixels[new] = pixels[line - to + old];
                }
            } else {
                for (new, old) in kept.iter().enumerate() {
                    self.pixels.copy_within(
                        line + old * stride..line + (old + 1) * stride,
                        to + new * stride,
                    );
                }
            }
            to += kept.len() * stride;
        }
        let length = self.lay_out();
        self.pixels.truncate(length);
    }

    pub fn to_runs(&self) -> RunImage<RegionId> {
        let [_, height, depth] = self.sides();
        let mut runs = RunImage::new(self.sides(), self.is_volume);
        for z in 0..depth {
            for y in 0..height {
                push_row(&mut runs, self.row(y, z));
            }
        }
        runs
    }

    pub fn to_runs_with_rim(&self) -> RunImage<RegionId> {
        let [width, height, depth] = self.sides();
        let sides = [
            width + 2,
            height + 2,
            depth + 2 * usize::from(self.is_volume),
        ];
        let mut runs = RunImage::new(sides, self.is_volume);
        for row in self.pixels.chunks(sides[0]) {
            push_row(&mut runs, row);
        }
        runs
    }
}

#[inline]
fn push_row<T: Stored>(runs: &mut RunImage<RegionId>, row: &[T]) {
    let last = row.len() - 1;
    for x in differences(&row[..last], &row[1..]) {
        runs.push(x + 1, row[x].region());
    }
    runs.push(row.len(), row[last].region());
}

/// The places at which two rows of one length differ.
#[inline]
pub fn differences<'a, T: Stored>(a: &'a [T], b: &'a [T]) -> impl Iterator<Item = usize> {
    /// This many pixels are compared at once.
    const BLOCK: usize = 32;
    let unlike = move |places: Range<usize>| {
        let pairs = a[places.clone()].iter().zip(&b[places]);
        pairs
            .enumerate()
            .fold(0_u32, |bits, (bit, (a, b))| bits | u32::from(a != b) << bit)
    };
    (0..a.len()).step_by(BLOCK).flat_map(move |start| {
        let mut bits = match (
            a[start..].first_chunk::<BLOCK>(),
            b[start..].first_chunk::<BLOCK>(),
        ) {
            (Some(a), Some(b)) if a.iter().zip(b).fold(true, |same, (a, b)| same & (a == b)) => 0,
            (Some(_), Some(_)) => unlike(start..start + BLOCK),
            _ => unlike(start..a.len()),
        };
        std::iter::from_fn(move || {
            let lowest = (bits != 0).then(|| bits.trailing_zeros())?;
            bits &= bits - 1;
            Some(start + lowest as usize)
        })
    })
}

/// Every pixel of a box, in reading order.
pub fn pixels_in([xs, ys, zs]: [RangeInclusive<i32>; 3]) -> impl Iterator<Item = Pixel> {
    let rows = zs.flat_map(move |z| ys.clone().map(move |y| (y, z)));
    rows.flat_map(move |(y, z)| xs.clone().map(move |x| [x, y, z]))
}

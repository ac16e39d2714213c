//! Pixels on their way in and out, a row at a time.
//!
//! A decoder gives a [`Raster`] that can be scanned again. Deciding the foreground takes one scan
//! for two values and up to three for more, and never needs the pixels in memory.

use std::ops::Range;

use image::metadata::Orientation;

use super::error::{Fault, Result, refuse};
use super::layout::{self, Layout, Pixel};
use super::options::ReadOptions;
use crate::image::mask::Mask;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub width: usize,
    pub height: usize,
    pub slices: usize,
}

impl Shape {
    /// Each slice costs memory and a report whatever its size, so their number has a limit of its
    /// own.
    const MAX_SLICES: u64 = 1 << 20;

    /// The shape that a header claims, if it is within the limits.
    pub fn checked(width: u64, height: u64, slices: u64, options: &ReadOptions) -> Result<Self> {
        let size = if slices == 1 {
            format!("{width}x{height}")
        } else {
            format!("{width}x{height}x{slices}")
        };
        let area = width.saturating_mul(height);
        match area.saturating_mul(slices) {
            0 => refuse!("the image is {size}, which has no pixels"),
            pixels if pixels > options.max_pixels => {
                let limit = options.max_pixels;
                let option = options.spell("max_pixels");
                refuse!(
                    "the image is {size}, above the limit of {limit} pixels; {option} raises it"
                )
            }
            _ if area > Mask::MAX_PIXELS
                || width.max(height) > Mask::MAX_SIDE as u64
                || slices > Self::MAX_SLICES =>
            {
                refuse!(
                    "the image is {size}, but the most is {} slices of {} pixels, and {} on a side",
                    Self::MAX_SLICES,
                    Mask::MAX_PIXELS,
                    Mask::MAX_SIDE
                )
            }
            _ => Ok(Self {
                width: width as usize,
                height: height as usize,
                slices: slices as usize,
            }),
        }
    }

    pub fn rows(self) -> usize {
        self.height * self.slices
    }

    pub fn pixels(self) -> u64 {
        self.width as u64 * self.rows() as u64
    }

    pub fn blank(self) -> Vec<Mask> {
        (0..self.slices)
            .map(|_| Mask::blank(self.width, self.height))
            .collect()
    }
}

/// Takes the rows of every slice, top to bottom.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// A stretch of equal pixels in a row, and the bytes of one.
pub type Run<'a> = (Range<usize>, &'a [u8]);

/// The pixels of an input.
pub struct Raster<'a> {
    pub shape: Shape,
    pub layout: Layout,
    /// The bits of a sample in the rows, if that is less than a byte.
    pub packing: Option<usize>,
    /// Whether the compression changes values.
    pub lossy: bool,
    /// The value that the file says marks missing data.
    pub no_data: Option<f64>,
    pub orientation: Orientation,
    rows: Box<dyn FnMut(Sink<'_>) -> Result<()> + 'a>,
}

impl<'a> Raster<'a> {
    pub fn new(
        shape: Shape,
        layout: Layout,
        rows: impl FnMut(Sink<'_>) -> Result<()> + 'a,
    ) -> Self {
        let orientation = Orientation::NoTransforms;
        let rows = Box::new(rows);
        Self {
            shape,
            layout,
            packing: None,
            lossy: false,
            no_data: None,
            orientation,
            rows,
        }
    }

    /// A raster over rows that are already in memory, end to end.
    pub fn buffered(shape: Shape, layout: Layout, bytes: impl AsRef<[u8]> + 'a) -> Self {
        let stride = (bytes.as_ref().len() / shape.rows()).max(1);
        Self::new(shape, layout, move |sink| {
            bytes.as_ref().chunks_exact(stride).try_for_each(sink)
        })
    }

    /// Turns the masks as the EXIF data say.
    pub fn with_exif(self, exif: Option<&[u8]>) -> Self {
        let exif = exif.map(|exif| exif.strip_prefix(b"Exif\0\0").unwrap_or(exif));
        Self {
            orientation: exif
                .and_then(Orientation::from_exif_chunk)
                .unwrap_or(self.orientation),
            ..self
        }
    }

    /// Calls `visit` with each row's slice, number and bytes as stored.
    pub fn scan_packed(
        &mut self,
        mut visit: impl FnMut(usize, usize, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let shape = self.shape;
        let stride = (shape.width * self.packing.unwrap_or(8 * self.layout.size())).div_ceil(8);
        let mut done = 0;
        (self.rows)(&mut |row| {
            if done == shape.rows() || row.len() != stride {
                return Err(Fault::damaged("the pixels do not match the header"));
            }
            done += 1;
            visit((done - 1) / shape.height, (done - 1) % shape.height, row)
        })?;
        if done == shape.rows() {
            Ok(())
        } else {
            Err(Fault::Truncated)
        }
    }

    /// The same, with whole bytes for each sample.
    pub fn scan(&mut self, mut visit: impl FnMut(usize, usize, &[u8]) -> Result<()>) -> Result<()> {
        let Some(bits) = self.packing else {
            return self.scan_packed(visit);
        };
        let width = self.shape.width;
        let mut samples = Vec::new();
        self.scan_packed(|slice, y, row| {
            layout::unpack(row, bits, width, &mut samples);
            visit(slice, y, &samples)
        })
    }

    /// One stack of masks for each of the `N` answers that `test` gives about a pixel.
    pub fn cut<const N: usize>(
        &mut self,
        test: impl Fn(&Pixel) -> Result<[bool; N]>,
    ) -> Result<[Vec<Mask>; N]> {
        let layout = self.layout.clone();
        let mut stacks = [(); N].map(|()| self.shape.blank());
        self.scan(|slice, y, row| {
            for (columns, bytes) in runs(row, layout.size()) {
                for (stack, _) in stacks
                    .iter_mut()
                    .zip(test(&layout.decode(bytes))?)
                    .filter(|(_, set)| *set)
                {
                    stack[slice].fill(y, columns.clone(), true);
                }
            }
            Ok(())
        })?;
        Ok(stacks)
    }
}

/// The runs of a row whose pixels take `size` bytes.
pub fn runs(row: &[u8], size: usize) -> impl Iterator<Item = Run<'_>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = row.get(start * size..).filter(|rest| !rest.is_empty())?;
        // A run lasts as long as the row equals itself moved by a pixel.
        let next = &rest[size..];
        let whole = 16
            * rest
                .as_chunks::<16>()
                .0
                .iter()
                .zip(next.as_chunks().0)
                .take_while(|(a, b)| a == b)
                .count();
        let equal = whole
            + rest[whole..]
                .iter()
                .zip(&next[whole..])
                .take_while(|(a, b)| a == b)
                .count();
        let columns = start..start + 1 + equal / size;
        start = columns.end;
        Some((columns, &rest[..size]))
    })
}

/// The pixels of an output.
pub struct Picture<'a> {
    pub shape: Shape,
    pub layout: Layout,
    /// The bytes of a row, given its slice and its number.
    pub row: &'a dyn Fn(usize, usize) -> Vec<u8>,
}

impl Picture<'_> {
    /// The rows of every slice, in the byte order asked for.
    pub fn rows(&self, big_endian: bool) -> impl Iterator<Item = Vec<u8>> {
        (0..self.shape.rows()).map(move |i| {
            let mut row = (self.row)(i / self.shape.height, i % self.shape.height);
            self.layout.depth.reorder(&mut row, big_endian);
            row
        })
    }

    /// The width and height in a format's own type.
    pub fn size<T: TryFrom<usize>>(&self) -> Result<(T, T)> {
        let Shape { width, height, .. } = self.shape;
        match (width.try_into(), height.try_into()) {
            (Ok(width), Ok(height)) => Ok((width, height)),
            _ => refuse!("{width}x{height} is too large for this format"),
        }
    }
}

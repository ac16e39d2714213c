//! Pixels on their way in, a row at a time.
//!
//! A decoder gives a [`Raster`] that can be scanned again. Deciding the foreground takes one scan
//! for two values and up to three for more, and never needs the pixels in memory.

use std::ops::Range;

use image::metadata::Orientation;

use super::dimensions::{Dimensions, flat_stack};
use super::filter::RowFilter;
use super::layout::{Layout, Pixel};
use super::packing;
use super::shape::Shape;
use crate::formats::error::{Fault, Result};
use crate::formats::options::Value;
use crate::image::mask::Mask;

/// Takes the rows of every slice, top to bottom.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// Pixels that are missing by where they lie: under a validity mask, or in tiles that are left out.
pub struct Gaps {
    /// For each slice, as the rows are stored, the pixels that are missing.
    pub masks: Vec<Mask>,
    /// Whether other programs take them for missing too, so that an output must mark them. They
    /// take a tile that is left out for zeros, unless the file has a no-data value.
    pub are_declared: bool,
}

/// The pixels of an input.
pub struct Raster<'a> {
    pub shape: Shape,
    pub layout: Layout,
    /// The bits of a sample in the rows, if that is less than a byte.
    pub packing: Option<usize>,
    /// Whether the compression changes values.
    pub lossy: bool,
    pub dimensions: Dimensions,
    /// Whether its writer was handed a stack of grey planes, and tagged them as colours by default.
    pub is_tagged_by_default: bool,
    /// Whether the file has more samples for each pixel than the colours that the rows have.
    pub has_unread_samples: bool,
    /// The sample, as the rows have it, that the file says marks missing data.
    pub no_data: Option<Value>,
    /// The pixels that are missing whatever the rows hold there.
    pub gaps: Option<Gaps>,
    /// Whether it is a map, in which transparency marks where there is no data.
    pub is_georeferenced: bool,
    /// The most by which storing has changed a value.
    pub rounding: f64,
    /// The value of white, if the file stores that as 0 and the rows have been inverted.
    pub inverted_white: Option<i128>,
    pub orientation: Orientation,
    /// What [`scan`](Self::scan) does to each row.
    pub filter: RowFilter,
    rows: Box<dyn FnMut(Sink<'_>) -> Result<()> + 'a>,
}

impl<'a> Raster<'a> {
    /// A raster whose `rows` decodes the file from its first row at each call.
    pub fn new(
        shape: Shape,
        layout: Layout,
        rows: impl FnMut(Sink<'_>) -> Result<()> + 'a,
    ) -> Self {
        Self {
            shape,
            dimensions: Dimensions::in_stored_order(flat_stack(shape), &layout),
            layout,
            packing: None,
            lossy: false,
            is_tagged_by_default: false,
            has_unread_samples: false,
            no_data: None,
            gaps: None,
            is_georeferenced: false,
            rounding: 0.0,
            inverted_white: None,
            filter: RowFilter::default(),
            orientation: Orientation::NoTransforms,
            rows: Box::new(rows),
        }
    }

    /// A raster over rows that are already in memory, end to end.
    pub fn buffered(shape: Shape, layout: Layout, bytes: impl AsRef<[u8]> + 'a) -> Self {
        let stride = (bytes.as_ref().len() / shape.rows()).max(1);
        Self::new(shape, layout, move |sink| {
            for row in bytes.as_ref().chunks_exact(stride) {
                sink(row)?;
            }
            Ok(())
        })
    }

    /// Turns the masks as the EXIF data say.
    pub fn with_exif(mut self, exif: Option<&[u8]>) -> Self {
        let chunk = exif.map(|exif| exif.strip_prefix(b"Exif\0\0").unwrap_or(exif));
        if let Some(orientation) = chunk.and_then(Orientation::from_exif_chunk) {
            self.orientation = orientation;
        }
        self
    }

    /// Calls `visit` with each row's slice, number and bytes as stored.
    pub fn scan_packed(
        &mut self,
        mut visit: impl FnMut(usize, usize, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let shape = self.shape;
        let pixel_bits = self.packing.unwrap_or(8 * self.layout.size());
        let stride = (shape.width * pixel_bits).div_ceil(8);

        // The decoder is held to its header here, so that `visit` can trust each row.
        let mut done = 0;
        (self.rows)(&mut |row| {
            if done == shape.rows() || row.len() != stride {
                return Err(Fault::damaged("the pixels do not match the header"));
            }
            let slice = done / shape.height;
            let y = done % shape.height;
            done += 1;
            visit(slice, y, row)
        })?;
        if done < shape.rows() {
            return Err(Fault::Truncated);
        }
        Ok(())
    }

    /// The same, with whole bytes for each sample, and through the filter.
    pub fn scan(&mut self, mut visit: impl FnMut(usize, usize, &[u8]) -> Result<()>) -> Result<()> {
        if self.packing.is_none() && self.filter.is_idle() {
            return self.scan_packed(visit);
        }
        let packing = self.packing;
        let layout = self.layout.clone();
        let width = self.shape.width;
        let filter = std::mem::take(&mut self.filter);
        let mut samples = Vec::new();
        let scanned = self.scan_packed(|slice, y, row| {
            match packing {
                Some(bits) => packing::unpack(row, bits, width, &mut samples),
                None => row.clone_into(&mut samples),
            }
            filter.apply(&layout, slice, y, &mut samples);
            visit(slice, y, &samples)
        });
        self.filter = filter;
        scanned
    }

    /// One stack of masks for each of the `N` answers that `test` gives about a pixel.
    pub fn classify<const N: usize>(
        &mut self,
        test: impl Fn(&Pixel) -> Result<[bool; N]>,
    ) -> Result<[Vec<Mask>; N]> {
        let layout = self.layout.clone();
        let mut stacks: [Vec<Mask>; N] = std::array::from_fn(|_| self.shape.blank());
        self.scan(|slice, y, row| {
            for run in runs(row, layout.size()) {
                let answers = test(&layout.decode(run.pixel))?;
                for (stack, passes) in stacks.iter_mut().zip(answers) {
                    if passes {
                        stack[slice].fill(y, run.columns.clone(), true);
                    }
                }
            }
            Ok(())
        })?;
        Ok(stacks)
    }
}

/// A stretch of equal pixels in a row.
pub struct PixelRun<'a> {
    pub columns: Range<usize>,
    /// The bytes of one of them.
    pub pixel: &'a [u8],
}

/// The runs of a row whose pixels take `size` bytes.
pub fn runs(row: &[u8], size: usize) -> impl Iterator<Item = PixelRun<'_>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = row.get(start * size..).filter(|rest| !rest.is_empty())?;
        // A run lasts as long as the row equals itself moved by a pixel.
        let (pixel, moved) = rest.split_at(size);
        let columns = start..start + 1 + common_prefix(rest, moved) / size;
        start = columns.end;
        Some(PixelRun { columns, pixel })
    })
}

/// The number of bytes at the start of `a` and `b` that are equal.
#[inline]
fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    /// This many bytes are compared at once, until a block differs.
    const BLOCK: usize = 16;

    let (a_blocks, _) = a.as_chunks::<BLOCK>();
    let (b_blocks, _) = b.as_chunks::<BLOCK>();
    let blocks = a_blocks.iter().zip(b_blocks);
    let whole = BLOCK * blocks.take_while(|(a, b)| a == b).count();

    let bytes = a[whole..].iter().zip(&b[whole..]);
    whole + bytes.take_while(|(a, b)| a == b).count()
}

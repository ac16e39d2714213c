//! The foreground rule for arrays in memory.

use super::error::Result;
use super::foreground;
use super::foreground::reading::Reading;
use super::options::ReadOptions;
use super::pixels::depth::Depth;
use super::pixels::layout::{Channels, Layout, Pixel};
use super::pixels::raster::Raster;
use super::pixels::shape::Shape;
use super::pixels::tones::ToneSource;
use crate::base::error::Error;
use crate::image::mask::Mask;

mod sealed {
    pub trait Sealed: bytemuck::CheckedBitPattern + bytemuck::NoUninit {
        const DEPTH: super::Depth;
        /// Background and foreground for an array that does not have two values of its own.
        const PLAIN: [Self; 2];
    }
}

/// A type that an array can hold: `bool`, an integer of up to 64 bits, `f32` or `f64`.
pub trait Sample: sealed::Sealed {}

macro_rules! samples {
    ($($type:ty: $depth:ident $plain:expr),+ $(,)?) => {$(
        impl sealed::Sealed for $type {
            const DEPTH: Depth = Depth::$depth;
            const PLAIN: [Self; 2] = $plain;
        }
        impl Sample for $type {}
    )+};
}
samples! {
    bool: U8 [false, true],
    f32: F32 [0.0, 1.0],
    f64: F64 [0.0, 1.0],
    u8: U8 [0, 255],
    u16: U16 [0, 255],
    u32: U32 [0, 255],
    u64: U64 [0, 255],
    i8: I8 [0, 127],
    i16: I16 [0, 255],
    i32: I32 [0, 255],
    i64: I64 [0, 255],
}

/// The masks in an array, and the values to write results in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Binarized<T> {
    /// The masks: at least one.
    pub slices: Vec<Mask>,
    /// The array's own background value if it has two values, or else 0.
    pub background: T,
    /// Its own foreground value, or else 255 (127 for `i8`, 1 for floats). Under
    /// [`invert`](ReadOptions::invert) the two change places, so a result keeps the array's
    /// polarity.
    pub foreground: T,
    /// How the foreground was decided.
    pub reading: Reading,
}

/// Finds the foreground of one or more `width` x `height` images that lie end to end in `samples`,
/// by one decision for them all, as [`read`](super::read) does for a file.
///
/// ```
/// use toposhrink::formats::{ReadOptions, binarize};
///
/// let found = binarize(&[-1_i16, 7, 7, -1], 2, 2, &ReadOptions::new())?;
/// assert_eq!(found.slices, [".# #.".parse()?]);
/// assert_eq!((found.background, found.foreground), (-1, 7));
/// # Ok::<(), toposhrink::Error>(())
/// ```
///
/// # Errors
/// [`Error::InvalidMask`] if the foreground is ambiguous, if there is a NaN and the options name no
/// values, or if the samples are not a whole number of images.
pub fn binarize<T: Sample>(
    samples: &[T],
    width: usize,
    height: usize,
    options: &ReadOptions,
) -> Result<Binarized<T>, Error> {
    let raster = raster_of(samples, width, height, options)?;
    segment(raster, options).map_err(|fault| Error::InvalidMask(fault.to_string()))
}

/// The images that lie end to end in `samples`.
pub(super) fn raster_of<'a, T: Sample>(
    samples: &'a [T],
    width: usize,
    height: usize,
    options: &ReadOptions,
) -> Result<Raster<'a>, Error> {
    let area = width.saturating_mul(height);
    if area == 0 || !samples.len().is_multiple_of(area) {
        return Err(Error::InvalidMask(format!(
            "{} samples do not make {width}x{height} masks",
            samples.len()
        )));
    }
    let slices = samples.len() / area;
    let shape = Shape::checked(width as u64, height as u64, slices as u64, options)
        .map_err(|fault| Error::InvalidMask(fault.to_string()))?;
    Ok(Raster::buffered(
        shape,
        Layout::new(T::DEPTH, Channels::Grey),
        bytemuck::cast_slice::<T, u8>(samples),
    ))
}

fn segment<T: Sample>(raster: Raster<'_>, options: &ReadOptions) -> Result<Binarized<T>> {
    let layout = raster.layout.clone();
    let segmentation = foreground::find_in_array(raster, options)?;

    // Plain values stand in for those that the array lacks, the same way round.
    let tones = &segmentation.tones;
    let mut plain = T::PLAIN;
    if tones.dark {
        plain.reverse();
    }
    let [plain_background, plain_foreground] = plain;
    let own = |tone: Option<Pixel>| {
        let pixel = tone.filter(|_| tones.source == ToneSource::Input)?;
        Some(bytemuck::checked::pod_read_unaligned(
            &layout.encode(&pixel),
        ))
    };
    Ok(Binarized {
        background: own(tones.background).unwrap_or(plain_background),
        foreground: own(tones.foreground).unwrap_or(plain_foreground),
        slices: segmentation.slices,
        reading: segmentation.reading,
    })
}

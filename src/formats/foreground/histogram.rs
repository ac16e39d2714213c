//! The values of a file, and how the pixels of each lie among their neighbours.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::formats::error::{Fault, Result};
use crate::formats::pixels::layout::{Layout, Pixel};
use crate::formats::pixels::raster::{self, Raster};

/// No mask has more values than this, and counting on would only use memory.
const MOST_VALUES: usize = 1 << 20;

/// One value. A contact is an edge between one of its pixels and another pixel of the slice.
pub struct Bin {
    pub pixel: Pixel,
    /// Whether it is transparent, or opaque black.
    pub is_zero: bool,
    pub count: u64,
    /// Contacts with itself.
    pub inner: u64,
    /// Contacts with a zero.
    pub on_zero: u64,
    /// Contacts with any other value.
    pub on_others: u64,
}

impl Bin {
    fn new(pixel: Pixel, is_zero: bool) -> Self {
        Self {
            pixel,
            is_zero,
            count: 0,
            inner: 0,
            on_zero: 0,
            on_others: 0,
        }
    }

    /// Whether it lies in areas, as thick as a square of five pixels or a band of three.
    pub fn is_solid(&self) -> bool {
        self.inner > 0 && self.inner >= 2 * (self.on_zero + self.on_others)
    }
}

/// A run of one value in a row. It starts where the one before it ends.
#[derive(Clone, Copy)]
struct BinRun {
    end: usize,
    bin: usize,
}

/// A bin for each value.
pub struct Histogram {
    /// In order of appearance.
    pub bins: Vec<Bin>,
    /// Whether it covers the whole file.
    pub complete: bool,
}

impl Histogram {
    /// One or two values without their counts, since no rule for so few looks at the picture.
    pub fn of_values(pixels: impl Iterator<Item = Pixel>) -> Self {
        Self {
            bins: pixels.map(|pixel| Bin::new(pixel, false)).collect(),
            complete: true,
        }
    }

    /// Counts pixels and contacts in one scan, which stops early if there are too many values.
    pub fn of_raster(raster: &mut Raster<'_>) -> Result<Self> {
        let layout = raster.layout.clone();
        let mut histogram = Self {
            bins: Vec::new(),
            complete: true,
        };
        let mut bin_of = FxHashMap::<SmallVec<[u8; 8]>, usize>::default();
        let mut here = Vec::<BinRun>::new();
        let mut above = Vec::<BinRun>::new();

        let scanned = raster.scan(|_, y, row| {
            std::mem::swap(&mut here, &mut above);
            here.clear();
            for run in raster::runs(row, layout.size()) {
                let bin = match bin_of.get(run.pixel) {
                    Some(&bin) => bin,
                    None => {
                        let bin = histogram.add_bin(&layout, run.pixel);
                        bin_of.insert(run.pixel.into(), bin);
                        bin
                    }
                };
                histogram.bins[bin].count += run.columns.len() as u64;
                histogram.touch(bin, bin, run.columns.len() - 1);
                if let Some(left) = here.last() {
                    histogram.touch(left.bin, bin, 1);
                }
                here.push(BinRun {
                    end: run.columns.end,
                    bin,
                });
            }

            // The first row of a slice does not touch the last of the one before.
            if y > 0 {
                histogram.touch_rows(&above, &here);
            }
            if histogram.bins.len() > MOST_VALUES {
                return Err(Fault::Stopped);
            }
            Ok(())
        });

        match scanned {
            Ok(()) => {}
            Err(Fault::Stopped) => histogram.complete = false,
            Err(fault) => return Err(fault),
        }
        Ok(histogram)
    }

    /// Adds an empty bin for the pixel in `bytes`, and gives its index.
    fn add_bin(&mut self, layout: &Layout, bytes: &[u8]) -> usize {
        let pixel = layout.decode(bytes);
        let is_zero = pixel.alpha == 0.0 || (pixel.is_black() && pixel.alpha == layout.white);
        self.bins.push(Bin::new(pixel, is_zero));
        self.bins.len() - 1
    }

    /// Counts the contacts between two rows, by merging their runs from left to right.
    fn touch_rows(&mut self, above: &[BinRun], below: &[BinRun]) {
        let mut i = 0;
        let mut j = 0;
        let mut x = 0;
        while let (Some(upper), Some(lower)) = (above.get(i), below.get(j)) {
            let end = upper.end.min(lower.end);
            self.touch(upper.bin, lower.bin, end - x);
            i += usize::from(upper.end == end);
            j += usize::from(lower.end == end);
            x = end;
        }
    }

    /// Counts `contacts` between the bins `a` and `b`, for both.
    fn touch(&mut self, a: usize, b: usize, contacts: usize) {
        let contacts = contacts as u64;
        if a == b {
            self.bins[a].inner += contacts;
            return;
        }
        for (this, other) in [(a, b), (b, a)] {
            if self.bins[other].is_zero {
                self.bins[this].on_zero += contacts;
            } else {
                self.bins[this].on_others += contacts;
            }
        }
    }

    /// Every value. There is at least one.
    pub fn pixels(&self) -> impl Iterator<Item = &Pixel> + Clone {
        self.bins.iter().map(|bin| &bin.pixel)
    }

    /// Whether there are two values besides zero, and each touches zero more than it touches the
    /// other.
    pub fn has_two_values_apart(&self) -> bool {
        let others: Vec<&Bin> = self.bins.iter().filter(|bin| !bin.is_zero).collect();
        let [one, other] = others[..] else {
            return false;
        };
        one.on_others == 0 || one.on_others < one.on_zero.min(other.on_zero)
    }

    /// The pixels whose value passes `test`.
    pub fn count(&self, test: impl Fn(&Bin) -> bool) -> u64 {
        self.bins
            .iter()
            .filter(|bin| test(bin))
            .map(|bin| bin.count)
            .sum()
    }
}

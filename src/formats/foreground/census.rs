//! The values of a file, and how the pixels of each lie among their neighbours.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::formats::error::{Fault, Result};
use crate::formats::layout::Pixel;
use crate::formats::raster::{self, Raster};

/// No mask has more values than this, and counting on would only use memory.
const MOST_VALUES: usize = 1 << 20;

/// One value. A contact is an edge between one of its pixels and another pixel of the slice.
pub struct Tally {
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

impl Tally {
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

pub struct Census {
    /// In order of appearance.
    pub tallies: Vec<Tally>,
    /// Whether it covers the whole file.
    pub complete: bool,
}

impl Census {
    /// One or two values, for which no rule looks at the picture.
    pub fn of_pair(pixels: [Option<Pixel>; 2]) -> Self {
        Self {
            tallies: pixels
                .into_iter()
                .flatten()
                .map(|pixel| Tally::new(pixel, false))
                .collect(),
            complete: true,
        }
    }

    pub fn take(raster: &mut Raster<'_>) -> Result<Self> {
        let layout = raster.layout.clone();
        let mut census = Self {
            tallies: Vec::new(),
            complete: true,
        };
        let mut numbers = FxHashMap::<SmallVec<[u8; 8]>, usize>::default();
        // The end and the value's number of each run in this row and the one above.
        let mut here = Vec::<(usize, usize)>::new();
        let mut above = Vec::new();
        let scanned = raster.scan(|_, y, row| {
            std::mem::swap(&mut here, &mut above);
            here.clear();
            for (columns, bytes) in raster::runs(row, layout.size()) {
                let number = numbers.get(bytes).copied().unwrap_or_else(|| {
                    let pixel = layout.decode(bytes);
                    let is_zero =
                        pixel.alpha == 0.0 || (pixel.is_black() && pixel.alpha == layout.white);
                    census.tallies.push(Tally::new(pixel, is_zero));
                    numbers.insert(bytes.into(), numbers.len());
                    numbers.len() - 1
                });
                census.tallies[number].count += columns.len() as u64;
                census.touch(number, number, columns.len() - 1);
                if let Some(&(_, left)) = here.last() {
                    census.touch(left, number, 1);
                }
                here.push((columns.end, number));
            }
            if y > 0 {
                census.touch_rows(&above, &here);
            }
            if numbers.len() > MOST_VALUES {
                Err(Fault::Stopped)
            } else {
                Ok(())
            }
        });
        match scanned {
            Err(Fault::Stopped) => Ok(Self {
                complete: false,
                ..census
            }),
            scanned => scanned.map(|()| census),
        }
    }

    fn touch_rows(&mut self, above: &[(usize, usize)], below: &[(usize, usize)]) {
        let mut i = 0;
        let mut j = 0;
        let mut x = 0;
        while let (Some(&(upper_end, upper)), Some(&(lower_end, lower))) =
            (above.get(i), below.get(j))
        {
            let end = upper_end.min(lower_end);
            self.touch(upper, lower, end - x);
            i = i + usize::from(upper_end == end);
            j = j + usize::from(lower_end == end);
            x = end;
        }
    }

    fn touch(&mut self, a: usize, b: usize, contacts: usize) {
        if a == b {
            self.tallies[a].inner += contacts as u64;
            return;
        }
        for (this, other) in [(a, b), (b, a)] {
            let on_zero = self.tallies[other].is_zero;
            let tally = &mut self.tallies[this];
            *(if on_zero {
                &mut tally.on_zero
            } else {
                &mut tally.on_others
            }) += contacts as u64;
        }
    }

    /// Every value. There is at least one.
    pub fn pixels(&self) -> impl Iterator<Item = &Pixel> + Clone {
        self.tallies.iter().map(|tally| &tally.pixel)
    }

    /// The pixels whose value passes `test`.
    pub fn count(&self, test: impl Fn(&Tally) -> bool) -> u64 {
        self.tallies
            .iter()
            .filter(|tally| test(tally))
            .map(|tally| tally.count)
            .sum()
    }
}

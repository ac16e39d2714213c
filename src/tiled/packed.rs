//! The pixels of a box as one array of words, which can be sent, or mapped from a file, as it is.
//!
//! After the header come four words for each id, the first run of each row and the number of runs,
//! and then each run's end and value.

use crate::base::error::Error;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::PerAxis;

const VERSION: u32 = 1;

/// The version, the origin, the sides, and the numbers of background ids and of all ids.
const HEADER: usize = 9;

/// `image`, which has its first pixel at `origin`.
pub(super) fn pack(image: &LabelImage, origin: PerAxis<usize>) -> Vec<u32> {
    let runs = &image.runs;
    let length = HEADER + 4 * image.ids.len() + runs.rows() + 1 + 2 * runs.all().len();
    let mut words = Vec::with_capacity(length);
    words.push(VERSION);
    words.extend(origin.map(|place| place as u32));
    words.extend(runs.sides.map(|side| side as u32));
    words.extend([image.backgrounds, image.ids.len() as u32]);
    for id in &image.ids {
        words.extend([0, 32, 64, 96].map(|shift| (id >> shift) as u32));
    }
    words.extend((0..runs.rows()).map(|row| runs.indices(row).start as u32));
    words.push(runs.all().len() as u32);
    words.extend(runs.all().iter().flat_map(|run| [run.end, run.value.0]));
    words
}

pub(super) struct Packed<'a> {
    pub origin: PerAxis<usize>,
    pub sides: PerAxis<usize>,
    /// Each with whether it is a label.
    pub ids: Vec<(bool, i128)>,
    starts: &'a [u32],
    runs: &'a [[u32; 2]],
}

pub(super) fn damaged() -> Error {
    Error::InvalidMask("the pixels of a box are damaged, or of another version".to_owned())
}

impl<'a> Packed<'a> {
    pub fn read(words: &'a [u32]) -> Result<Self, Error> {
        Self::parse(words).ok_or_else(damaged)
    }

    fn parse(words: &'a [u32]) -> Option<Self> {
        let (header, rest) = words.split_first_chunk::<HEADER>()?;
        let [version, x, y, z, width, height, depth, backgrounds, count] =
            header.map(|word| word as usize);
        let (ids, rest) = rest.split_at_checked(4 * count)?;
        let (starts, runs) = rest.split_at_checked(height.checked_mul(depth)? + 1)?;
        let id_of = |words: &[u32]| {
            let from_highest = words.iter().rev();
            from_highest.fold(0, |id: i128, &word| id << 32 | i128::from(word))
        };
        let is_whole = runs.len() == 2 * *starts.last()? as usize;
        (version == VERSION as usize && is_whole).then(|| Self {
            origin: [x, y, z],
            sides: [width, height, depth],
            ids: (ids.chunks(4).enumerate())
                .map(|(place, words)| (place >= backgrounds, id_of(words)))
                .collect(),
            starts,
            runs: runs.as_chunks().0,
        })
    }

    /// The ends and the values of the runs at `y` and `z` of the whole image, if it has that row.
    #[inline]
    pub fn row(&self, y: usize, z: usize) -> Option<&'a [[u32; 2]]> {
        let y = y.wrapping_sub(self.origin[1]);
        let z = z.wrapping_sub(self.origin[2]);
        if y >= self.sides[1] || z >= self.sides[2] {
            return None;
        }
        let row = z * self.sides[1] + y;
        self.runs
            .get(self.starts[row] as usize..self.starts[row + 1] as usize)
    }
}

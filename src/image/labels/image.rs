//! An image or a volume of ids.

use toposhrink_encodings::RegionId;

use super::numbers::{IdIndex, Label};
use super::runs::{PerAxis, RunImage};
use crate::base::error::Error;
use crate::image::mask::Mask;

/// An image of two or three axes in which each pixel has an id. An id is a *label*, unless it is
/// among those of the *background*.
///
/// Its memory follows the number of runs and of different ids, and never the size of an id.
///
/// ```
/// use toposhrink::LabelImage;
///
/// let image = LabelImage::flat(3, 2, &[0, 7, 7, -1, 0, 255])?.with_background([0, 255]);
/// assert_eq!(image.labels(), [-1, 7]);
/// assert_eq!(image.get(2, 1, 0), Some(255));
/// # Ok::<(), toposhrink::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LabelImage {
    pub(crate) runs: RunImage,
    /// The ids that some pixel has: those of the background in order, and then the labels in order.
    pub(crate) ids: Vec<i128>,
    /// How many of them are background.
    pub(crate) backgrounds: u32,
}

impl LabelImage {
    /// The image whose `runs` hold places in `ids`, which all differ and need not all be in use.
    pub(crate) fn new(runs: RunImage, ids: &[i128], is_background: impl Fn(i128) -> bool) -> Self {
        let mut is_used = vec![false; ids.len()];
        for run in runs.all() {
            is_used[run.value.index()] = true;
        }
        let used = (0..ids.len()).filter(|&place| is_used[place]);
        let mut order: Vec<_> = used
            .map(|place| (!is_background(ids[place]), ids[place], place))
            .collect();
        order.sort_unstable();

        let mut numbers = vec![IdIndex(0); ids.len()];
        for (number, &(_, _, place)) in (0..).zip(&order) {
            numbers[place] = IdIndex(number);
        }
        Self {
            runs: runs.renumbered(|_, value| numbers[value.index()]),
            ids: order.iter().map(|&(_, id, _)| id).collect(),
            backgrounds: order.partition_point(|&(is_label, ..)| !is_label) as u32,
        }
    }

    /// The image whose ids are the numbers of `regions`, with 0 as its background.
    pub(crate) fn of_regions(regions: RunImage<RegionId>) -> Self {
        let runs = regions.renumbered(|_, region| IdIndex(region.0));
        let most = runs.all().iter().map(|run| run.value.0).max().unwrap_or(0);
        Self::new(runs, &Vec::from_iter(0..=i128::from(most)), |id| id == 0)
    }

    /// An image with this one's ids and background, whose `runs` hold the same kind of values.
    pub(crate) fn with_runs(&self, runs: RunImage) -> Self {
        let background = self.background();
        Self::new(runs, &self.ids, |id| background.binary_search(&id).is_ok())
    }

    /// The same pixels, of which exactly those with one of `ids` are background. With none, every
    /// id is a label.
    #[must_use]
    pub fn with_background(self, ids: impl IntoIterator<Item = i128>) -> Self {
        let mut background = Vec::from_iter(ids);
        background.sort_unstable();
        Self::new(self.runs, &self.ids, |id| {
            background.binary_search(&id).is_ok()
        })
    }

    /// Pixels along x.
    #[must_use]
    pub fn width(&self) -> usize {
        self.runs.sides[0]
    }

    /// Pixels along y.
    #[must_use]
    pub fn height(&self) -> usize {
        self.runs.sides[1]
    }

    /// Pixels along z, or 1 for a flat image.
    #[must_use]
    pub fn depth(&self) -> usize {
        self.runs.sides[2]
    }

    /// Whether it has three axes.
    #[must_use]
    pub fn is_volume(&self) -> bool {
        self.runs.is_volume
    }

    pub(crate) fn sides(&self) -> PerAxis<usize> {
        self.runs.sides
    }

    /// The labels that some pixel has, in order.
    #[must_use]
    pub fn labels(&self) -> &[i128] {
        &self.ids[self.backgrounds as usize..]
    }

    /// The background ids that some pixel has, in order.
    #[must_use]
    pub fn background(&self) -> &[i128] {
        &self.ids[..self.backgrounds as usize]
    }

    /// The pixels that have a label.
    #[must_use]
    pub fn labelled(&self) -> u64 {
        let spans = (0..self.runs.rows()).flat_map(|row| self.runs.spans(row));
        spans
            .filter(|&(_, value)| !self.is_background(value))
            .map(|(columns, _)| columns.len() as u64)
            .sum()
    }

    /// The id of a pixel, if the image has that pixel.
    #[must_use]
    pub fn get(&self, x: usize, y: usize, z: usize) -> Option<i128> {
        let is_inside = x < self.width() && y < self.height() && z < self.depth();
        is_inside.then(|| self.id_at(self.runs.get([x, y, z])))
    }

    /// What `convert` gives for the id of each pixel, row after row and slice after slice.
    pub fn to_vec<T: Clone>(&self, convert: impl Fn(i128) -> T) -> Vec<T> {
        let converted: Vec<T> = self.ids.iter().copied().map(convert).collect();
        let mut pixels = Vec::with_capacity(self.runs.pixels() as usize);
        for row in 0..self.runs.rows() {
            for (columns, value) in self.runs.spans(row) {
                pixels.resize(
                    pixels.len() + columns.len(),
                    converted[value.index()].clone(),
                );
            }
        }
        pixels
    }

    /// For each slice, the pixels whose id passes `test`.
    ///
    /// # Errors
    /// [`Error::InvalidMask`] if a slice has more pixels than a mask can.
    pub fn to_masks(&self, test: impl Fn(i128) -> bool) -> Result<Vec<Mask>, Error> {
        Mask::new(self.width(), self.height())?;
        Ok((0..self.depth()).map(|z| self.mask(z, &test)).collect())
    }

    pub(crate) fn mask(&self, z: usize, test: impl Fn(i128) -> bool) -> Mask {
        let mut mask = Mask::blank(self.width(), self.height());
        for y in 0..self.height() {
            for (columns, value) in self.runs.spans(z * self.height() + y) {
                if test(self.id_at(value)) {
                    mask.fill(y, columns, true);
                }
            }
        }
        mask
    }

    #[inline]
    pub(crate) fn id_at(&self, value: IdIndex) -> i128 {
        self.ids[value.index()]
    }

    #[inline]
    pub(crate) fn is_background(&self, value: IdIndex) -> bool {
        value.0 < self.backgrounds
    }

    #[inline]
    pub(crate) fn label_of(&self, value: IdIndex) -> Label {
        Label((value.0 + 1).saturating_sub(self.backgrounds))
    }

    /// Its runs, with all background as one.
    pub(crate) fn label_runs(&self) -> RunImage<Label> {
        self.runs.map(|_, value| self.label_of(value))
    }

    /// The background has none.
    pub(crate) fn id_of(&self, label: Label) -> Option<i128> {
        Some(self.labels()[label.index().checked_sub(1)?])
    }

    /// The label that has `id`, if one does.
    pub(crate) fn label_with(&self, id: i128) -> Option<Label> {
        let place = self.labels().binary_search(&id).ok()?;
        Some(Label(place as u32 + 1))
    }

    /// What the runs of `label` store. For the background, that is its first id.
    pub(crate) fn value_of(&self, label: Label) -> IdIndex {
        IdIndex(
            label
                .0
                .checked_sub(1)
                .map_or(0, |place| place + self.backgrounds),
        )
    }
}

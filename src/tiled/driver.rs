//! Running all the stages of a tiling on an image in memory, one box after another.
//!
//! Each step gets only the boxes that [`Tiling::cuts`] says it needs, as it does on a cluster.

use super::mosaic::Mosaic;
use super::packed::pack;
use super::tiling::Tiling;
use crate::base::error::Error;
use crate::base::place::StuckPair;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::PerAxis;

/// The boxes of one stage, or of the original.
struct Boxes {
    cuts: PerAxis<Vec<usize>>,
    packed: Vec<(PerAxis<usize>, Vec<u32>)>,
}

impl Boxes {
    /// Has `make` make each box between `cuts`.
    fn new(
        cuts: PerAxis<Vec<usize>>,
        mut make: impl FnMut(PerAxis<usize>) -> Result<Vec<u32>, Error>,
    ) -> Result<Self, Error> {
        let [across, down, through] = cuts.each_ref().map(|cuts| cuts.len() - 1);
        let mut packed = Vec::new();
        for number in 0..across * down * through {
            let index = [
                number % across,
                number / across % down,
                number / across / down,
            ];
            packed.push((index, make(index)?));
        }
        Ok(Self { cuts, packed })
    }

    /// Those that have any cell of the box at `index` between other `cuts`, or of the seam after it.
    fn needed(&self, cuts: &PerAxis<Vec<usize>>, index: PerAxis<usize>) -> Vec<&[u32]> {
        let meets = |own: &PerAxis<usize>, axis: usize| {
            self.cuts[axis][own[axis]] <= cuts[axis][index[axis] + 1]
                && cuts[axis][index[axis]] < self.cuts[axis][own[axis] + 1]
        };
        let boxes = self.packed.iter();
        boxes
            .filter(|(own, _)| (0..3).all(|axis| meets(own, axis)))
            .map(|(_, packed)| &packed[..])
            .collect()
    }
}

impl Tiling {
    /// The small image, and the pairs that were forced on the way.
    ///
    /// # Errors
    /// As for [`Tiling::step`], and [`Error::Stuck`] if a box has no room and losses are not allowed.
    pub fn shrink(&self, image: &LabelImage) -> Result<(LabelImage, Vec<StuckPair>), Error> {
        let whole = pack(image, [0; 3]);
        let whole = Mosaic::new(&[&whole], self.is_volume)?;
        let original = Boxes::new(self.cuts(None), |index| {
            let pixels = self.pixels_of(&self.cells_of(None, index)?);
            self.pack(index, &whole.crop(&pixels)?)
        })?;

        let mut forced = Vec::new();
        let mut latest = None;
        for stage in 0..self.stages() {
            let cuts = self.cuts(Some(stage));
            let before = latest.as_ref().unwrap_or(&original);
            latest = Some(Boxes::new(cuts.clone(), |index| {
                let [before, original] = [before, &original].map(|own| own.needed(&cuts, index));
                let step = self.step(stage, index, &before, &original)?;
                match step.stuck {
                    Some(stuck) if self.settings.allow_loss => forced.extend(stuck.pairs),
                    Some(stuck) => return Err(Error::Stuck(Box::new(stuck))),
                    None => {}
                }
                Ok(step.packed)
            })?);
        }

        let boxes = latest.iter().flat_map(|boxes| &boxes.packed);
        let boxes: Vec<_> = boxes.map(|(_, packed)| &packed[..]).collect();
        let small = Mosaic::new(&boxes, self.is_volume)?.crop(&self.all_cells())?;
        Ok((small, forced))
    }
}

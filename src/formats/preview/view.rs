//! Looking at a label image or a volume along one axis.

use super::colours::{PAPER, Rgb};
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::{PerAxis, RunImage};
use crate::topology::labels::regions::BACKGROUND;

/// A volume that labels fill more of than one part in this many hides its inside, and is cut open.
const CROWDED: u64 = 5;
/// How much of its brightness the farthest voxel loses.
const SHADE: f64 = 0.5;
/// A cut shows the breaks within this many voxels of it.
const NEAR: usize = 2;

pub struct View {
    along: usize,
    /// The one slab that is shown. Without it, each ray shows the first region that it meets.
    cut: Option<usize>,
    is_volume: bool,
}

impl View {
    pub fn all(image: &LabelImage) -> Vec<Self> {
        let is_crowded = image.labelled() * CROWDED > image.runs.pixels();
        let is_volume = image.is_volume();
        let view = |&along: &usize| Self {
            along,
            cut: is_crowded.then(|| image.sides()[along] / 2),
            is_volume,
        };
        [2, 1, 0][..if is_volume { 3 } else { 1 }]
            .iter()
            .map(view)
            .collect()
    }

    /// The axes that run across and down.
    pub fn axes(&self) -> [usize; 2] {
        [[1, 2], [0, 2], [0, 1]][self.along]
    }

    pub fn sides(&self, sides: PerAxis<usize>) -> [usize; 2] {
        self.axes().map(|axis| sides[axis])
    }

    /// What to add to a title.
    pub fn name(&self) -> String {
        let axis = ["x", "y", "z"][self.along];
        match self.cut {
            _ if !self.is_volume => String::new(),
            Some(slab) => format!(", at {axis} = {slab}"),
            None => format!(", along {axis}"),
        }
    }

    pub fn shows(&self, pixel: PerAxis<usize>) -> bool {
        self.cut
            .is_none_or(|slab| slab.abs_diff(pixel[self.along]) <= NEAR)
    }

    /// The rows of the picture of `regions`, which lie on `grid` if they are cells.
    pub fn render(
        &self,
        regions: &RunImage,
        colours: &[Rgb],
        grid: Option<&LabelGrid>,
    ) -> Vec<Vec<Rgb>> {
        let [across, down] = self.axes();
        let cut = self
            .cut
            .map(|slab| grid.map_or(slab, |grid| grid.axes[self.along].block_of(slab)));
        let mut picture = vec![vec![None; regions.sides[across]]; regions.sides[down]];
        // In reading order, the nearest voxel of every ray comes first.
        for row in 0..regions.rows() {
            let [y, z] = regions.place_of(row);
            for (columns, region) in regions
                .spans(row)
                .filter(|&(_, region)| region != BACKGROUND)
            {
                for voxel in columns
                    .map(|x| [x, y, z])
                    .filter(|voxel| cut.is_none_or(|slab| voxel[self.along] == slab))
                {
                    picture[voxel[down]][voxel[across]].get_or_insert_with(|| {
                        let distance = if cut.is_some() {
                            0.0
                        } else {
                            voxel[self.along] as f64 / regions.sides[self.along] as f64
                        };
                        colours[region as usize]
                            .map(|part| (f64::from(part) * (1.0 - SHADE * distance)) as u8)
                    });
                }
            }
        }
        picture
            .into_iter()
            .map(|row| {
                row.into_iter()
                    .map(|colour| colour.unwrap_or(PAPER))
                    .collect()
            })
            .collect()
    }
}

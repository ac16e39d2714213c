//! Looking at a label image or a volume along one axis.

use toposhrink_encodings::RegionId;

use super::colours::{PAPER, Rgb};
use super::upright::Upright;
use crate::image::grid::Grid;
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
    /// Whether the rays start at the last slab.
    is_from_end: bool,
    is_volume: bool,
}

impl View {
    pub fn all(image: &LabelImage, upright: Upright) -> Vec<Self> {
        let is_crowded = image.labelled() * CROWDED > image.runs.pixels();
        let is_volume = image.is_volume();
        let view = |along: usize| Self {
            along,
            cut: is_crowded.then(|| image.sides()[along] / 2),
            is_from_end: is_volume && upright.is_seen_from_end(along),
            is_volume,
        };
        if is_volume {
            upright.views().map(view).into()
        } else {
            vec![view(2)]
        }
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
        regions: &RunImage<RegionId>,
        colours: &[Rgb],
        grid: Option<&Grid>,
    ) -> Vec<Vec<Rgb>> {
        let [across, down] = self.axes();
        let cut = self
            .cut
            .map(|slab| grid.map_or(slab, |grid| grid.axes()[self.along].block_of(slab)));
        let length = regions.sides[self.along];
        // The distance to the nearest voxel of every ray, and its region.
        let mut nearest =
            vec![vec![(u32::MAX, BACKGROUND); regions.sides[across]]; regions.sides[down]];
        for row in 0..regions.rows() {
            let [y, z] = regions.place_of(row);
            for (columns, region) in regions
                .spans(row)
                .filter(|&(_, region)| region != BACKGROUND)
            {
                for voxel in columns.map(|x| [x, y, z]) {
                    let distance = match cut {
                        Some(slab) if voxel[self.along] == slab => 0,
                        Some(_) => continue,
                        None if self.is_from_end => length - 1 - voxel[self.along],
                        None => voxel[self.along],
                    };
                    let ray = &mut nearest[voxel[down]][voxel[across]];
                    *ray = (distance as u32, region).min(*ray);
                }
            }
        }
        let colour = |(distance, region): (u32, RegionId)| match region {
            BACKGROUND => PAPER,
            _ => {
                let light = 1.0 - SHADE * (f64::from(distance) / length as f64);
                colours[region.index()].map(|part| (f64::from(part) * light) as u8)
            }
        };
        let rows = nearest.into_iter();
        rows.map(|row| row.into_iter().map(colour).collect())
            .collect()
    }
}

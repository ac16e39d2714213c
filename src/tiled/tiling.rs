//! The stages of a tiled run, and the boxes of each. They follow from the sizes alone.

use std::ops::Range;

use crate::base::error::Error;
use crate::base::tuning::deform::tiles::{FEWEST_CELLS, MOST_DEPTH};
use crate::deform::schedule::{Slab, schedule, slabs_after};
use crate::image::grid::Grid;
use crate::image::labels::builder::check_sides;
use crate::image::labels::runs::PerAxis;
use crate::options::choices::Keep;
use crate::options::labels::{LabelMethod, LabelOptions};
use crate::options::shared::Settings;

/// A box of cells, of slabs or of pixels.
pub(crate) type Extent = PerAxis<Range<usize>>;

/// How an image of a given size is shrunk in boxes.
pub struct Tiling {
    pub(super) grid: Grid,
    pub(super) is_volume: bool,
    /// Whether the image is said to have one label at most.
    pub(super) is_binary: bool,
    pub(super) settings: Settings,
    /// The cells along each side of a box.
    box_sides: PerAxis<usize>,
    pub(super) stages: Vec<Stage>,
}

#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub job: Job,
    /// The passes that have been made along each axis.
    pub passes: PerAxis<u32>,
    /// How far its seams lie from those of the first stage, as a fraction of a box.
    shift: [usize; 2],
}

#[derive(Clone, Copy)]
pub(super) enum Job {
    /// Make pairs equal along `axis`. The first stage of a pass finds them everywhere, and the last
    /// drops the slabs.
    Equalise {
        axis: usize,
        is_first: bool,
        is_last: bool,
    },
    /// Polish all but the seams.
    Polish,
    /// Polish where the seams of the stage before were.
    PolishSeams,
}

impl Tiling {
    /// For an image with these `sides` along x, y and z, in boxes of about `tile` pixels a side.
    ///
    /// # Errors
    /// As for [`LabelGrid::new`](crate::LabelGrid::new), and [`Error::InvalidOption`] for an option that needs the whole
    /// image, or a box that is too large.
    pub fn new(
        sides: [usize; 3],
        is_volume: bool,
        tile: usize,
        options: &LabelOptions,
    ) -> Result<Self, Error> {
        refuse_options(tile, options)?;
        options.validate()?;
        // The whole image may have more pixels than one in memory can.
        for side in sides {
            check_sides([side, 1, 1])?;
        }
        let grid = Grid::over(sides, options.shared.scale, options.shared.anchor)?;
        let box_sides = grid.axes().map(|axis| {
            tile.div_ceil(axis.factor)
                .max(FEWEST_CELLS)
                .min(axis.blocks())
        });
        let mut tiling = Self {
            grid,
            is_volume,
            is_binary: false,
            settings: options.shared.clone(),
            box_sides,
            stages: Vec::new(),
        };
        // A box is read with the seam after it, and must fit one label image.
        let largest = [0, 1, 2].map(|axis| {
            let side = (box_sides[axis] + 1).saturating_mul(tiling.grid.axes()[axis].longest());
            side.min(sides[axis])
        });
        check_sides(largest).map_err(|fault| {
            Error::InvalidOption(format!("the tile or the factor is too large: {fault}"))
        })?;
        tiling.list_stages();
        Ok(tiling)
    }

    /// The same, but a box that has two labels is refused.
    #[must_use]
    pub fn binary(self, is_binary: bool) -> Self {
        Self { is_binary, ..self }
    }

    fn list_stages(&mut self) {
        let count = self.stages_of_a_pass();
        let mut passes = [0; 3];
        for axis in schedule(&self.grid) {
            self.stages.extend((0..count).map(|turn| Stage {
                job: Job::Equalise {
                    axis,
                    is_first: turn == 0,
                    is_last: turn + 1 == count,
                },
                passes,
                shift: [turn, count],
            }));
            passes[axis] += 1;
        }
        // The last stage has the boxes of the first.
        for (job, halves) in [(Job::Polish, 1), (Job::PolishSeams, 0)] {
            self.stages.push(Stage {
                job,
                passes,
                shift: [halves, 2],
            });
        }
    }

    fn cut_axes(&self) -> impl Iterator<Item = usize> {
        (0..3).filter(|&axis| self.box_sides[axis] < self.grid.axes()[axis].blocks())
    }

    /// Each axis can put a cell near a seam in one stage, so one more stage is needed.
    fn stages_of_a_pass(&self) -> usize {
        self.cut_axes().count() + 1
    }

    /// Every cell has so many cells between itself and the seams in some stage of a pass.
    pub(super) fn depth(&self) -> usize {
        let count = self.stages_of_a_pass();
        self.cut_axes()
            .map(|axis| (self.box_sides[axis] / count - 1) / 2)
            .fold(MOST_DEPTH, usize::min)
    }

    /// How many stages there are.
    #[must_use]
    pub fn stages(&self) -> usize {
        self.stages.len()
    }

    /// Along x, y and z, the cell at which each box of `stage` starts, and last the number of
    /// cells. A box is made from those of the stage before, and of the original, that have any of
    /// its cells or of the next cell along each axis. The original, which is no stage, is cut as
    /// the last stage is.
    #[must_use]
    pub fn cuts(&self, stage: Option<usize>) -> [Vec<usize>; 3] {
        let stage = stage.and_then(|stage| self.stages.get(stage));
        let [turn, count] = stage.map_or([0, 1], |stage| stage.shift);
        [0, 1, 2].map(|axis| {
            let side = self.box_sides[axis];
            let cells = self.grid.axes()[axis].blocks();
            let seams = (turn * side / count..cells).step_by(side);
            // An axis that one box spans needs no seam in any stage.
            let seams = seams.filter(|&seam| seam > 0 && side < cells);
            [0].into_iter().chain(seams).chain([cells]).collect()
        })
    }

    /// The cuts of the original, in its pixels.
    #[must_use]
    pub fn pixel_cuts(&self) -> [Vec<usize>; 3] {
        let cuts = self.cuts(None);
        [0, 1, 2].map(|axis| {
            let edge = |&cell: &usize| self.grid.axes()[axis].edge(cell);
            cuts[axis].iter().map(edge).collect()
        })
    }

    /// The cells of a box.
    pub(super) fn cells_of(
        &self,
        stage: Option<usize>,
        index: PerAxis<usize>,
    ) -> Result<Extent, Error> {
        let cuts = self.cuts(stage);
        if stage >= Some(self.stages()) || (0..3).any(|axis| index[axis] >= cuts[axis].len() - 1) {
            return Err(Error::InvalidOption("there is no such box".to_owned()));
        }
        Ok([0, 1, 2].map(|axis| cuts[axis][index[axis]]..cuts[axis][index[axis] + 1]))
    }

    /// The original's pixels that some `cells` stand for.
    pub(super) fn pixels_of(&self, cells: &Extent) -> Extent {
        [0, 1, 2].map(|axis| {
            let blocks = self.grid.axes()[axis];
            blocks.edge(cells[axis].start)..blocks.edge(cells[axis].end)
        })
    }
}

fn refuse_options(tile: usize, options: &LabelOptions) -> Result<(), Error> {
    let fault = if tile == 0 {
        "a tile must be at least 1"
    } else if options.shared.min_area > 1 {
        "a minimum area does not go with tiles, since no box sees a whole region"
    } else if options.shared.within.is_some() {
        "within does not go with tiles, since no box sees a whole region"
    } else if options.shared.keep != Keep::All || options.shared.budget.is_some() {
        "tiles keep everything, and have no budget"
    } else if options.method != LabelMethod::Deform {
        "a baseline does not go with tiles"
    } else {
        return Ok(());
    };
    Err(Error::InvalidOption(fault.to_owned()))
}

/// The slabs of the whole image after some passes.
pub(super) struct Slabs {
    pub all: PerAxis<Vec<Slab>>,
    /// The first slab of each cell, and last their number.
    firsts: PerAxis<Vec<usize>>,
}

impl Slabs {
    pub fn after(grid: &Grid, passes: PerAxis<u32>) -> Self {
        let all = slabs_after(grid, passes);
        let firsts = all.each_ref().map(|slabs| {
            let is_first = |&at: &usize| slabs[at - 1].block != slabs[at].block;
            let later = (1..slabs.len()).filter(is_first);
            [0].into_iter().chain(later).chain([slabs.len()]).collect()
        });
        Self { all, firsts }
    }

    pub fn of(&self, cells: &Extent) -> Extent {
        [0, 1, 2]
            .map(|axis| self.firsts[axis][cells[axis].start]..self.firsts[axis][cells[axis].end])
    }

    /// Where in the original each slab of some `cells` starts.
    pub fn starts_in(&self, cells: &Extent) -> PerAxis<Vec<u32>> {
        let pixels = self.of(cells);
        [0, 1, 2].map(|axis| {
            let slabs = self.all[axis][pixels[axis].clone()].iter();
            slabs.map(|slab| slab.start).collect()
        })
    }

    pub fn cell_of(&self, pixel: PerAxis<usize>) -> PerAxis<usize> {
        [0, 1, 2].map(|axis| self.all[axis][pixel[axis]].block as usize)
    }
}

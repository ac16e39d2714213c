//! The states of a ROS map's pixels, and the two files of a smaller map.
//!
//! The topology is that of the blocked cells, which are occupied or unknown. Which of the two a
//! cell is follows from its block, except that free space opens on to unknown space only where it
//! did.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::levels::{Levels, Occupancy};
use super::yaml::{MapYaml, Mode};
use crate::base::memory;
use crate::formats::codec::placement::Placement;
use crate::formats::error::{Result, refuse};
use crate::formats::pixels::raster::{Raster, runs};
use crate::image::grid::Grid;
use crate::image::mask::Mask;

/// What a smaller map needs from the original.
#[derive(Clone, Debug)]
pub struct OccupancyMap {
    resolution: f64,
    origin: [f64; 3],
    /// The mode, if the yaml names one.
    mode: Option<Mode>,
    levels: Levels,
    occupied: Mask,
    unknown: Mask,
    /// Row after row, what it costs to pass each pixel. Empty if none has a cost.
    costs: Vec<u8>,
    /// The pixels that versions of ROS read differently.
    pub(super) disputed: usize,
}

impl OccupancyMap {
    /// Classifies the pixels of an image of one slice, as its yaml says.
    pub(super) fn new(yaml: &MapYaml, image: &mut Raster<'_>) -> Result<Self> {
        let layout = image.layout.clone();
        let width = image.shape.width;
        let height = image.shape.height;
        // A byte of cost for each pixel, and a few masks.
        let _memory = memory::promise(image.shape.pixels() + 4 * image.shape.bytes_of_masks())?;
        let mut occupied = Mask::blank(width, height);
        let mut unknown = occupied.clone();
        let mut costs = Vec::new();
        let mut disputed = 0;
        image.scan(|_, y, row| {
            for run in runs(row, layout.size()) {
                let pixel = layout.decode(run.pixel);
                let [milder, occupancy] = yaml.thresholds.read(&pixel, layout.white);
                if milder != occupancy {
                    disputed += run.columns.len();
                }
                match occupancy {
                    Occupancy::Occupied => occupied.fill(y, run.columns, true),
                    Occupancy::Unknown => unknown.fill(y, run.columns, true),
                    Occupancy::Passable(0) => {}
                    Occupancy::Passable(cost) => {
                        costs.resize(width * height, 0);
                        costs[y * width..][run.columns].fill(cost);
                    }
                }
            }
            Ok(())
        })?;
        Ok(Self {
            resolution: yaml.resolution,
            origin: yaml.origin,
            mode: yaml.has_mode.then_some(yaml.thresholds.mode),
            levels: Levels::new(&yaml.thresholds, unknown.count() > 0),
            occupied,
            unknown,
            costs,
            disputed,
        })
    }

    /// Whatever is occupied or unknown.
    pub(super) fn blocked(&self) -> Mask {
        let mut blocked = self.occupied.clone();
        for y in 0..blocked.height() {
            for run in self.unknown.runs(y) {
                blocked.fill(y, run, true);
            }
        }
        blocked
    }

    pub fn has_costs(&self) -> bool {
        !self.costs.is_empty()
    }

    /// A word for a person, if a smaller map has another mode.
    pub fn note(&self) -> Option<String> {
        let note =
            "it is written in the raw mode, which holds the same costs and needs no transparency";
        (self.mode? != self.levels.thresholds.mode).then(|| note.to_owned())
    }

    /// The yaml, to be written to `path`, of this map shrunk on `grid`.
    pub fn yaml(&self, path: &Path, grid: &Grid) -> Result<Vec<u8>> {
        let image = image_beside(path);
        let Some(name) = image.file_name().and_then(|name| name.to_str()) else {
            refuse!("the name is not valid Unicode, so a yaml cannot refer to it");
        };
        let name = yaml_string(name);
        let thresholds = self.levels.thresholds;
        let mode = match thresholds.mode {
            _ if self.mode.is_none() => "",
            Mode::Trinary => "mode: trinary\n",
            Mode::Scale => "mode: scale\n",
            Mode::Raw => "mode: raw\n",
        };
        // Twelve digits hide the rounding in 3 * 0.05.
        let resolution = self.resolution * grid.x.factor as f64;
        let resolution = yaml_float(format!("{resolution:.12e}").parse().unwrap_or(resolution));
        let origin = self.origin.map(yaml_float).join(", ");
        let [occupied, free] = [thresholds.occupied, thresholds.free].map(yaml_float);
        let text = format!(
            "image: {name}\n{mode}resolution: {resolution}\norigin: [{origin}]\n\
             negate: 0\noccupied_thresh: {occupied}\nfree_thresh: {free}\n"
        );
        Ok(text.into_bytes())
    }

    /// The PGM of a map whose blocked cells are the foreground of `small` or, if `inverted`, its
    /// background.
    pub fn image(&self, small: &Mask, inverted: bool, grid: &Grid) -> Vec<u8> {
        let mut passable = small.clone();
        if !inverted {
            passable.invert();
        }
        let walls = self.walls(grid, &passable);
        let mut bytes = format!("P5\n{} {}\n255\n", small.width(), small.height()).into_bytes();
        for y in 0..small.height() {
            for x in 0..small.width() {
                let occupancy = if passable.get(x, y) {
                    Occupancy::Passable(self.cost(grid, x, y))
                } else if walls.get(x, y) {
                    Occupancy::Occupied
                } else {
                    Occupancy::Unknown
                };
                bytes.push(self.levels.of(occupancy));
            }
        }
        bytes
    }

    /// The highest cost in the block of a cell, so that no costly strip is averaged away. A way
    /// that was opened through a blocked block has the highest cost round it.
    fn cost(&self, grid: &Grid, x: usize, y: usize) -> u8 {
        if !self.has_costs() {
            return 0;
        }
        let (mut columns, mut rows) = (grid.x.span(x), grid.y.span(y));
        let blocked = [&self.occupied, &self.unknown].map(|mask| in_block(mask, grid, x, y));
        if blocked[0] + blocked[1] == (columns.len() * rows.len()) as u64 {
            (columns, rows) = pixels_around(grid, x, y);
        }
        let costs = rows.flat_map(|row| &self.costs[row * grid.x.pixels()..][columns.clone()]);
        costs.copied().max().unwrap_or(0)
    }

    /// The blocked cells that are occupied.
    fn walls(&self, grid: &Grid, passable: &Mask) -> Mask {
        let frontier = self.frontier();
        let cells = || (0..grid.height()).flat_map(|y| (0..grid.width()).map(move |x| (x, y)));
        let mut walls = Mask::blank(grid.width(), grid.height());
        for (x, y) in cells().filter(|&(x, y)| !passable.get(x, y)) {
            walls.set(x, y, !self.is_unknown(grid, passable, &frontier, x, y));
        }
        // An obstacle whose own cell is passable still has an occupied one beside it.
        for (x, y) in cells().filter(|&(x, y)| in_block(&self.occupied, grid, x, y) > 0) {
            let (columns, rows) = cells_around(grid, x, y);
            if walls.count_in(columns.clone(), rows.clone()) > 0 {
                continue;
            }
            let around = rows.flat_map(|y| columns.clone().map(move |x| (x, y)));
            let nearest = around
                .filter(|&(x, y)| !passable.get(x, y))
                .min_by_key(|other| other.0.abs_diff(x) + other.1.abs_diff(y));
            if let Some((x, y)) = nearest {
                walls.set(x, y, true);
            }
        }
        walls
    }

    /// The unknown pixels that share an edge with a passable one.
    fn frontier(&self) -> Mask {
        let blocked = self.blocked();
        let mut frontier = Mask::blank(blocked.width(), blocked.height());
        for y in 0..blocked.height() {
            for x in self.unknown.runs(y).flatten() {
                let is_open = beside(&blocked, x, y).any(|(x, y)| !blocked.get(x, y));
                frontier.set(x, y, is_open);
            }
        }
        frontier
    }

    /// Whether a blocked cell is unknown, and not a wall.
    fn is_unknown(
        &self,
        grid: &Grid,
        passable: &Mask,
        frontier: &Mask,
        x: usize,
        y: usize,
    ) -> bool {
        if in_block(&self.occupied, grid, x, y) > 0 {
            return false;
        }
        let near = |mask: &Mask| {
            let (columns, rows) = pixels_around(grid, x, y);
            mask.count_in(columns, rows) > 0
        };
        // A cell that was free in the original stands for something that has moved there.
        if in_block(&self.unknown, grid, x, y) == 0 {
            return near(frontier) && !near(&self.occupied);
        }
        let (columns, rows) = cells_around(grid, x, y);
        if passable.count_in(columns, rows) == 0 {
            return true;
        }

        // A thin wall often lies in the free cell's block, and this cell must then stand for it.
        // A door's jamb does not close the frontier beside it, but a wall across the block does.
        let hides_a_wall = |(x, y)| {
            let enough = in_block(frontier, grid, x, y).clamp(1, grid.x.factor as u64);
            passable.get(x, y) && in_block(&self.occupied, grid, x, y) >= enough
        };
        near(frontier) && !beside(passable, x, y).any(hides_a_wall)
    }
}

fn in_block(mask: &Mask, grid: &Grid, x: usize, y: usize) -> u64 {
    mask.count_in(grid.x.span(x), grid.y.span(y))
}

/// The columns and the rows of a cell and its neighbours.
fn cells_around(grid: &Grid, x: usize, y: usize) -> (Range<usize>, Range<usize>) {
    let around = |at: usize, side: usize| at.saturating_sub(1)..side.min(at + 2);
    (around(x, grid.width()), around(y, grid.height()))
}

/// Those of their blocks.
fn pixels_around(grid: &Grid, x: usize, y: usize) -> (Range<usize>, Range<usize>) {
    let (columns, rows) = cells_around(grid, x, y);
    (
        grid.x.edge(columns.start)..grid.x.edge(columns.end),
        grid.y.edge(rows.start)..grid.y.edge(rows.end),
    )
}

/// The places in `mask` that share an edge with `(x, y)`.
fn beside(mask: &Mask, x: usize, y: usize) -> impl Iterator<Item = (usize, usize)> {
    let all = [
        (x.wrapping_sub(1), y),
        (x + 1, y),
        (x, y.wrapping_sub(1)),
        (x, y + 1),
    ];
    all.into_iter()
        .filter(|&(x, y)| x < mask.width() && y < mask.height())
}

/// Where the image of a map written to `path` goes.
pub fn image_beside(path: &Path) -> PathBuf {
    path.with_extension("pgm")
}

/// A map has one resolution, and its origin stays put only if blocks start at the lower left.
pub fn check_grid(grid: &Grid) -> Result<()> {
    let across = Placement::of(&grid.x);
    let down = Placement::of(&grid.y);
    if across.step != down.step || across.step.fract() != 0.0 {
        refuse!("the cells of a ROS map must be square and equal; use one factor for both sides");
    }
    if grid.height() > 1 && grid.y.span(grid.height() - 1).len() != grid.y.factor {
        refuse!("the blocks of a ROS map must be anchored at the bottom left");
    }
    Ok(())
}

/// `text`, in quotes if it may need them.
fn yaml_string(text: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "._-".contains(letter);
    if text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', "''"))
    }
}

/// `value` with a decimal point, without which yaml takes it for an integer.
fn yaml_float(value: f64) -> String {
    if value.fract() == 0.0 {
        format!("{value}.0")
    } else {
        value.to_string()
    }
}

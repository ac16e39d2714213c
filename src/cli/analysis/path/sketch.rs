//! Routes drawn over the original mask, which is tinted where the small mask disagrees with it.

use std::path::Path;

use crate::cli::failure::Failure;
use crate::formats::write::write_picture;
use crate::image::mask::Mask;
use crate::paths::route::{Point, Route};
use crate::paths::terrain::Walk;
use crate::result::shrunk::Shrunk;

/// Red, green and blue.
type Ink = [u8; 3];

const WALL: Ink = [48, 48, 56];
const WALL_IN_OPEN_CELL: Ink = [104, 104, 112];
const FLOOR_IN_CLOSED_CELL: Ink = [208, 208, 214];
const FLOOR: Ink = [255, 255, 255];
const COARSE: Ink = [230, 159, 0];
const REFINED: Ink = [0, 114, 178];
const END: Ink = [213, 40, 40];

const LINE_RADIUS: usize = 1;
const END_RADIUS: usize = 4;

/// Small masks are enlarged until their longer side is nearly this.
const COMFORTABLE_SIDE: usize = 1024;

pub struct Sketch {
    /// The side of one of the mask's pixels in the picture.
    zoom: usize,
    width: usize,
    height: usize,
    pixels: Vec<Ink>,
}

impl Sketch {
    pub fn new(mask: &Mask, small: &Shrunk, walk: Walk) -> Self {
        let zoom = (COMFORTABLE_SIDE / mask.width().max(mask.height())).max(1);
        let width = mask.width() * zoom;
        let height = mask.height() * zoom;

        let passable = walk == Walk::Foreground;
        let ground = |x: usize, y: usize| {
            let column = small.grid.x.block_of(x);
            let row = small.grid.y.block_of(y);
            let is_floor = mask.get(x, y) == passable;
            let is_cell_open = small.mask.get(column, row) == passable;
            match (is_floor, is_cell_open) {
                (false, false) => WALL,
                (false, true) => WALL_IN_OPEN_CELL,
                (true, false) => FLOOR_IN_CLOSED_CELL,
                (true, true) => FLOOR,
            }
        };

        let mut pixels = Vec::with_capacity(width * height);
        for y in 0..height {
            pixels.extend((0..width).map(|x| ground(x / zoom, y / zoom)));
        }
        Self {
            zoom,
            width,
            height,
            pixels,
        }
    }

    /// Draws one query: the routes that were found, and its ends on top.
    pub fn add(&mut self, ends: [Point; 2], coarse: Option<&Route>, refined: Option<&Route>) {
        if let Some(route) = coarse {
            self.route(route, COARSE);
        }
        if let Some(route) = refined {
            self.route(route, REFINED);
        }
        for end in ends {
            self.dot(self.middle(end), END_RADIUS, END);
        }
    }

    pub fn write(&self, path: &Path) -> Result<(), Failure> {
        let samples = self.pixels.as_flattened();
        Ok(write_picture(path, self.width, self.height, samples)?)
    }

    /// Where the middle of one of the mask's pixels lies in the picture.
    fn middle(&self, (x, y): Point) -> Point {
        (x * self.zoom + self.zoom / 2, y * self.zoom + self.zoom / 2)
    }

    fn route(&mut self, route: &Route, ink: Ink) {
        for step in route.points().windows(2) {
            self.line(self.middle(step[0]), self.middle(step[1]), ink);
        }
    }

    fn line(&mut self, (from_x, from_y): Point, (to_x, to_y): Point, ink: Ink) {
        let steps = from_x.abs_diff(to_x).max(from_y.abs_diff(to_y)).max(1);
        for step in 0..=steps {
            // Adding half the divisor rounds to the nearest pixel.
            let mix =
                |from: usize, to: usize| (from * (steps - step) + to * step + steps / 2) / steps;
            self.dot((mix(from_x, to_x), mix(from_y, to_y)), LINE_RADIUS, ink);
        }
    }

    fn dot(&mut self, (centre_x, centre_y): Point, radius: usize, ink: Ink) {
        let span = |centre: usize, side: usize| {
            centre.saturating_sub(radius)..side.min(centre + radius + 1)
        };
        for y in span(centre_y, self.height) {
            for x in span(centre_x, self.width) {
                if x.abs_diff(centre_x).pow(2) + y.abs_diff(centre_y).pow(2) <= radius.pow(2) {
                    self.pixels[y * self.width + x] = ink;
                }
            }
        }
    }
}

//! Routes drawn over the original mask, which is tinted where the small mask disagrees with it.

use std::path::Path;

use crate::cli::failure::Failure;
use crate::formats;
use crate::image::mask::Mask;
use crate::paths::route::{Point, Route};
use crate::paths::terrain::Walk;
use crate::result::shrunk::Shrunk;

type Colour = [u8; 3];

/// By whether a pixel is passable, then by whether its cell is.
const GROUND: [[Colour; 2]; 2] = [
    [[48, 48, 56], [104, 104, 112]],
    [[208, 208, 214], [255, 255, 255]],
];
const COARSE: Colour = [230, 159, 0];
const REFINED: Colour = [0, 114, 178];
const END: Colour = [213, 40, 40];

/// Small masks are enlarged until their longer side is nearly this.
const COMFORTABLE_SIDE: usize = 1024;

pub struct Sketch {
    zoom: usize,
    width: usize,
    height: usize,
    pixels: Vec<Colour>,
}

impl Sketch {
    pub fn new(mask: &Mask, small: &Shrunk, walk: Walk) -> Self {
        let zoom = (COMFORTABLE_SIDE / mask.width().max(mask.height())).max(1);
        let width = mask.width() * zoom;
        let height = mask.height() * zoom;
        let passable =
            |mask: &Mask, (x, y): Point| usize::from(mask.get(x, y) == (walk == Walk::Foreground));
        let colour = |(x, y): Point| {
            let cell = (small.grid.x.block_of(x), small.grid.y.block_of(y));
            GROUND[passable(mask, (x, y))][passable(&small.mask, cell)]
        };
        let pixels = (0..height)
            .flat_map(|y| (0..width).map(move |x| (x / zoom, y / zoom)))
            .map(colour)
            .collect();
        Self {
            zoom,
            width,
            height,
            pixels,
        }
    }

    pub fn add(&mut self, ends: [Point; 2], coarse: Option<&Route>, refined: Option<&Route>) {
        for (route, colour) in [(coarse, COARSE), (refined, REFINED)] {
            for step in route
                .into_iter()
                .flat_map(|route| route.points().windows(2))
            {
                self.line(self.middle(step[0]), self.middle(step[1]), colour);
            }
        }
        for end in ends {
            self.dot(self.middle(end), 4, END);
        }
    }

    pub fn write(&self, path: &Path) -> Result<(), Failure> {
        Ok(formats::write_picture(
            path,
            self.width,
            self.height,
            self.pixels.as_flattened(),
        )?)
    }

    fn middle(&self, (x, y): Point) -> Point {
        (x * self.zoom + self.zoom / 2, y * self.zoom + self.zoom / 2)
    }

    fn line(&mut self, from: Point, to: Point, colour: Colour) {
        let steps = from.0.abs_diff(to.0).max(from.1.abs_diff(to.1)).max(1);
        for i in 0..=steps {
            let between = |a: usize, b: usize| (a * (steps - i) + b * i + steps / 2) / steps;
            self.dot((between(from.0, to.0), between(from.1, to.1)), 1, colour);
        }
    }

    fn dot(&mut self, centre: Point, radius: usize, colour: Colour) {
        let span = |middle: usize, side: usize| {
            middle.saturating_sub(radius)..side.min(middle + radius + 1)
        };
        for y in span(centre.1, self.height) {
            for x in span(centre.0, self.width) {
                if x.abs_diff(centre.0).pow(2) + y.abs_diff(centre.1).pow(2) <= radius.pow(2) {
                    self.pixels[y * self.width + x] = colour;
                }
            }
        }
    }
}

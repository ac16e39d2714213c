//! Drawing the panels of a preview, their captions and their circles.

use std::convert::Infallible;
use std::ops::Range;

use embedded_graphics::mono_font::{MonoTextStyle, ascii::FONT_10X20};
use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, PrimitiveStyle, Rectangle};
use embedded_graphics::text::{Baseline, Text};

pub type Colour = [u8; 3];

/// The longer side of a panel, the space round it, and the height of a line of its caption.
const SIDE: usize = 512;
const MARGIN: usize = 16;
const LINE: usize = 22;
/// Marks that fit in a square of this side share a circle.
const CLUSTER: u32 = 56;

const INKS: [Rgb888; 2] = [Rgb888::new(0x20, 0x20, 0x20), Rgb888::new(0x68, 0x68, 0x68)];
const RED: Rgb888 = Rgb888::new(0xe0, 0x1b, 0x24);

/// An image, in the coordinates of the input.
pub struct Panel<'a> {
    pub caption: [String; 2],
    pub colour: Box<dyn Fn(usize, usize) -> Colour + 'a>,
    /// The columns and rows to circle.
    pub marks: Vec<(Range<usize>, Range<usize>)>,
}

#[derive(Clone, Debug, Default)]
pub struct Canvas {
    pub pixels: Vec<Colour>,
}

impl Canvas {
    pub const WIDTH: usize = 3 * SIDE + 4 * MARGIN;

    pub fn height(&self) -> usize {
        self.pixels.len() / Self::WIDTH
    }

    /// Adds a row of panels that each show `width` x `height` input pixels.
    pub fn add_row(&mut self, width: usize, height: usize, panels: &[Panel<'_>; 3]) {
        let zoom = SIDE as f64 / width.max(height) as f64;
        let [columns, rows] =
            [width, height].map(|side| ((side as f64 * zoom).round() as usize).max(1));
        let caption_top = self.height().max(MARGIN);
        let top = caption_top + 2 * LINE + MARGIN / 2;
        self.pixels
            .resize((top + rows + MARGIN) * Self::WIDTH, [255; 3]);

        // A picture that is shrunk is sampled several times a pixel, so that thin lines stay
        // visible.
        let samples = (1.0 / zoom).ceil().clamp(1.0, 4.0) as usize;
        let at = |pixel: usize, sample: usize, side: usize| {
            (((pixel as f64 + (sample as f64 + 0.5) / samples as f64) / zoom) as usize)
                .min(side - 1)
        };
        for (panel, left) in panels.iter().zip((MARGIN..).step_by(SIDE + MARGIN)) {
            for (x, y) in (0..rows).flat_map(|y| (0..columns).map(move |x| (x, y))) {
                let colours = (0..samples.pow(2))
                    .map(|i| (panel.colour)(at(x, i % samples, width), at(y, i / samples, height)));
                let sum = colours.fold([0; 3], |sum, colour| {
                    [0, 1, 2].map(|i| sum[i] + usize::from(colour[i]))
                });
                self.pixels[(top + y) * Self::WIDTH + left + x] =
                    sum.map(|sum| (sum / samples.pow(2)) as u8);
            }
            for (i, (line, ink)) in panel.caption.iter().zip(INKS).enumerate() {
                let corner = Point::new(left as i32, (caption_top + i * LINE) as i32);
                let Ok(_) = Text::with_baseline(
                    line,
                    corner,
                    MonoTextStyle::new(&FONT_10X20, ink),
                    Baseline::Top,
                )
                .draw(self);
            }
            let place = |x: usize, y: usize| {
                Point::new(
                    left as i32 + (x as f64 * zoom) as i32,
                    top as i32 + (y as f64 * zoom) as i32,
                )
            };
            self.circle(
                panel
                    .marks
                    .iter()
                    .map(|(xs, ys)| (place(xs.start, ys.start), place(xs.end, ys.end))),
            );
        }
    }

    /// Circles boxes that are given by two corners, with one circle for those that lie close
    /// together.
    fn circle(&mut self, boxes: impl Iterator<Item = (Point, Point)>) {
        let mut groups: Vec<(Point, Point)> = Vec::new();
        for (low, high) in boxes {
            let joined =
                |group: &(Point, Point)| (group.0.component_min(low), group.1.component_max(high));
            let fits = |(low, high)| {
                let size = Rectangle::with_corners(low, high).size;
                size.width.max(size.height) <= CLUSTER
            };
            match groups.iter_mut().rev().find(|group| fits(joined(group))) {
                Some(group) => *group = joined(group),
                None => groups.push((low, high)),
            }
        }
        for (low, high) in groups {
            let diameter = f64::from(high.x - low.x).hypot(f64::from(high.y - low.y)) as u32 + 16;
            let circle = Circle::with_center((low + high) / 2, diameter);
            let Ok(()) = circle
                .into_styled(PrimitiveStyle::with_stroke(RED, 2))
                .draw(self);
        }
    }
}

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        Size::new(Self::WIDTH as u32, self.height() as u32)
    }
}

impl DrawTarget for Canvas {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        let inside = self.bounding_box();
        for Pixel(point, colour) in pixels.into_iter().filter(|pixel| inside.contains(pixel.0)) {
            self.pixels[point.y as usize * Self::WIDTH + point.x as usize] =
                [colour.r(), colour.g(), colour.b()];
        }
        Ok(())
    }
}

//! Drawing the panels of a preview, their captions and their circles.

use std::convert::Infallible;
use std::ops::Range;

use embedded_graphics::mono_font::{MonoTextStyle, ascii::FONT_10X20};
use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, PrimitiveStyle, Rectangle};
use embedded_graphics::text::{Baseline, Text};

use super::colours::Rgb;

/// Panels in a row.
pub const PANELS: usize = 3;
/// The longer side of a panel.
const SIDE: usize = 512;
/// The space round a panel.
const MARGIN: usize = 16;
/// The most samples that a pixel averages, along each side.
const MAX_SAMPLES: f64 = 4.0;
const WHITE: Rgb = [255; 3];

/// The height of a line of a caption.
const LINE: usize = 22;
/// The colour of each line of a caption.
const INKS: [Rgb888; 2] = [Rgb888::new(0x20, 0x20, 0x20), Rgb888::new(0x68, 0x68, 0x68)];

/// Marks that fit in a square of this side share a circle.
const CLUSTER: u32 = 56;
/// How much wider a circle is than what it marks.
const CLEARANCE: u32 = 16;
const STROKE: PrimitiveStyle<Rgb888> =
    PrimitiveStyle::with_stroke(Rgb888::new(0xe0, 0x1b, 0x24), 2);

/// An image, in the coordinates of the input.
pub struct Panel<'a> {
    pub caption: [String; 2],
    pub colour: Box<dyn Fn(usize, usize) -> Rgb + 'a>,
    pub marks: Vec<Mark>,
}

/// A block of the input to circle.
pub struct Mark {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

/// Where a panel lies on the sheet, and how the input is scaled to fit it.
struct Viewport {
    left: usize,
    top: usize,
    input_width: usize,
    input_height: usize,
    /// Pixels of the sheet for a pixel of the input.
    zoom: f64,
}

impl Viewport {
    fn width(&self) -> usize {
        self.scaled(self.input_width)
    }

    fn height(&self) -> usize {
        self.scaled(self.input_height)
    }

    fn scaled(&self, side: usize) -> usize {
        ((side as f64 * self.zoom).round() as usize).max(1)
    }

    /// Where a corner between pixels of the input lies on the sheet.
    fn point(&self, x: usize, y: usize) -> Point {
        Point::new(
            self.left as i32 + (x as f64 * self.zoom) as i32,
            self.top as i32 + (y as f64 * self.zoom) as i32,
        )
    }

    /// The colour of one pixel of a panel: the mean of `samples` x `samples` places in it.
    fn colour(&self, panel: &Panel<'_>, x: usize, y: usize, samples: usize) -> Rgb {
        let in_input = |pixel: usize, sample: usize, side: usize| {
            let place = pixel as f64 + (sample as f64 + 0.5) / samples as f64;
            ((place / self.zoom) as usize).min(side - 1)
        };
        let mut sums = [0; 3];
        for down in 0..samples {
            let row = in_input(y, down, self.input_height);
            for across in 0..samples {
                let column = in_input(x, across, self.input_width);
                for (sum, channel) in sums.iter_mut().zip((panel.colour)(column, row)) {
                    *sum += usize::from(channel);
                }
            }
        }
        sums.map(|sum| (sum / samples.pow(2)) as u8)
    }
}

/// A box on the sheet, round one or more marks.
#[derive(Clone, Copy)]
struct MarkBox {
    top_left: Point,
    bottom_right: Point,
}

impl MarkBox {
    fn union(self, other: Self) -> Self {
        Self {
            top_left: self.top_left.component_min(other.top_left),
            bottom_right: self.bottom_right.component_max(other.bottom_right),
        }
    }

    fn longer_side(self) -> u32 {
        let size = Rectangle::with_corners(self.top_left, self.bottom_right).size;
        size.width.max(size.height)
    }

    fn circle(self) -> Circle {
        let diagonal = self.bottom_right - self.top_left;
        let diameter = f64::from(diagonal.x).hypot(f64::from(diagonal.y)) as u32;
        let centre = (self.top_left + self.bottom_right) / 2;
        Circle::with_center(centre, diameter + CLEARANCE)
    }
}

/// The whole picture, which grows downwards by a row of panels at a time.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pixels: Vec<Rgb>,
}

impl Sheet {
    pub const WIDTH: usize = MARGIN + PANELS * (SIDE + MARGIN);

    pub fn height(&self) -> usize {
        self.pixels.len() / Self::WIDTH
    }

    /// Red, green and blue bytes in reading order.
    pub fn rgb(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    /// Adds a row of panels that each show `width` x `height` input pixels.
    pub fn add_row(&mut self, width: usize, height: usize, panels: &[Panel<'_>; PANELS]) {
        // Each row ends in a margin, so only the first needs one above it.
        let caption_top = self.height().max(MARGIN);
        let mut viewport = Viewport {
            left: MARGIN,
            top: caption_top + INKS.len() * LINE + MARGIN / 2,
            input_width: width,
            input_height: height,
            zoom: SIDE as f64 / width.max(height) as f64,
        };
        let bottom = viewport.top + viewport.height() + MARGIN;
        self.pixels.resize(bottom * Self::WIDTH, WHITE);

        for panel in panels {
            self.draw_image(panel, &viewport);
            self.draw_caption(&panel.caption, viewport.left, caption_top);
            self.draw_circles(&panel.marks, &viewport);
            viewport.left += SIDE + MARGIN;
        }
    }

    fn draw_image(&mut self, panel: &Panel<'_>, viewport: &Viewport) {
        // A picture that is shrunk is sampled several times a pixel, so that thin lines stay
        // visible.
        let samples = (1.0 / viewport.zoom).ceil().clamp(1.0, MAX_SAMPLES) as usize;
        for y in 0..viewport.height() {
            let start = (viewport.top + y) * Self::WIDTH + viewport.left;
            for x in 0..viewport.width() {
                self.pixels[start + x] = viewport.colour(panel, x, y, samples);
            }
        }
    }

    fn draw_caption(&mut self, caption: &[String; 2], left: usize, top: usize) {
        for (i, (line, ink)) in caption.iter().zip(INKS).enumerate() {
            let corner = Point::new(left as i32, (top + i * LINE) as i32);
            let style = MonoTextStyle::new(&FONT_10X20, ink);
            let Ok(_) = Text::with_baseline(line, corner, style, Baseline::Top).draw(self);
        }
    }

    /// Circles the marks, with one circle for those that lie close together.
    fn draw_circles(&mut self, marks: &[Mark], viewport: &Viewport) {
        let mut clusters: Vec<MarkBox> = Vec::new();
        for Mark { columns, rows } in marks {
            let mark = MarkBox {
                top_left: viewport.point(columns.start, rows.start),
                bottom_right: viewport.point(columns.end, rows.end),
            };
            // Marks come in reading order, so the latest clusters are the nearest.
            let has_room = |cluster: &MarkBox| cluster.union(mark).longer_side() <= CLUSTER;
            match clusters.iter().rposition(has_room) {
                Some(i) => clusters[i] = clusters[i].union(mark),
                None => clusters.push(mark),
            }
        }

        for cluster in clusters {
            let Ok(()) = cluster.circle().into_styled(STROKE).draw(self);
        }
    }
}

impl OriginDimensions for Sheet {
    fn size(&self) -> Size {
        Size::new(Self::WIDTH as u32, self.height() as u32)
    }
}

impl DrawTarget for Sheet {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        let bounds = self.bounding_box();
        for Pixel(point, colour) in pixels {
            if bounds.contains(point) {
                let index = point.y as usize * Self::WIDTH + point.x as usize;
                self.pixels[index] = [colour.r(), colour.g(), colour.b()];
            }
        }
        Ok(())
    }
}

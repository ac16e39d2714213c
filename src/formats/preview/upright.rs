//! Showing a placed volume the right way up, and in its true proportions.
//!
//! It is seen as radiologists see it: from the feet, from the front and from the left, with the
//! head or the face at the top. An axis that runs askew counts as the direction that it is nearest.

use std::ops::Range;

use super::sheet::{Mark, PANELS, Panel, Sheet};
#[cfg(feature = "cli")]
use crate::formats::codec::world::{World, length};
use crate::image::labels::runs::PerAxis;

/// The direction of the world, in LPS, that runs from the feet to the head.
const UPWARDS: usize = 2;
/// The most that a pixel is drawn longer than it is wide.
const MOST_STRETCH: f64 = 16.0;

/// How one axis of an image lies in the world.
#[derive(Clone, Copy, Debug)]
struct Bearing {
    /// The direction that it runs along.
    direction: usize,
    is_reversed: bool,
    spacing: f64,
}

/// The default is an image with no place, which is shown as it is stored.
#[derive(Clone, Copy, Debug, Default)]
pub struct Upright(Option<PerAxis<Bearing>>);

impl Upright {
    #[cfg(feature = "cli")]
    pub fn of(world: World) -> Self {
        let spacings = world.steps.map(length);
        let fit = |directions: &[usize; 3]| -> f64 {
            let along = |axis: usize| world.steps[axis][directions[axis]].abs() / spacings[axis];
            (0..3).map(along).sum()
        };
        let orders = [
            [2, 1, 0],
            [2, 0, 1],
            [1, 2, 0],
            [1, 0, 2],
            [0, 2, 1],
            [0, 1, 2],
        ];
        let nearest = orders.into_iter().max_by(|a, b| fit(a).total_cmp(&fit(b)));
        let bearings = |directions: [usize; 3]| {
            [0, 1, 2].map(|axis| Bearing {
                direction: directions[axis],
                is_reversed: world.steps[axis][directions[axis]] < 0.0,
                spacing: spacings[axis],
            })
        };
        let has_sizes = spacings.iter().all(|spacing| spacing.is_normal());
        Self(nearest.filter(|_| has_sizes).map(bearings))
    }

    /// The axes to look along, in the order of their rows.
    pub fn views(self) -> [usize; 3] {
        let mut axes = [0, 1, 2];
        if let Some(bearings) = self.0 {
            axes.sort_by_key(|&axis| bearings[axis].direction);
        }
        axes.reverse();
        axes
    }

    /// Whether someone who looks along `axis` stands beyond its last slab.
    pub fn is_seen_from_end(self, axis: usize) -> bool {
        self.0.is_some_and(|bearings| {
            let bearing = bearings[axis];
            bearing.is_reversed != (bearing.direction == 0)
        })
    }

    /// Adds a row of `panels`, in which two `axes` of the image, with these `sides`, run across and
    /// down.
    pub fn add_row(
        self,
        sheet: &mut Sheet,
        axes: [usize; 2],
        sides: [usize; 2],
        panels: [Panel<'_>; PANELS],
    ) {
        let Some(bearings) = self.0 else {
            return sheet.add_row(sides[0], sides[1], &panels);
        };
        let bearings = axes.map(|axis| bearings[axis]);
        let finest = bearings[0].spacing.min(bearings[1].spacing);
        let mut rulers = [0, 1].map(|own| Ruler {
            own,
            side: sides[own],
            is_flipped: bearings[own].is_reversed != (bearings[own].direction == UPWARDS),
            stretch: (bearings[own].spacing / finest).min(MOST_STRETCH),
        });
        rulers.sort_by_key(|ruler| bearings[ruler.own].direction);
        let [width, height] = rulers.map(|ruler| ruler.shown(0..ruler.side).end);
        sheet.add_row(width, height, &panels.map(|panel| turned(panel, rulers)));
    }
}

/// How one axis of a panel is laid along a side of the picture.
#[derive(Clone, Copy)]
struct Ruler {
    /// 0 for the panel's columns, and 1 for its rows.
    own: usize,
    side: usize,
    is_flipped: bool,
    stretch: f64,
}

impl Ruler {
    /// Where some of the panel's `pixels` are shown.
    fn shown(self, mut pixels: Range<usize>) -> Range<usize> {
        if self.is_flipped {
            pixels = self.side - pixels.end..self.side - pixels.start;
        }
        let stretched = |edge: usize| (edge as f64 * self.stretch).round() as usize;
        stretched(pixels.start)..stretched(pixels.end)
    }

    /// The panel's pixel that is shown at `place`.
    fn pixel_at(self, place: usize) -> usize {
        let pixel = (((place as f64 + 0.5) / self.stretch) as usize).min(self.side - 1);
        if self.is_flipped {
            self.side - 1 - pixel
        } else {
            pixel
        }
    }
}

/// `panel`, with one of `rulers` across and the other down.
fn turned(panel: Panel<'_>, rulers: [Ruler; 2]) -> Panel<'_> {
    let mark = |mark: &Mark| {
        let spans = [&mark.columns, &mark.rows];
        let [columns, rows] = rulers.map(|ruler| ruler.shown(spans[ruler.own].clone()));
        Mark { columns, rows }
    };
    let mut marks: Vec<_> = panel.marks.iter().map(mark).collect();
    marks.sort_by_key(|mark| (mark.rows.start, mark.columns.start));
    let colour = move |x: usize, y: usize| {
        let mut pixel = [0; 2];
        for (ruler, place) in rulers.into_iter().zip([x, y]) {
            pixel[ruler.own] = ruler.pixel_at(place);
        }
        (panel.colour)(pixel[0], pixel[1])
    };
    Panel {
        caption: panel.caption,
        colour: Box::new(colour),
        marks,
    }
}

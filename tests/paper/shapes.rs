//! Masks drawn for these tests.

use fastrand::Rng;
use toposhrink::{Border, Connectivity, Mask};

/// Every way to define the regions.
pub const TOPOLOGIES: [(Border, Connectivity); 4] = [
    (Border::Background, Connectivity::Eight),
    (Border::Background, Connectivity::Four),
    (Border::Keep, Connectivity::Eight),
    (Border::Keep, Connectivity::Four),
];

pub fn mask(picture: &str) -> Mask {
    picture.parse().unwrap()
}

struct Disc {
    x: usize,
    y: usize,
    radius: usize,
}

impl Disc {
    fn covers(&self, x: usize, y: usize) -> bool {
        x.abs_diff(self.x).pow(2) + y.abs_diff(self.y).pow(2) < self.radius.pow(2)
    }
}

/// Discs that each invert what lies under them, so that regions nest, touch and cross the edge.
pub fn discs(rng: &mut Rng, width: usize, height: usize, count: usize) -> Mask {
    let largest = width.max(height) / 3 + 1;
    let discs: Vec<_> = (0..count)
        .map(|_| Disc {
            x: rng.usize(..width),
            y: rng.usize(..height),
            radius: rng.usize(1..=largest),
        })
        .collect();
    let covers = |x, y| discs.iter().filter(|disc| disc.covers(x, y)).count();
    Mask::from_fn(width, height, |x, y| covers(x, y) % 2 == 1).unwrap()
}

/// Square rings inside each other, each `thickness` pixels wide, with background outermost.
pub fn rings(side: usize, thickness: usize) -> Mask {
    Mask::from_fn(side, side, |x, y| {
        x.min(y).min(side - 1 - x).min(side - 1 - y) / thickness % 2 == 1
    })
    .unwrap()
}

pub fn enlarged(small: &Mask, across: usize, down: usize) -> Mask {
    Mask::from_fn(small.width() * across, small.height() * down, |x, y| {
        small.get(x / across, y / down)
    })
    .unwrap()
}

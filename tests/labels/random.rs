//! Seeded label images and volumes, with options for them.

use fastrand::Rng;
use toposhrink::{Border, Connectivity, LabelOptions};

use crate::oracle::Dense;

#[derive(Debug)]
pub struct Case {
    pub input: Dense,
    pub factors: [usize; 3],
    pub border: Border,
    pub connectivity: Connectivity,
}

impl Case {
    /// Every third seed gives a volume.
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let is_volume = seed % 3 == 2;
        let sides = if is_volume {
            [(); 3].map(|()| rng.usize(6..12))
        } else {
            [rng.usize(12..28), rng.usize(12..28), 1]
        };
        let mut input = blocks(sides, is_volume, &mut rng);
        for _ in 0..rng.usize(..4) {
            add_thread(&mut input, &mut rng);
        }
        Self {
            input,
            factors: [0, 1, 2].map(|axis| {
                if axis < 2 || is_volume {
                    [2, 2, 2, 3, 1][rng.usize(..5)]
                } else {
                    1
                }
            }),
            border: [Border::Background, Border::Keep][rng.usize(..2)],
            connectivity: [Connectivity::Eight, Connectivity::Four][rng.usize(..2)],
        }
    }

    pub fn options(&self) -> LabelOptions {
        let [x, y, z] = self.factors;
        LabelOptions::factors(x, y, z)
            .border(self.border)
            .connectivity(self.connectivity)
    }
}

/// Blocks of random ids that do not lie on the grid. They meet four at a corner, and cross there.
pub fn blocks(sides: [usize; 3], is_volume: bool, rng: &mut Rng) -> Dense {
    let side = rng.usize(3..8);
    let shift = rng.usize(..side);
    let most = rng.i128(1..6);
    let ids: Vec<i128> = (0..1000).map(|_| rng.i128(-1..=most).max(0)).collect();
    Dense::draw(sides, is_volume, |pixel| {
        ids[pixel
            .iter()
            .fold(0, |index, place| 10 * index + (place + shift) / side % 10)]
    })
}

/// A short line one pixel thick, straight or diagonal, which may be one pixel or of background.
pub fn add_thread(image: &mut Dense, rng: &mut Rng) {
    let id = rng.i128(0..4);
    let mut pixel = image.sides.map(|side| rng.usize(..side));
    let step = [(); 3].map(|()| rng.isize(-1..=1));
    for _ in 0..rng.usize(1..6) {
        image.ids[(pixel[2] * image.sides[1] + pixel[1]) * image.sides[0] + pixel[0]] = id;
        pixel = [0, 1, 2].map(|axis| {
            pixel[axis]
                .saturating_add_signed(step[axis])
                .min(image.sides[axis] - 1)
        });
    }
}

//! Regions by flood fill.

use std::collections::BTreeSet;

use toposhrink::{Border, Connectivity, Mask};

/// A mask's regions, numbered by first pixel after the outer background, if there is one.
#[derive(Clone, Debug)]
pub struct Topology {
    pub width: usize,
    pub height: usize,
    /// The region of each pixel, in reading order.
    pub labels: Vec<usize>,
    pub foreground: Vec<bool>,
    /// Whether the region is the outer one or, under `Border::Keep`, touches the edge.
    pub marked: Vec<bool>,
    /// The regions that share an edge with each.
    pub neighbours: Vec<BTreeSet<usize>>,
}

impl Topology {
    pub fn of(mask: &Mask, border: Border, connectivity: Connectivity) -> Self {
        let pad = usize::from(border == Border::Background);
        let w = mask.width() + 2 * pad;
        let h = mask.height() + 2 * pad;
        let colour = |at: usize| mask.get((at % w).wrapping_sub(pad), (at / w).wrapping_sub(pad));
        let beside = |at: usize, diagonal: bool| {
            let steps = [
                (1, 0),
                (0, 1),
                (-1, 0),
                (0, -1),
                (1, 1),
                (1, -1),
                (-1, 1),
                (-1, -1),
            ];
            let places = steps.into_iter().take(if diagonal { 8 } else { 4 });
            places
                .map(move |(dx, dy)| {
                    (
                        (at % w).wrapping_add_signed(dx),
                        (at / w).wrapping_add_signed(dy),
                    )
                })
                .filter(|&(x, y)| x < w && y < h)
                .map(|(x, y)| y * w + x)
        };
        let mut padded = vec![usize::MAX; w * h];
        let mut foreground = Vec::new();
        for seed in 0..w * h {
            if padded[seed] != usize::MAX {
                continue;
            }
            padded[seed] = foreground.len();
            foreground.push(colour(seed));
            let mut stack = vec![seed];
            while let Some(at) = stack.pop() {
                for other in beside(at, colour(at) == (connectivity == Connectivity::Eight)) {
                    if padded[other] == usize::MAX && colour(other) == colour(at) {
                        padded[other] = padded[at];
                        stack.push(other);
                    }
                }
            }
        }
        let mut marked = vec![false; foreground.len()];
        let mut neighbours = vec![BTreeSet::new(); foreground.len()];
        for (at, &region) in padded.iter().enumerate() {
            marked[region] |= beside(at, false).count() < 4;
            neighbours[region].extend(
                beside(at, false)
                    .map(|other| padded[other])
                    .filter(|&other| other != region),
            );
        }
        let width = mask.width();
        let height = mask.height();
        let labels = (0..width * height)
            .map(|at| padded[(at / width + pad) * w + at % width + pad])
            .collect();
        Self {
            width,
            height,
            labels,
            foreground,
            marked,
            neighbours,
        }
    }

    pub fn at(&self, x: usize, y: usize) -> usize {
        self.labels[y * self.width + x]
    }

    pub fn area(&self, region: usize) -> usize {
        self.labels.iter().filter(|&&label| label == region).count()
    }

    fn spell(&self, region: usize, from: usize) -> String {
        let mut below: Vec<_> = self.neighbours[region]
            .iter()
            .filter(|&&other| other != from)
            .map(|&other| self.spell(other, region))
            .collect();
        below.sort();
        format!(
            "({}{}{})",
            u8::from(self.foreground[region]),
            u8::from(self.marked[region]),
            below.concat()
        )
    }

    /// A text that two masks share exactly when their region trees are alike.
    pub fn shape(&self) -> String {
        (0..self.marked.len())
            .filter(|&region| self.marked[region])
            .map(|root| self.spell(root, root))
            .min()
            .unwrap()
    }
}

//! Regions by flood fill.

use std::collections::BTreeSet;

use toposhrink::{Border, Connectivity, Mask};

/// The steps to a pixel's neighbours, the four across an edge first.
const STEPS: [(isize, isize); 8] = [
    (1, 0),
    (0, 1),
    (-1, 0),
    (0, -1),
    (1, 1),
    (1, -1),
    (-1, 1),
    (-1, -1),
];

/// A mask in a frame of background, which under `Border::Keep` has no width. Its pixels are
/// numbered in reading order.
struct Framed<'a> {
    mask: &'a Mask,
    frame: usize,
    width: usize,
    height: usize,
}

impl<'a> Framed<'a> {
    fn new(mask: &'a Mask, border: Border) -> Self {
        let frame = usize::from(border == Border::Background);
        Self {
            mask,
            frame,
            width: mask.width() + 2 * frame,
            height: mask.height() + 2 * frame,
        }
    }

    /// The number of a pixel of the mask.
    fn number(&self, x: usize, y: usize) -> usize {
        (y + self.frame) * self.width + x + self.frame
    }

    fn colour(&self, at: usize) -> bool {
        let x = (at % self.width).wrapping_sub(self.frame);
        let y = (at / self.width).wrapping_sub(self.frame);
        self.mask.get(x, y)
    }

    fn beside(&self, at: usize, diagonal: bool) -> impl Iterator<Item = usize> {
        let steps = if diagonal { &STEPS[..] } else { &STEPS[..4] };
        steps.iter().filter_map(move |&(dx, dy)| {
            let x = (at % self.width).wrapping_add_signed(dx);
            let y = (at / self.width).wrapping_add_signed(dy);
            (x < self.width && y < self.height).then(|| y * self.width + x)
        })
    }

    /// The region of each pixel.
    fn flood(&self, connectivity: Connectivity) -> Vec<usize> {
        const UNLABELLED: usize = usize::MAX;
        let mut labels = vec![UNLABELLED; self.width * self.height];
        let mut regions = 0;
        for seed in 0..labels.len() {
            if labels[seed] != UNLABELLED {
                continue;
            }

            let colour = self.colour(seed);
            let diagonal = colour == (connectivity == Connectivity::Eight);
            labels[seed] = regions;
            let mut stack = vec![seed];
            while let Some(at) = stack.pop() {
                for other in self.beside(at, diagonal) {
                    if labels[other] == UNLABELLED && self.colour(other) == colour {
                        labels[other] = regions;
                        stack.push(other);
                    }
                }
            }
            regions += 1;
        }
        labels
    }
}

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
        let framed = Framed::new(mask, border);
        let region_of = framed.flood(connectivity);
        let count = region_of.iter().max().unwrap() + 1;

        let mut foreground = vec![false; count];
        let mut marked = vec![false; count];
        let mut neighbours = vec![BTreeSet::new(); count];
        for (at, &region) in region_of.iter().enumerate() {
            foreground[region] = framed.colour(at);
            marked[region] |= framed.beside(at, false).count() < 4;
            let touched = framed.beside(at, false).map(|other| region_of[other]);
            neighbours[region].extend(touched.filter(|&other| other != region));
        }

        let width = mask.width();
        let height = mask.height();
        let labels = (0..width * height)
            .map(|at| region_of[framed.number(at % width, at / width)])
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

    pub fn components(&self) -> usize {
        self.foreground
            .iter()
            .filter(|&&foreground| foreground)
            .count()
    }

    /// The canonical form of the subtree at `region`, seen from its neighbour `from`.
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

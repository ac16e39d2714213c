//! The promise in place, measured pixel by pixel, and the best that trying every output gives.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use toposhrink::{Breakage, Connectivity, Keep, LabelGrid, ShrunkLabels, Status};

use super::Dense;

const ROUNDING: f64 = 1e-9;

struct Region {
    label: i128,
    is_object: bool,
}

/// An original on a grid.
pub struct Blocks {
    /// An output of background.
    blank: Dense,
    corners: bool,
    labels: BTreeSet<i128>,
    /// In the order of their first pixels.
    regions: Vec<Region>,
    /// For each cell, the id and any region of each of its pixels.
    under: Vec<Vec<(i128, Option<usize>)>>,
}

#[derive(Debug)]
pub struct Score {
    pub moved: u64,
    pub iou: f64,
    pub lost_labels: Vec<i128>,
    /// The label of each object, and how it is broken.
    pub objects: Vec<(i128, Option<Breakage>)>,
}

impl Score {
    pub fn whole(&self) -> u64 {
        self.objects.iter().filter(|(_, how)| how.is_none()).count() as u64
    }

    pub fn broken(&self) -> Vec<(i128, Breakage)> {
        let broken = |&(label, how): &(i128, Option<Breakage>)| Some((label, how?));
        self.objects.iter().filter_map(broken).collect()
    }
}

/// The region of each pixel, numbered in reading order.
fn number(image: &Dense, corners: bool) -> Vec<Option<usize>> {
    let pixels = image.pixels(0);
    let [width, height, _] = image.sides.map(|side| side as i64);
    let mut numbers = vec![None; pixels.len()];
    let mut count = 0;
    for seed in 0..pixels.len() {
        if image.ids[seed] == 0 || numbers[seed].is_some() {
            continue;
        }
        let mut open = vec![seed];
        while let Some(index) = open.pop() {
            if numbers[index].replace(count).is_none() {
                let round = image.neighbours(pixels[index], corners);
                let alike = round.filter(|&other| image.get(other) == Some(image.ids[seed]));
                open.extend(alike.map(|[x, y, z]| ((z * height + y) * width + x) as usize));
            }
        }
        count += 1;
    }
    numbers
}

/// The one of `regions` that comes up most often, and of those the first.
fn commonest(regions: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts = BTreeMap::<usize, usize>::new();
    for region in regions {
        *counts.entry(region).or_default() += 1;
    }
    let best = counts.into_iter().rev().max_by_key(|&(_, count)| count);
    best.map(|(region, _)| region)
}

impl Blocks {
    pub fn of(input: &Dense, grid: &LabelGrid, connectivity: Connectivity) -> Self {
        let corners = connectivity == Connectivity::Eight;
        let numbers = number(input, corners);
        let pixels = Vec::from_iter(input.ids.iter().copied().zip(numbers));
        let blank = Dense::draw(grid.size(), input.is_volume, |_| 0);
        let mut longest = 0;
        let block = |cell: [i64; 3]| {
            let [x, y, z] = cell.map(|place| place as usize);
            let spans = grid.block(x, y, z).unwrap();
            longest = spans
                .iter()
                .map(ExactSizeIterator::len)
                .fold(longest, usize::max);
            let is_inside =
                |at: &[i64; 3]| (0..3).all(|axis| spans[axis].contains(&(at[axis] as usize)));
            let placed = input.pixels(0).into_iter().zip(&pixels);
            placed
                .filter(|(at, _)| is_inside(at))
                .map(|(_, &pixel)| pixel)
                .collect()
        };
        let under = blank.pixels(0).into_iter().map(block).collect();
        let region = |number: usize| {
            let own = Vec::from_iter(pixels.iter().filter(|pixel| pixel.1 == Some(number)));
            let label = own.first()?.0;
            let of_label = pixels.iter().filter(|pixel| pixel.0 == label);
            let largest = commonest(of_label.filter_map(|pixel| pixel.1));
            let is_object = own.len() >= longest || largest == Some(number);
            Some(Region { label, is_object })
        };
        Self {
            blank,
            corners,
            labels: input.labels(),
            regions: (0..).map_while(region).collect(),
            under,
        }
    }

    /// The ids that `cell` can hold without moving.
    pub fn candidates(&self, cell: usize) -> Vec<i128> {
        let ids = BTreeSet::from_iter(self.under[cell].iter().map(|pixel| pixel.0));
        ids.into_iter().collect()
    }

    pub fn score(&self, output: &Dense) -> Score {
        let pieces = number(output, self.corners);
        let [mut moved, mut both, mut either] = [0_u32; 3];
        // Each object with each piece that it has cells in.
        let mut parts = BTreeSet::new();
        for ((block, &id), piece) in self.under.iter().zip(&output.ids).zip(pieces) {
            moved += u32::from(block.iter().all(|pixel| pixel.0 != id));
            for &(own, _) in block {
                both += u32::from(own == id && id != 0);
                either += u32::from(own != 0) + u32::from(id != 0 && id != own);
            }
            let own = block.iter().filter(|pixel| pixel.0 == id);
            let origin = commonest(own.filter_map(|pixel| pixel.1));
            parts.extend(origin.filter(|&own| self.regions[own].is_object).zip(piece));
        }
        let how = |object: usize| match Vec::from_iter(parts.iter().filter(|part| part.0 == object))
            [..]
        {
            [] => Some(Breakage::Lost),
            [&(_, piece)] => {
                let sharing = parts.iter().filter(|part| part.1 == piece);
                (sharing.count() > 1).then_some(Breakage::Merged)
            }
            _ => Some(Breakage::Split),
        };
        let objects = self
            .regions
            .iter()
            .enumerate()
            .filter(|(_, own)| own.is_object);
        Score {
            moved: moved.into(),
            iou: if either == 0 {
                1.0
            } else {
                f64::from(both) / f64::from(either)
            },
            lost_labels: self.labels.difference(&output.labels()).copied().collect(),
            objects: objects
                .map(|(number, own)| (own.label, how(number)))
                .collect(),
        }
    }

    /// The score of every output in which nothing has moved, unless there are more than `most`.
    pub fn every_score(&self, most: usize) -> Option<Vec<Score>> {
        let candidates = Vec::from_iter((0..self.under.len()).map(|cell| self.candidates(cell)));
        let count = candidates.iter().try_fold(1, |count, own| {
            Some(count * own.len()).filter(|&count| count <= most)
        })?;
        let mut output = self.blank.clone();
        let score = |mut digits: usize| {
            for (id, own) in output.ids.iter_mut().zip(&candidates) {
                *id = own[digits % own.len()];
                digits /= own.len();
            }
            self.score(&output)
        };
        Some((0..count).map(score).collect())
    }

    /// Asserts that `small` has moved nothing, and that all it reports is so.
    #[track_caller]
    pub fn assert_reported(&self, small: &ShrunkLabels, context: &dyn Debug) -> Score {
        let score = self.score(&Dense::of(&small.image));
        assert_eq!(score.moved, 0, "{context:?}");
        assert!(
            (score.iou - small.overlap.iou()).abs() < ROUNDING,
            "{context:?}"
        );
        assert!(
            score.iou >= small.bound - small.budget - ROUNDING,
            "{context:?}"
        );
        assert_eq!(small.lost_labels, score.lost_labels, "{context:?}");
        assert_eq!(
            small.objects.is_some(),
            small.keep == Keep::Objects,
            "{context:?}"
        );
        let mut is_lossy = !score.lost_labels.is_empty();
        if let Some(objects) = &small.objects {
            let broken = Vec::from_iter(objects.broken.iter().map(|own| (own.label, own.how)));
            assert_eq!(
                (objects.whole, &broken),
                (score.whole(), &score.broken()),
                "{context:?}"
            );
            assert_eq!(objects.count, score.objects.len() as u64, "{context:?}");
            is_lossy |= !broken.is_empty();
        }
        assert_eq!(small.status == Status::Lossy, is_lossy, "{context:?}");
        score
    }
}

/// Asserts that `small`, with this `score`, is as good among `all` as it must be or claims to be.
/// Returns the most objects that can be whole.
#[track_caller]
pub fn assert_best(small: &ShrunkLabels, score: &Score, all: &[Score], context: &dyn Debug) -> u64 {
    let bound = all.iter().map(|other| other.iou).fold(0.0, f64::max);
    assert!((small.bound - bound).abs() < ROUNDING, "{context:?}");
    let mut rivals = Vec::from_iter(
        all.iter()
            .filter(|other| other.iou >= bound - small.budget - 1e-12),
    );
    let fewest = rivals.iter().map(|other| other.lost_labels.len()).min();
    assert_eq!(Some(score.lost_labels.len()), fewest, "{context:?}");
    rivals.retain(|other| Some(other.lost_labels.len()) == fewest);
    let most = rivals.iter().map(|other| other.whole()).fold(0, u64::max);
    if small.keep == Keep::Objects {
        assert!(small.whole_bound >= Some(most), "{context:?}");
        rivals.retain(|other| other.whole() == most);
    }
    if small.keep == Keep::Ids || small.status == Status::Optimal {
        let best = rivals.iter().map(|other| other.iou).fold(0.0, f64::max);
        assert!((score.iou - best).abs() < ROUNDING, "{context:?}");
    }
    most
}

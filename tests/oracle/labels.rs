//! The guarantee for label images and volumes, checked pixel by pixel with floods and plain counts.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use toposhrink::{Border, Connectivity, LabelComparison, LabelImage, Side, StuckPair};

type Pixel = [i64; 3];

/// What an image has beyond its edge, under a border that is kept.
const OUTSIDE: i128 = i128::MIN;

#[derive(Clone, Debug, PartialEq)]
pub struct Dense {
    pub sides: [usize; 3],
    pub is_volume: bool,
    /// 0 is the background.
    pub ids: Vec<i128>,
}

impl Dense {
    pub fn draw(
        sides: [usize; 3],
        is_volume: bool,
        mut id: impl FnMut([usize; 3]) -> i128,
    ) -> Self {
        let [width, height, depth] = sides;
        let ids = (0..width * height * depth).map(|index| {
            id([
                index % width,
                index / width % height,
                index / width / height,
            ])
        });
        Self {
            sides,
            is_volume,
            ids: ids.collect(),
        }
    }

    pub fn of(image: &LabelImage) -> Self {
        Self {
            sides: [image.width(), image.height(), image.depth()],
            is_volume: image.is_volume(),
            ids: image.to_vec(|id| id),
        }
    }

    pub fn image(&self) -> LabelImage {
        let [width, height, depth] = self.sides;
        if self.is_volume {
            LabelImage::volume(width, height, depth, &self.ids).unwrap()
        } else {
            LabelImage::flat(width, height, &self.ids).unwrap()
        }
    }

    pub fn at(&self, [x, y, z]: [usize; 3]) -> i128 {
        self.ids[(z * self.sides[1] + y) * self.sides[0] + x]
    }

    pub fn get(&self, pixel: Pixel) -> Option<i128> {
        (0..3)
            .all(|axis| (0..self.sides[axis] as i64).contains(&pixel[axis]))
            .then(|| self.at(pixel.map(|place| place as usize)))
    }

    /// Every pixel, with a `rim` of so many round the image.
    pub fn pixels(&self, rim: i64) -> Vec<Pixel> {
        let [xs, ys, zs] = [0, 1, 2].map(|axis| {
            let rim = if axis < 2 || self.is_volume { rim } else { 0 };
            -rim..self.sides[axis] as i64 + rim
        });
        zs.flat_map(|z| ys.clone().map(move |y| [y, z]))
            .flat_map(|[y, z]| xs.clone().map(move |x| [x, y, z]))
            .collect()
    }

    pub fn neighbours(&self, [x, y, z]: Pixel, corners: bool) -> impl Iterator<Item = Pixel> {
        let steps = (0..27).map(|step| [step % 3 - 1, step / 3 % 3 - 1, step / 9 - 1]);
        let is_step = move |step: &Pixel| {
            let length: i64 = step.iter().map(|part| part.abs()).sum();
            (length == 1 || (length > 1 && corners)) && (self.is_volume || step[2] == 0)
        };
        steps
            .filter(is_step)
            .map(move |[dx, dy, dz]| [x + dx, y + dy, z + dz])
    }

    pub fn components(&self, mut left: BTreeSet<Pixel>, corners: bool) -> Vec<BTreeSet<Pixel>> {
        let mut components = Vec::new();
        while let Some(seed) = left.pop_first() {
            let mut found = vec![seed];
            let mut next = 0;
            while let Some(&pixel) = found.get(next) {
                found.extend(
                    self.neighbours(pixel, corners)
                        .filter(|other| left.remove(other)),
                );
                next += 1;
            }
            components.push(found.into_iter().collect());
        }
        components
    }

    /// The tree of one label, as text that is the same for trees that are alike.
    fn shape(&self, id: i128, border: Border, corners: bool) -> String {
        let all = self.pixels(i64::from(border == Border::Background));
        let (own, rest) = all
            .into_iter()
            .partition(|&pixel| self.get(pixel) == Some(id));
        let own = self
            .components(own, corners)
            .into_iter()
            .map(|part| (true, part));
        let parts: Vec<_> = own
            .chain(
                self.components(rest, !corners)
                    .into_iter()
                    .map(|part| (false, part)),
            )
            .collect();
        let owners: BTreeMap<Pixel, usize> = parts
            .iter()
            .enumerate()
            .flat_map(|(index, (_, part))| part.iter().map(move |&pixel| (pixel, index)))
            .collect();

        let mut nodes = Vec::new();
        for (index, (is_own, part)) in parts.iter().enumerate() {
            let beside = || part.iter().flat_map(|&pixel| self.neighbours(pixel, false));
            let is_open = !is_own && beside().any(|pixel| !owners.contains_key(&pixel));
            let others = beside()
                .filter_map(|pixel| owners.get(&pixel).copied())
                .filter(|&other| other != index);
            nodes.push((
                format!(
                    "{is_own} {is_open} {}",
                    if self.is_volume {
                        euler(part, corners == *is_own)
                    } else {
                        0
                    }
                ),
                others.collect(),
            ));
        }
        (0..nodes.len())
            .map(|root| spell(&nodes, root, usize::MAX))
            .min()
            .unwrap_or_default()
    }

    /// For each two ids, how many pairs of their regions share a face or, with `any_point`, touch
    /// at all.
    fn contacts(
        &self,
        border: Border,
        corners: bool,
        any_point: bool,
    ) -> BTreeMap<[i128; 2], usize> {
        let mut regions = BTreeMap::new();
        for &id in &self.labels() {
            let own = self
                .pixels(0)
                .into_iter()
                .filter(|&pixel| self.get(pixel) == Some(id));
            for (number, part) in self
                .components(own.collect(), corners)
                .into_iter()
                .enumerate()
            {
                regions.extend(part.into_iter().map(|pixel| (pixel, (id, number))));
            }
        }
        let region = |pixel| match (regions.get(&pixel), self.get(pixel)) {
            (Some(&region), _) => region,
            (None, None) if border == Border::Keep => (OUTSIDE, 0),
            (None, _) => (0, 0),
        };
        let mut pairs = BTreeSet::new();
        for pixel in self.pixels(0) {
            for other in self.neighbours(pixel, any_point) {
                pairs.insert([
                    region(pixel).min(region(other)),
                    region(pixel).max(region(other)),
                ]);
            }
        }
        let mut counts = BTreeMap::new();
        for [a, b] in pairs.into_iter().filter(|[a, b]| a != b) {
            *counts.entry([a.0, b.0]).or_default() += 1;
        }
        counts
    }

    pub fn labels(&self) -> BTreeSet<i128> {
        self.ids.iter().copied().filter(|&id| id != 0).collect()
    }
}

fn spell(nodes: &[(String, BTreeSet<usize>)], node: usize, parent: usize) -> String {
    let (name, others) = &nodes[node];
    let mut children: Vec<_> = others
        .iter()
        .filter(|&&other| other != parent)
        .map(|&child| spell(nodes, child, node))
        .collect();
    children.sort();
    format!("({name}{})", children.concat())
}

/// Vertices, less edges, plus squares, less cubes. With `corners` they are those of the closed
/// voxels; without, the voxels are the vertices.
fn euler(voxels: &BTreeSet<Pixel>, corners: bool) -> i64 {
    let mut cells = BTreeSet::new();
    for &[x, y, z] in voxels {
        // In half voxels. A cell lies between two voxels along each axis on which it is odd.
        cells.extend((0..27).map(|step| {
            [
                2 * x + step % 3 - 1,
                2 * y + step / 3 % 3 - 1,
                2 * z + step / 9 - 1,
            ]
        }));
    }
    let is_surrounded = |cell: &Pixel| {
        (0..8).all(|corner| {
            voxels
                .contains(&[0, 1, 2].map(|axis| (cell[axis] + (corner >> axis & 1)).div_euclid(2)))
        })
    };
    let sign = |cell: &Pixel| {
        if (cell.iter().sum::<i64>() % 2 == 0) == corners {
            -1
        } else {
            1
        }
    };
    cells
        .iter()
        .filter(|cell| corners || is_surrounded(cell))
        .map(sign)
        .sum()
}

/// The labels whose shapes differ, and the pairs whose contacts do. The background is 0, and the
/// outside `None`.
pub fn changes(
    before: &Dense,
    after: &Dense,
    border: Border,
    connectivity: Connectivity,
) -> (Vec<i128>, BTreeSet<[Option<i128>; 2]>) {
    let corners = connectivity == Connectivity::Eight;
    let ids = &before.labels() | &after.labels();
    let labels = ids
        .into_iter()
        .filter(|&id| before.shape(id, border, corners) != after.shape(id, border, corners));

    let [old, new] = [before, after].map(|image| image.contacts(border, corners, false));
    let mut pairs: BTreeSet<_> = old
        .keys()
        .chain(new.keys())
        .filter(|pair| old.get(*pair) != new.get(*pair))
        .copied()
        .collect();
    let [old, new] = [before, after].map(|image| image.contacts(border, corners, true));
    let are_labels = |pair: &[i128; 2]| !pair.contains(&0) && !pair.contains(&OUTSIDE);
    pairs.extend(
        new.keys()
            .filter(|pair| are_labels(pair) && new.get(*pair) > old.get(*pair)),
    );
    (
        labels.collect(),
        pairs
            .into_iter()
            .map(|pair| pair.map(|id| (id != OUTSIDE).then_some(id)))
            .collect(),
    )
}

/// The [`changes`] of a tiled run that its `forced` places do not excuse. If there are any such
/// places, the labels at none of them keep their shapes and their contacts with each other.
pub fn unexcused(
    [before, after]: [&Dense; 2],
    forced: &[StuckPair],
    border: Border,
    connectivity: Connectivity,
) -> (Vec<i128>, BTreeSet<[Option<i128>; 2]>) {
    let (mut labels, mut pairs) = changes(before, after, border, connectivity);
    let is_clear = |id: &i128| {
        let mut sides = forced.iter().flat_map(|pair| pair.sides);
        !sides.any(|side| side == Side::Label(*id)) && (*id != 0 || forced.is_empty())
    };
    labels.retain(is_clear);
    pairs.retain(|pair| pair.iter().flatten().all(is_clear));
    (labels, pairs)
}

/// Asserts that a result admits to all the [`changes`]. Those are found by counting, so it may
/// admit to more, but only to what has moved between the regions that a label has in either image.
#[track_caller]
pub fn assert_admits(
    found: &LabelComparison,
    [before, after]: [&Dense; 2],
    (border, connectivity): (Border, Connectivity),
    context: &dyn Debug,
) {
    let (labels, pairs) = changes(before, after, border, connectivity);
    let has_several_regions = |&id: &i128| {
        let has_several = |image: &Dense| {
            let own = image.pixels(0).into_iter();
            let own = own.filter(|&pixel| image.get(pixel) == Some(id));
            let corners = connectivity == Connectivity::Eight;
            image.components(own.collect(), corners).len() > 1
        };
        id != 0 && (has_several(before) || has_several(after))
    };
    let (mut own_labels, mut own_pairs) = admitted(found);
    own_labels.retain(|id| labels.contains(id) || !has_several_regions(id));
    own_pairs
        .retain(|pair| pairs.contains(pair) || !pair.iter().flatten().any(has_several_regions));
    assert_eq!((labels, pairs), (own_labels, own_pairs), "{context:?}");
}

/// The labels and the pairs that a result admits to, in the form of [`changes`].
fn admitted(found: &LabelComparison) -> (Vec<i128>, BTreeSet<[Option<i128>; 2]>) {
    let id = |side| match side {
        Side::Label(id) => Some(id),
        Side::Background => Some(0),
        Side::Outside => None,
    };
    let in_order = |[a, b]: [Side; 2]| [id(a).min(id(b)), id(a).max(id(b))];
    (
        found.changed_labels(),
        found.changed_pairs().into_iter().map(in_order).collect(),
    )
}

/// The pixels that have one label in both `input` and `small` enlarged by `factors`, and the sum
/// over the labels of those that have each in either.
pub fn overlap(input: &Dense, small: &Dense, factors: [usize; 3]) -> [u64; 2] {
    let enlarged = Dense::draw(input.sides, input.is_volume, |pixel| {
        small.at([0, 1, 2].map(|axis| pixel[axis] / factors[axis]))
    });
    let count = |test: fn(i128, i128) -> bool| {
        input
            .ids
            .iter()
            .zip(&enlarged.ids)
            .filter(|(a, b)| test(**a, **b))
            .count() as u64
    };
    let both = count(|a, b| a == b && a != 0);
    [both, count(|a, _| a != 0) + count(|_, b| b != 0) - both]
}

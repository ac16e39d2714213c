//! How far a small image has drawn back from the blocks that a region was in.
//!
//! The *gap* is the least radius at which every block has, for each region with a pixel in it, a
//! cell of that region within the radius. It is a property of the two images alone: where regions
//! are alike, such as specks side by side, they are paired so that the gap is least.

mod cover;
mod index;
mod pairing;

use self::cover::Cover;
use self::pairing::Pairing;
use super::components::Components;
use super::labels::invariants::Invariants;
use super::peel::Peeled;
use super::shape::alike_trees;
use crate::base::error::Error;
use crate::base::place::Place;
use crate::image::grid::Grid;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::RunImage;
use crate::image::mask::Mask;
use crate::options::choices::{Border, Connectivity};

/// The furthest that a block is from the nearest cell of a region that has a pixel in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// The distance, along the axis where it is longest. It is the least value of
    /// [`within`](crate::Options::within) that the small image meets.
    pub cells: usize,
    /// The first pixel of such a block, unless the distance is 0.
    pub place: Option<Place>,
}

/// Measures how far thin parts of `original` have drawn back in `small`, whose cells lie on `grid`.
///
/// If the two have the same topology, a block needs a cell of each of its own regions, and else
/// one of each of its colours. There is no gap to give if `small` lacks a colour altogether.
///
/// ```
/// use toposhrink::{Border, Connectivity, Grid, Mask, Options, max_gap};
///
/// let wall: Mask = "######## ........".parse()?;
/// let grid = Grid::new(&wall, &Options::factor(2))?;
/// let gap = max_gap(&wall, &"#...".parse()?, &grid, Border::Background, Connectivity::Eight)?;
/// assert_eq!(gap.map(|gap| gap.cells), Some(3));
/// # Ok::<(), toposhrink::Error>(())
/// ```
///
/// # Errors
/// [`Error::InvalidMask`] if the masks do not have the sizes of `grid`.
pub fn max_gap(
    original: &Mask,
    small: &Mask,
    grid: &Grid,
    border: Border,
    connectivity: Connectivity,
) -> Result<Option<Gap>, Error> {
    check_sizes(original.sides(), small.sides(), grid)?;
    let [before, after] = [original, small].map(|mask| Components::of(mask, border, connectivity));
    Ok(between_components(&before, &after, grid))
}

/// [`max_gap`] for label images and volumes. A region is paired with one of its label if each label
/// has as many in both images. Else a block needs a cell of each of its labels.
///
/// # Errors
/// [`Error::InvalidMask`] if the images do not have the sizes of `grid`.
pub fn max_gap_of_labels(
    original: &LabelImage,
    small: &LabelImage,
    grid: &LabelGrid,
    border: Border,
    connectivity: Connectivity,
) -> Result<Option<Gap>, Error> {
    let grid = &grid.inner;
    check_sizes(original.sides(), small.sides(), grid)?;
    let [before, after] =
        [original, small].map(|image| Invariants::of(image, border, connectivity));
    Ok(between_invariants(&before, &after, grid, border))
}

fn check_sizes(original: [usize; 3], small: [usize; 3], grid: &Grid) -> Result<(), Error> {
    if !grid.fits(original, small) {
        return Err(Error::InvalidMask(
            "the grid is for images of other sizes".to_owned(),
        ));
    }
    Ok(())
}

pub(crate) fn between_components(
    before: &Components,
    after: &Components,
    grid: &Grid,
) -> Option<Gap> {
    let numbered = |components: &Components, by_colour: bool| {
        let mut runs = RunImage::new([components.width, components.height(), 1], false);
        for stretch in (0..components.height()).flat_map(|y| components.row(y)) {
            let colour = u32::from(components.all[stretch.component as usize].foreground);
            runs.push(
                stretch.end as usize,
                if by_colour { colour } else { stretch.component },
            );
        }
        runs
    };
    let trees = alike_trees(before, after);
    let images = [before, after].map(|components| numbered(components, trees.is_none()));
    let trees = trees.unwrap_or_else(|| [flat(vec![0, 1]), flat(vec![0, 1])]);
    measure(&images, &trees, grid, before.has_outer)
}

pub(crate) fn between_invariants(
    before: &Invariants<'_>,
    after: &Invariants<'_>,
    grid: &Grid,
    border: Border,
) -> Option<Gap> {
    let labels_of = |invariants: &Invariants<'_>| {
        Vec::from_iter(invariants.pieces.iter().map(|piece| piece.label.0))
    };
    let sorted_labels = |invariants| {
        let mut labels = labels_of(invariants);
        labels.sort_unstable();
        labels
    };
    let has_ring = border == Border::Background;
    if before.image.labels() == after.image.labels()
        && sorted_labels(before) == sorted_labels(after)
    {
        let images = [before, after].map(|invariants| {
            invariants
                .image
                .runs
                .map(|run, _| invariants.region_of_run[run].0)
        });
        let trees = [before, after].map(|invariants| flat(labels_of(invariants)));
        return measure(&images, &trees, grid, has_ring);
    }

    // A label that is new takes the number after the old ones.
    let ids = before.image.labels();
    let images = [before.image, after.image].map(|image| {
        image
            .runs
            .map(|_, value| match image.id_of(image.label_of(value)) {
                Some(id) => 1 + ids.binary_search(&id).unwrap_or(ids.len()) as u32,
                None => 0,
            })
    });
    let trees = [(); 2].map(|()| flat((0..ids.len() as u32 + 2).collect()));
    measure(&images, &trees, grid, has_ring)
}

/// Regions of which none lies in another, and that can be paired if they have the same `names`.
fn flat(names: Vec<u32>) -> Peeled {
    Peeled {
        parents: vec![None; names.len()],
        order: (0..names.len() as u32).collect(),
        names,
    }
}

/// The gap between two `images` of region numbers. With a ring, that holds region 0.
fn measure(
    images: &[RunImage<u32>; 2],
    trees: &[Peeled; 2],
    grid: &Grid,
    has_ring: bool,
) -> Option<Gap> {
    let [original, small] = images;
    let cover = Cover::new(original, small, grid, trees[0].names.len(), has_ring);
    let pairing = Pairing::new(&cover, trees);

    // Most gaps are small, so the radius doubles until it is enough and is then narrowed down.
    let longest = small.sides.into_iter().max().unwrap_or(0);
    let mut low = 0;
    let mut high = 0;
    let mut partners = loop {
        match pairing.at(high) {
            Some(partners) => break partners,
            None if high >= longest => return None,
            None => low = high + 1,
        }
        high = (2 * high).max(1);
    };
    while low < high {
        let middle = low.midpoint(high);
        match pairing.at(middle) {
            Some(found) => {
                partners = found;
                high = middle;
            }
            None => low = middle + 1,
        }
    }

    let worst = high.checked_sub(1).and_then(|radius| {
        (0..)
            .zip(partners)
            .find_map(|(region, partner)| cover.first_unmet(region, partner, radius))
    });
    let first_pixel = |block: [usize; 3]| [0, 1, 2].map(|axis| grid.axes()[axis].edge(block[axis]));
    Some(Gap {
        cells: high,
        place: worst.map(|block| Place::new(first_pixel(block), original.is_volume)),
    })
}

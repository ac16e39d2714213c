//! Holding any small image against the promise in place.

use toposhrink_encodings::RegionId;

use super::blocks::{Counts, each_stretch};
use super::kept::Kept;
use super::objects::judge;
use crate::base::error::Error;
use crate::base::place::Place;
use crate::image::grid::Grid;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::Label;
use crate::image::labels::runs::RunImage;
use crate::options::choices::{Connectivity, Keep};
use crate::verify::labels::overlap::LabelOverlap;
use crate::verify::labels::regions::{BACKGROUND, Numbering};

/// Measures what `small`, whose cells lie on `grid`, keeps in place of `original`. Objects are left
/// out under [`Keep::Ids`].
///
/// ```
/// use toposhrink::{Connectivity, Keep, LabelGrid, LabelImage, LabelOptions, check_in_place};
///
/// let original = LabelImage::flat(4, 1, &[1, 1, 1, 2])?;
/// let pooled = LabelImage::flat(2, 1, &[1, 1])?;
/// let grid = LabelGrid::new(&original, &LabelOptions::factor(2))?;
/// let kept = check_in_place(&original, &pooled, &grid, Keep::Ids, Connectivity::Eight)?;
/// assert_eq!((kept.moved, kept.lost_labels), (0, vec![2]));
/// # Ok::<(), toposhrink::Error>(())
/// ```
///
/// # Errors
/// [`Error::InvalidMask`] if the images do not have the sizes of `grid`, or only one is a volume.
pub fn check_in_place(
    original: &LabelImage,
    small: &LabelImage,
    grid: &LabelGrid,
    keep: Keep,
    connectivity: Connectivity,
) -> Result<Kept, Error> {
    if !grid.inner.fits(original.sides(), small.sides())
        || original.is_volume() != small.is_volume()
    {
        return Err(Error::InvalidMask(
            "the grid is for images of other sizes".to_owned(),
        ));
    }
    let before = Before::of(original, keep, connectivity);
    Ok(before.measure(small, &grid.inner).kept)
}

/// What can be known of the original before there is a small image.
pub(crate) struct Before<'a> {
    pub image: &'a LabelImage,
    /// Unless only ids are asked for.
    regions: Option<Numbering>,
    connects_at_corners: bool,
}

pub(crate) struct Measured {
    pub kept: Kept,
    /// Whether the IoU is the bound, to the last pixel.
    pub meets_bound: bool,
    /// With objects: the region that each cell stands for, and how many regions each image has.
    pub origins: Option<RunImage<RegionId>>,
    pub components: [u64; 2],
}

/// The blocks that have a label, as far as the best IoU depends on them.
#[derive(Default)]
struct Leaders {
    /// The intersection and the union if only those with no background take their commonest label.
    sure: [u64; 2],
    /// What each of the others would add to those.
    open: Vec<[u64; 2]>,
}

impl Leaders {
    /// Adds a block with these pixels by label.
    #[inline]
    fn add(&mut self, by_label: &Counts) {
        let labels = || {
            by_label
                .iter()
                .filter(|&(label, _)| label > 0)
                .map(|(_, pixels)| pixels)
        };
        let Some(most) = labels().max() else {
            return;
        };
        let labelled: u64 = labels().sum();
        self.sure[1] += labelled;
        match by_label.of(0) {
            0 => self.sure = [self.sure[0] + most, self.sure[1] + labelled - most],
            background => self.open.push([most, labelled + background - most]),
        }
    }

    /// The best intersection and union. Taking exactly the blocks whose own ratio is above the best so
    /// far can only raise that, and stops doing so at the top.
    fn best(&self) -> [u64; 2] {
        let mut best = [0, 1];
        loop {
            let raising = self.open.iter().filter(|&&block| is_above(block, best));
            let next = raising.fold(self.sure, |sum, block| {
                [sum[0] + block[0], sum[1] + block[1]]
            });
            if !is_above(next, best) {
                return if self.sure[1] == 0 { [1, 1] } else { best };
            }
            best = next;
        }
    }
}

fn is_above([a, b]: [u64; 2], [c, d]: [u64; 2]) -> bool {
    u128::from(a) * u128::from(d) > u128::from(c) * u128::from(b)
}

impl<'a> Before<'a> {
    pub fn of(image: &'a LabelImage, keep: Keep, connectivity: Connectivity) -> Self {
        let connects_at_corners = connectivity == Connectivity::Eight;
        Self {
            image,
            regions: (keep != Keep::Ids).then(|| Numbering::of(image, connects_at_corners)),
            connects_at_corners,
        }
    }

    /// `small` has the size of `grid`.
    pub fn measure(&self, small: &LabelImage, grid: &Grid) -> Measured {
        let image = self.image;
        let cells = self.look_under(small, grid);
        let overlap = LabelOverlap::of(image, small, grid);
        let best = cells.leaders.best();
        // Both lists of labels are in order.
        let mut held = small.labels().iter().peekable();
        let is_lost = |id: &i128| {
            while held.next_if(|&own| own < id).is_some() {}
            held.peek() != Some(&id)
        };
        let mut measured = Measured {
            kept: Kept {
                moved: cells.moved,
                moved_at: cells.moved_at,
                overlap,
                bound: best[0] as f64 / best[1] as f64,
                labels: image.labels().len() as u64,
                lost_labels: image.labels().iter().copied().filter(is_lost).collect(),
                objects: None,
            },
            meets_bound: !is_above(best, [overlap.intersection, overlap.union]),
            origins: None,
            components: [0; 2],
        };
        if let Some(regions) = &self.regions {
            let pieces = Numbering::of(small, self.connects_at_corners);
            measured.kept.objects = Some(judge(
                (image, regions),
                (small, &pieces),
                &cells.origins,
                grid,
            ));
            measured.origins = Some(cells.origins);
            measured.components = [regions, &pieces].map(|own| own.pieces.len() as u64 - 1);
        }
        measured
    }

    fn look_under(&self, small: &LabelImage, grid: &Grid) -> Cells {
        let image = self.image;
        let labels = image.labels().len() + 1;
        // Without objects, each label counts as one region.
        let count = self.regions.as_ref().map_or(labels, |own| own.pieces.len());
        let region_of = |run: usize| match &self.regions {
            Some(regions) => regions.region_of_run[run].index(),
            None => image.label_of(image.runs.all()[run].value).index(),
        };
        let label_of = |region: usize| match &self.regions {
            Some(regions) => regions.pieces[region].label.index(),
            None => region,
        };
        let mut in_original = vec![Some(Label::NONE); small.background().len()];
        in_original.extend(small.labels().iter().map(|&id| image.label_with(id)));

        let mut by_label = Counts::new(labels);
        let mut cells = Cells {
            moved: 0,
            moved_at: None,
            leaders: Leaders::default(),
            origins: RunImage::new(small.sides(), small.is_volume()),
        };
        each_stretch(
            [&image.runs, &small.runs],
            grid,
            count,
            region_of,
            |stretch| {
                by_label.clear();
                for (region, pixels) in stretch.counts.iter() {
                    by_label.add(label_of(region), pixels);
                }
                cells.leaders.add(&by_label);

                let held =
                    in_original[small.runs.all()[stretch.run].value.index()].map(Label::index);
                let own = stretch
                    .counts
                    .iter()
                    .filter(|&(region, _)| Some(label_of(region)) == held);
                let origin = own.max_by_key(|&(region, pixels)| (pixels, !region));
                if origin.is_none() {
                    let [y, z] = small.runs.place_of(stretch.row);
                    let first = [
                        grid.x.edge(stretch.columns.start),
                        grid.y.edge(y),
                        grid.z.edge(z),
                    ];
                    cells.moved += stretch.columns.len() as u64;
                    cells
                        .moved_at
                        .get_or_insert(Place::new(first, image.is_volume()));
                }
                let origin = origin.map_or(BACKGROUND, |(region, _)| RegionId(region as u32));
                cells.origins.push(stretch.columns.end, origin);
            },
        );
        cells
    }
}

/// What lies under the cells of a small image.
struct Cells {
    moved: u64,
    moved_at: Option<Place>,
    leaders: Leaders,
    /// The region that each stands for. One that has moved stands for none.
    origins: RunImage<RegionId>,
}

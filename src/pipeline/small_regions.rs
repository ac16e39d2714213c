//! A label image less its regions below the minimum area, which is what every promise is about.

use std::borrow::Cow;
use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use crate::base::place::LabelRegion;
use crate::image::labels::image::LabelImage;
use crate::options::shared::Settings;
use crate::problem::labels::absorb::absorb_small;
use crate::topology::labels::regions::{BACKGROUND, LabelRegions};

/// `image` less the regions below the minimum area, and those.
pub(crate) fn without_small_regions<'a>(
    image: &'a LabelImage,
    settings: &Settings,
) -> (Cow<'a, LabelImage>, Vec<LabelRegion>) {
    if settings.min_area <= 1 {
        return (Cow::Borrowed(image), Vec::new());
    }
    match absorb_small(image, settings) {
        (_, removed) if removed.is_empty() => (Cow::Borrowed(image), removed),
        (kept, removed) => (Cow::Owned(kept), removed),
    }
}

/// Renumbers `regions` of the image that is `kept` as those of the `original`. One that has taken in
/// others goes by the largest of its own label.
pub(crate) fn numbered_as_given(
    regions: &LabelImage,
    [original, kept]: [&LabelImage; 2],
    settings: &Settings,
) -> LabelImage {
    let [before, after] =
        [original, kept].map(|image| LabelRegions::of(image, settings.connects_at_corners()));
    let mut shared = FxHashMap::<[RegionId; 2], usize>::default();
    for row in 0..after.runs.rows() {
        for (columns, now) in after.runs.spans(row).filter(|&(_, now)| now != BACKGROUND) {
            for (columns, was) in before.runs.spans_in(row, columns) {
                if original.id_of(before.labels[was.index()])
                    == kept.id_of(after.labels[now.index()])
                {
                    *shared.entry([now, was]).or_default() += columns.len();
                }
            }
        }
    }
    let mut largest = vec![(0, Reverse(BACKGROUND)); after.labels.len()];
    for ([now, was], area) in shared {
        largest[now.index()] = largest[now.index()].max((area, Reverse(was)));
    }
    LabelImage::of_regions(
        regions
            .runs
            .map(|_, value| largest[regions.id_at(value) as usize].1.0),
    )
}

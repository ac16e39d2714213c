//! Regions, with their places in NumPy's order.

use toposhrink::{LabelComparison, LabelDifference, Place, Region};

/// A region's id, kind, row, column and area: the arguments of the package's `Region`.
pub type RegionFields = (u32, &'static str, usize, usize, u64);

pub fn described(regions: &[Region]) -> Vec<RegionFields> {
    regions.iter().map(fields).collect()
}

fn fields(region: &Region) -> RegionFields {
    let kind = region.kind.name();
    (region.id, kind, region.y, region.x, region.area)
}

/// Makes a region display its place as (row, column).
pub fn transpose(region: &mut Region) {
    std::mem::swap(&mut region.x, &mut region.y);
}

/// The index of a pixel.
pub fn in_numpy_order(place: Place) -> Vec<usize> {
    place.z.into_iter().chain([place.y, place.x]).collect()
}

pub fn place_text(place: Place) -> String {
    let parts: Vec<_> = in_numpy_order(place).iter().map(usize::to_string).collect();
    format!("({})", parts.join(", "))
}

/// Each in words.
pub fn differences(found: &LabelComparison) -> Vec<String> {
    let in_words = |own: &LabelDifference| own.describe(|side| side.to_string(), place_text);
    found.differences.iter().map(in_words).collect()
}

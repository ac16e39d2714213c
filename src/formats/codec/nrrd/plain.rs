//! The axes of a NRRD header that has spacings or ends, and no directions.

use super::header::NrrdHeader;
use crate::formats::codec::payload;
use crate::formats::codec::world::or_one;

/// The number that a field gives to `axis`, unless that is NaN.
fn of_axis(header: &NrrdHeader, name: &str, axis: usize) -> Option<f64> {
    let numbers = payload::numbers::<f64>(name, header.get(name)?).ok()?;
    numbers
        .get(axis)
        .copied()
        .filter(|number| number.is_finite())
}

/// An axis of a header that has no directions.
pub struct PlainAxis {
    /// Of the first sample.
    pub origin: f64,
    pub step: f64,
    /// The steps from the axis's minimum to its first sample.
    pub margin: f64,
    /// Whether the step is the header's, and not 1 for want of that.
    pub is_given: bool,
}

impl PlainAxis {
    pub fn of(header: &NrrdHeader, axis: usize) -> Self {
        let centers = header.get("centers").or(header.get("centerings"));
        let is_node = centers.unwrap_or_default().split_whitespace().nth(axis) == Some("node");
        let margin = if is_node { 0.0 } else { 0.5 };
        let min = of_axis(header, "axis mins", axis);
        let by_ends = || {
            let steps = *header.sizes().ok()?.get(axis)? as f64 - 1.0 + 2.0 * margin;
            Some((of_axis(header, "axis maxs", axis)? - min?) / steps)
        };
        let step = of_axis(header, "spacings", axis).or_else(by_ends);
        let is_given = step.is_some_and(f64::is_normal);
        let step = step.map_or(1.0, or_one);
        Self {
            origin: min.map_or(0.0, |min| min + margin * step),
            step,
            margin,
            is_given,
        }
    }
}

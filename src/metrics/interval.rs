//! A point of a persistence diagram.

/// The values at which a component or a loop appears and disappears.
pub type Interval = (f64, f64);

/// How far an interval lies from the diagonal, under the maximum norm.
pub(super) fn to_diagonal((birth, death): Interval) -> f64 {
    (death - birth).abs() / 2.0
}

//! Counts and times, in words.

use std::time::Duration;

/// `1 hole` or `2 holes`.
pub fn count(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

/// `2 components and 1 hole`.
pub fn components_and_holes(components: usize, holes: usize) -> String {
    let components = count(components, "component");
    let holes = count(holes, "hole");
    format!("{components} and {holes}")
}

/// A time, in the unit that suits it.
pub fn duration(time: Duration) -> String {
    let seconds = time.as_secs_f64();
    let milliseconds = seconds * 1e3;
    match seconds {
        ..0.01 => format!("{milliseconds:.2} ms"),
        ..1.0 => format!("{milliseconds:.0} ms"),
        _ => format!("{seconds:.1} s"),
    }
}

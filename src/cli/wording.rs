//! Counts, times and the phrases that several commands share.

use std::time::Duration;

/// The loss of IoU from which the guarantee's price is worth a word.
pub const COSTLY: f64 = 0.02;

/// The first few of `all` items that JSON lists, which are `shown`.
pub fn first_of(shown: &[String], all: usize) -> String {
    let more = if all > shown.len() {
        " and more, which --json lists"
    } else {
        ""
    };
    shown.join(", ") + more
}

/// A warning for a file of several `slices`.
pub fn slices_note(slices: usize) -> Option<String> {
    let note = "each on its own: topology across slices is not kept without --volume";
    (slices > 1).then(|| format!("{slices} slices, {note}"))
}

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

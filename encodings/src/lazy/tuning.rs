//! The numbers that shape cuts, each with its unit and its reason.

/// Gaps deep that the graph is explored from the strays. Longer bridges are rare, and a shallow
/// graph only leaves a separator longer.
pub(super) const DEEPEST: usize = 12;
/// Nested separators round one stray in one inspection. Each saves a round where the stray is that
/// far from the main piece, and is wasted where it is simply dropped.
pub(super) const LAYERS: usize = 4;
/// Nodes that a flood visits before it takes them to be outside. It bounds the work for one stray.
pub(super) const FLOOD: usize = 2_000;
/// Cells from which a separator lists its exits. A shorter one cannot be dented in many ways.
pub(super) const LONG: usize = 5;
/// Cells of a piece that are weighed as anchors. More would tie clusters together.
pub(super) const ANCHORS: usize = 24;
/// Times the price of crossing that the anchors should be worth, so that dropping them is no way
/// out.
pub(super) const ANCHOR_MARGIN: i64 = 3;
/// Visits that a node of the graph counts for, where a run counts for one. It follows their times.
pub(super) const VISITS_PER_NODE: u64 = 12;

// With no depth or no anchor, a cut would claim more than is true.
const _: () = assert!(DEEPEST >= 1 && ANCHORS >= 1);

//! The numbers that steer the comparison of two label images, when no engine says which region
//! became which.

/// Cells that two regions must share to be taken for each other whatever else their label does.
/// Smaller ones can be pushed into each other's places.
pub const FIRM_CELLS: u64 = 4;
/// Two regions are paired off only if each shares this many times more pixels with the other than
/// with the rest of their label. They are nearly the same pixels if they share this many times more
/// than they do not.
pub const DOMINANCE: u64 = 3;

/// Rounds of refinement. Each looks one contact further, and a long chain of like regions would
/// take one for each link. The search follows such a chain in one go.
pub const MOST_REFINEMENTS: usize = 32;
/// The candidates and edges that the search may look at: a few hundredths of a second,
pub const SEARCH_WORK: u64 = 4_000_000;
/// and this many more for each edge. A search that never goes back needs about four.
pub const SEARCH_WORK_PER_EDGE: u64 = 32;
/// Tries at a pairing. Each that fails lists what stood in its way, which the next leaves out.
pub const MOST_PAIRINGS: usize = 8;

//! What the steps take of memory, in bytes. Each figure is about the most that was measured as the
//! peak of the address space, on noise, stripes, blobs and images with an id for every pixel.

/// A need that is not worth asking the system about.
pub const NEGLIGIBLE: u64 = 16 << 20;
/// The same for the most that an image could need, which is many times what nearly all do.
pub const NEGLIGIBLE_AT_WORST: u64 = 256 << 20;
/// What must be left over for the small allocations that nothing asks about.
pub const SPARE: u64 = 48 << 20;
/// The most that is asked for at once. Every machine has this much.
pub const PIECE: u64 = 256 << 20;

/// For each run of a mask, and if its regions may be given up or have demands.
pub const MASK_RUN: u64 = 180;
pub const MASK_RUN_IN_REPAIR: u64 = 320;

/// For each run of a label image, and for only numbering its regions.
pub const LABEL_RUN: u64 = 110;
pub const LABELLING_RUN: u64 = 24;
/// For each run again under a least area, and again under `within`.
pub const RULE_RUN: u64 = 32;
/// For each region with its contacts, in a flat image and in a volume,
pub const REGION: [u64; 2] = [750, 2200];
/// and if all of those may have to be listed as changed.
pub const CHANGED_REGION: [u64; 2] = [1500, 2700];
/// For each cell, while the small image is polished.
pub const CELL: u64 = 6;

/// In place: for each cell, and for each region or, where only ids are kept, each label.
pub const CELL_IN_PLACE: u64 = 12;
pub const REGION_IN_PLACE: u64 = 400;

/// For each pixel of a mask whose persistence diagram is made, or on which routes are sought.
#[cfg(feature = "cli")]
pub const MEASURED_PIXEL: u64 = 12;

//! The relaxation's labelling, and what has changed in it since it was inspected.

use toposhrink_encodings::{Cell, RegionId, Runs};

pub(super) struct Labelling {
    runs: Runs,
    /// Whether the runs, as they stand, have passed an inspection.
    pub is_valid: bool,
    /// Patching copies all the runs, so changes wait here to be written together.
    queued: Vec<(Cell, RegionId)>,
    /// For each region, whether it gained or lost a cell since the last inspection.
    dirty: Vec<bool>,
    /// Memory for the next runs.
    scratch: Runs,
}

impl Labelling {
    pub fn new(runs: Runs, regions: usize) -> Self {
        Self {
            runs,
            is_valid: false,
            queued: Vec::new(),
            dirty: vec![true; regions],
            scratch: Runs::default(),
        }
    }

    pub fn runs(&self) -> &Runs {
        &self.runs
    }

    pub fn is_dirty(&self, region: RegionId) -> bool {
        self.dirty[region.index()]
    }

    pub fn set_all_dirty(&mut self, is_dirty: bool) {
        self.dirty.fill(is_dirty);
    }

    /// Gives `cell` to `region` at the next [`commit`](Self::commit).
    pub fn queue(&mut self, cell: Cell, region: RegionId) {
        let old = self.runs.get(cell.x as usize, cell.y as usize);
        if old != region {
            self.dirty[old.index()] = true;
            self.dirty[region.index()] = true;
            self.queued.push((cell, region));
        }
    }

    pub fn commit(&mut self) {
        if self.queued.is_empty() {
            return;
        }
        self.queued.sort_unstable();
        self.queued.dedup();
        self.runs.patch(&self.queued, &mut self.scratch);
        std::mem::swap(&mut self.runs, &mut self.scratch);
        self.queued.clear();
        self.is_valid = false;
    }
}

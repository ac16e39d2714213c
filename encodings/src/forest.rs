//! Disjoint sets whose representative is the lowest member.

/// A union-find forest. The lowest member stands for each set, so that sets of things numbered in
/// reading order are named by their first, and one forward pass can number them.
#[derive(Clone, Debug, Default)]
pub struct Forest(Vec<u32>);

impl Forest {
    /// Starts again with `len` sets of one.
    pub fn reset(&mut self, len: usize) {
        self.0.clear();
        self.0.extend(0..len as u32);
    }

    /// Adds a set of one, and returns its member.
    #[inline]
    pub fn push(&mut self) -> u32 {
        self.0.push(self.0.len() as u32);
        self.0.len() as u32 - 1
    }

    /// The lowest member of the set of `member`.
    #[inline]
    pub fn find(&mut self, mut member: u32) -> u32 {
        loop {
            let parent = self.0[member as usize];
            let grandparent = self.0[parent as usize];
            if parent == grandparent {
                return parent;
            }
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
    }

    /// Joins two sets, and returns the lowest member.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32) -> u32 {
        let a = self.find(a);
        let b = self.find(b);
        self.0[a.max(b) as usize] = a.min(b);
        a.min(b)
    }

    /// For each member, the number of its set; sets are numbered by their lowest members.
    /// The forest must be [`reset`](Self::reset) before it is used again.
    pub fn number(&mut self) -> &[u32] {
        let mut sets = 0;
        for member in 0..self.0.len() {
            let parent = self.0[member] as usize;
            self.0[member] = if parent == member {
                sets
            } else {
                self.0[parent]
            };
            sets += u32::from(parent == member);
        }
        &self.0
    }

    /// What [`number`](Self::number) returned.
    #[must_use]
    pub fn numbers(&self) -> &[u32] {
        &self.0
    }
}

//! Disjoint sets, each known by its lowest member. The verifier has its own, apart from the engines'.

pub struct Sets(Vec<u32>);

impl Sets {
    /// So many sets of one.
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// A lower member of the same set, unless `member` is the lowest.
    pub fn earlier_member(&self, member: usize) -> Option<usize> {
        let link = self.0[member] as usize;
        (link != member).then_some(link)
    }

    #[inline]
    pub fn lowest(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    #[inline]
    pub fn unite(&mut self, a: usize, b: usize) {
        if self.0[a] == self.0[b] {
            return;
        }
        let a = self.lowest(a);
        let b = self.lowest(b);
        self.0[a.max(b)] = a.min(b) as u32;
    }
}

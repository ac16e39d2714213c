//! The regions of an image and the tree that they form.

/// A region's number. Regions are numbered from zero without gaps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RegionId(pub u32);

impl RegionId {
    /// The background round the image, where there is one.
    pub const OUTER: Self = Self(0);
    /// What the ring of cells round the image holds when there is no outer region.
    pub const VOID: Self = Self(u32::MAX);

    /// The number as an index.
    #[inline]
    #[must_use]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What the rules need to know about one region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    /// Its neighbour towards the root. The root is its own parent.
    pub parent: RegionId,
    /// Its colour.
    pub foreground: bool,
    /// Whether it has a pixel on the image's edge.
    pub on_edge: bool,
}

/// Which regions share an edge. Region 0 is the root, and a parent is numbered before its children.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RegionTree {
    /// The regions, by number.
    pub nodes: Vec<Node>,
    /// Whether the foreground is the colour that connects across a vertex; else the background is.
    pub foreground_diagonal: bool,
    /// Whether region 0 surrounds the image. If not, exactly the regions on its edge must stay
    /// there.
    pub has_outer: bool,
}

impl RegionTree {
    /// Every region, parents first.
    pub fn regions(&self) -> impl DoubleEndedIterator<Item = RegionId> + ExactSizeIterator + use<> {
        (0..self.nodes.len() as u32).map(RegionId)
    }

    /// The neighbour of `region` towards the root.
    #[inline]
    #[must_use]
    pub fn parent(&self, region: RegionId) -> RegionId {
        self.nodes[region.index()].parent
    }

    /// The colour of `region`.
    #[inline]
    #[must_use]
    pub fn is_foreground(&self, region: RegionId) -> bool {
        self.nodes[region.index()].foreground
    }

    /// Whether cells of `region` connect across a vertex.
    #[inline]
    #[must_use]
    pub fn is_diagonal(&self, region: RegionId) -> bool {
        self.is_foreground(region) == self.foreground_diagonal
    }

    /// What the ring of cells round the image holds.
    #[inline]
    #[must_use]
    pub fn ring(&self) -> RegionId {
        if self.has_outer {
            RegionId::OUTER
        } else {
            RegionId::VOID
        }
    }

    /// Whether `region` may take a cell on the edge without breaking a rule against the ring.
    #[inline]
    #[must_use]
    pub fn allowed_on_edge(&self, region: RegionId) -> bool {
        if self.has_outer {
            self.parent(region) == RegionId::OUTER
        } else {
            self.nodes[region.index()].on_edge
        }
    }

    /// Whether `region` must take a cell on the edge.
    #[inline]
    #[must_use]
    pub fn needs_edge(&self, region: RegionId) -> bool {
        !self.has_outer && self.nodes[region.index()].on_edge
    }

    /// Whether cells that hold `a` and `b` may share an edge or, if `at_vertex`, only a vertex.
    #[inline]
    #[must_use]
    pub fn may_touch(&self, a: RegionId, b: RegionId, at_vertex: bool) -> bool {
        if a == b {
            true
        } else if at_vertex {
            !(self.is_diagonal(a) && self.is_diagonal(b))
        } else {
            self.parent(a) == b || self.parent(b) == a
        }
    }
}

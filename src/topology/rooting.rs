//! The region tree hung from the region that everything else lies in.

use toposhrink_encodings::RegionId;

use super::regions::Regions;

/// The tree rooted at the outer region or, where there is none, at the largest region on the edge.
/// A region that is removed or given up melts into its parent here.
#[derive(Clone, Debug)]
pub(crate) struct Rooting {
    /// Every region, each after its parent.
    pub order: Vec<RegionId>,
    parents: Vec<RegionId>,
    depths: Vec<u32>,
    /// The regions in each subtree, and their pixels.
    subtrees: Vec<(u32, u64)>,
}

impl Rooting {
    pub fn new(regions: &Regions) -> Self {
        let tree = &regions.tree;
        let on_edge = tree.regions().filter(|&region| tree.needs_edge(region));
        let root = on_edge
            .rev()
            .max_by_key(|region| regions.extents[region.index()].area)
            .unwrap_or(RegionId::OUTER);
        // Only the path from the new root to the old one turns round.
        let mut parents: Vec<RegionId> = tree.nodes.iter().map(|node| node.parent).collect();
        let mut order: Vec<RegionId> =
            std::iter::successors(Some(root), |&at| (at.0 != 0).then(|| tree.parent(at))).collect();
        let mut turned = vec![false; parents.len()];
        for (i, region) in order.iter().enumerate() {
            (parents[region.index()], turned[region.index()]) = (order[i.saturating_sub(1)], true);
        }
        order.extend(tree.regions().filter(|region| !turned[region.index()]));

        let mut depths = vec![0; parents.len()];
        for region in order[1..].iter() {
            depths[region.index()] = depths[parents[region.index()].index()] + 1;
        }
        let mut subtrees: Vec<(u32, u64)> = regions
            .extents
            .iter()
            .map(|extent| (1, extent.area))
            .collect();
        for region in order[1..].iter().rev() {
            let own = subtrees[region.index()];
            let above = parents[region.index()].index();
            subtrees[above] = (subtrees[above].0 + own.0, subtrees[above].1 + own.1);
        }
        Self {
            order,
            parents,
            depths,
            subtrees,
        }
    }

    pub fn root(&self) -> RegionId {
        self.order[0]
    }

    /// The root is its own parent.
    #[inline]
    pub fn parent(&self, region: RegionId) -> RegionId {
        self.parents[region.index()]
    }

    #[inline]
    pub fn depth(&self, region: RegionId) -> u32 {
        self.depths[region.index()]
    }

    /// How many regions, and how many pixels, go if `region` is given up.
    #[inline]
    pub fn subtree(&self, region: RegionId) -> (u32, u64) {
        self.subtrees[region.index()]
    }

    /// The neighbour of `from` on the way to another region, `to`.
    pub fn toward(&self, from: RegionId, mut to: RegionId) -> RegionId {
        while self.depth(to) > self.depth(from) + 1 {
            to = self.parent(to);
        }
        if self.parent(to) == from {
            to
        } else {
            self.parent(from)
        }
    }
}

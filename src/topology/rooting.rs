//! The region tree hung from the region that everything else lies in.

use toposhrink_encodings::RegionId;

use super::regions::Regions;

/// A tree of numbered nodes, hung from any one of them.
pub(crate) struct RootedTree {
    /// By node. The root is its own.
    pub parents: Vec<usize>,
    /// Every node, each after its parent.
    pub order: Vec<usize>,
}

impl RootedTree {
    /// Hangs from `root` a tree that now hangs from node 0, with `parents` before their children.
    pub fn new(mut parents: Vec<usize>, root: usize) -> Self {
        // Only the path from the new root to the old one turns round.
        let mut order = vec![root];
        let mut node = root;
        while node != 0 {
            node = parents[node];
            order.push(node);
        }
        let mut is_on_path = vec![false; parents.len()];
        let mut previous = root;
        for &node in &order {
            parents[node] = previous;
            is_on_path[node] = true;
            previous = node;
        }

        order.extend((0..parents.len()).filter(|&node| !is_on_path[node]));
        Self { parents, order }
    }
}

/// What goes if a region is given up. Subtrees are ordered by regions, and then by pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Subtree {
    pub regions: u32,
    pub pixels: u64,
}

impl std::ops::AddAssign for Subtree {
    fn add_assign(&mut self, other: Self) {
        self.regions += other.regions;
        self.pixels += other.pixels;
    }
}

/// The tree rooted at the outer region or, where there is none, at the largest region on the edge.
/// A region that is removed or given up merges into its parent here.
#[derive(Clone, Debug)]
pub(crate) struct Rooting {
    /// Every region, each after its parent.
    pub order: Vec<RegionId>,
    parents: Vec<RegionId>,
    depths: Vec<u32>,
    subtrees: Vec<Subtree>,
}

impl Rooting {
    pub fn new(regions: &Regions) -> Self {
        let tree = &regions.tree;
        // Of equals, the last is the maximum, so that going backwards gives the first.
        let on_edge = tree
            .regions()
            .rev()
            .filter(|&region| tree.needs_edge(region));
        let largest = on_edge.max_by_key(|region| regions.extents[region.index()].area);
        let root = largest.unwrap_or(RegionId::OUTER);
        let parents = tree.nodes.iter().map(|node| node.parent.index()).collect();
        let RootedTree { parents, order } = RootedTree::new(parents, root.index());

        let mut depths = vec![0; order.len()];
        for &region in &order[1..] {
            depths[region] = depths[parents[region]] + 1;
        }
        let areas = regions.extents.iter().map(|extent| extent.area);
        let mut subtrees: Vec<_> = areas.map(|pixels| Subtree { regions: 1, pixels }).collect();
        for &region in order[1..].iter().rev() {
            let own = subtrees[region];
            subtrees[parents[region]] += own;
        }

        let ids = |nodes: Vec<usize>| {
            nodes
                .into_iter()
                .map(|node| RegionId(node as u32))
                .collect()
        };
        Self {
            order: ids(order),
            parents: ids(parents),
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

    #[inline]
    pub fn subtree(&self, region: RegionId) -> Subtree {
        self.subtrees[region.index()]
    }

    /// The ancestor of `region` at `depth`, or the region itself if it is no deeper.
    fn ancestor(&self, mut region: RegionId, depth: u32) -> RegionId {
        while self.depth(region) > depth {
            region = self.parent(region);
        }
        region
    }

    /// Whether `region` is in the subtree of `top`.
    pub fn is_within(&self, region: RegionId, top: RegionId) -> bool {
        self.ancestor(region, self.depth(top)) == top
    }

    /// The neighbour of `from` on the way to another region, `to`.
    pub fn toward(&self, from: RegionId, to: RegionId) -> RegionId {
        let child = self.ancestor(to, self.depth(from) + 1);
        if self.parent(child) == from {
            child
        } else {
            self.parent(from)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_root_turns_only_the_path_to_the_old_one() {
        // 0 - 1 - 3 - 4, with 2 on 0 and 5 on 1.
        let tree = RootedTree::new(vec![0, 0, 0, 1, 3, 1], 3);
        assert_eq!(tree.parents, [1, 3, 0, 3, 3, 1]);
        assert_eq!(tree.order, [3, 1, 0, 2, 4, 5]);
    }
}

//! Naming the subtrees of a tree, so that alike ones, and only those, get the same name.
//!
//! This is Aho, Hopcroft and Ullman's method. Leaves are peeled off layer by layer, and each is named
//! by its kind and by the names of those that were peeled off it. So a tree with no natural root ends
//! at its centre.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// The names that have been given, by a node's kind and the sorted names below it.
pub(super) type Names<Kind> = FxHashMap<(Kind, Vec<u32>), u32>;

/// A tree that hangs from the one or two nodes at its centre.
pub(super) struct Peeled {
    /// By node, the name of its subtree.
    pub names: Vec<u32>,
    /// By node, its neighbour towards the centre.
    pub parents: Vec<Option<u32>>,
    /// Every node, each before its parent.
    pub order: Vec<u32>,
}

impl Peeled {
    /// The tree whose nodes have these `kinds` and `edges`.
    pub fn of<Kind: Copy + Eq + Hash>(
        kinds: &[Kind],
        edges: impl Iterator<Item = [usize; 2]>,
        names: &mut Names<Kind>,
    ) -> Self {
        let count = kinds.len();
        let mut degrees = vec![0_u32; count];
        // The xor of each one's neighbours. For a leaf, that is its one neighbour.
        let mut neighbours = vec![0; count];
        for [own, other] in edges.flat_map(|[a, b]| [[a, b], [b, a]]) {
            degrees[own] += 1;
            neighbours[own] ^= other;
        }

        let mut peeled = Self {
            names: vec![0; count],
            parents: vec![None; count],
            order: Vec::new(),
        };
        let mut children: Vec<Vec<u32>> = vec![Vec::new(); count];
        let mut leaves: Vec<usize> = (0..count).filter(|&node| degrees[node] <= 1).collect();
        loop {
            for &node in &leaves {
                let mut below = std::mem::take(&mut children[node]);
                below.sort_unstable();
                let unused = names.len() as u32;
                peeled.names[node] = *names.entry((kinds[node], below)).or_insert(unused);
                peeled.order.push(node as u32);
            }
            if peeled.order.len() == count || leaves.is_empty() {
                return peeled;
            }

            // Peel these leaves off, which bares the next.
            for node in std::mem::take(&mut leaves) {
                let inner = neighbours[node];
                peeled.parents[node] = Some(inner as u32);
                children[inner].push(peeled.names[node]);
                neighbours[inner] ^= node;
                degrees[inner] -= 1;
                if degrees[inner] == 1 {
                    leaves.push(inner);
                }
            }
        }
    }

    /// The names at the centre, sorted. Two trees are alike if those are the same.
    pub fn centre(&self) -> Vec<u32> {
        let is_root = |&&node: &&u32| self.parents[node as usize].is_none();
        let roots = self.order.iter().filter(is_root);
        let mut names = Vec::from_iter(roots.map(|&node| self.names[node as usize]));
        names.sort_unstable();
        names
    }
}

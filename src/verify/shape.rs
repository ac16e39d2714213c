//! Whether two region trees are alike, when nothing says which region stands for which.
//!
//! Subtrees get numbers such that alike ones, and only those, get the same (Aho, Hopcroft and
//! Ullman). Leaves are peeled off layer by layer, so a tree with no natural root ends at its
//! centre.

use std::collections::HashMap;

use super::components::Components;

/// All that tells one subtree from another.
#[derive(PartialEq, Eq, Hash)]
struct Signature {
    foreground: bool,
    /// Whether its top is the outer region or, where there is none, lies on the edge.
    is_pinned: bool,
    /// The names of the subtrees below, sorted.
    children: Vec<u32>,
}

type Names = HashMap<Signature, u32>;

/// The name of the subtree at component `id`, given those of its `children`.
fn name(components: &Components, id: usize, mut children: Vec<u32>, names: &mut Names) -> u32 {
    let component = components.all[id];
    children.sort_unstable();
    let signature = Signature {
        foreground: component.foreground,
        is_pinned: if components.has_outer {
            id == 0
        } else {
            component.on_edge
        },
        children,
    };
    let unused = names.len() as u32;
    *names.entry(signature).or_insert(unused)
}

/// A tree that hangs from the one or two components at its centre.
pub(super) struct Peeled {
    /// By component, the name of its subtree.
    pub names: Vec<u32>,
    /// By component, its neighbour towards the centre.
    pub parents: Vec<Option<u32>>,
    /// Every component, each before its parent.
    pub order: Vec<u32>,
}

impl Peeled {
    fn of(components: &Components, names: &mut Names) -> Self {
        let count = components.all.len();
        let mut degrees = vec![0_u32; count];
        // The xor of each one's neighbours. For a leaf, that is its one neighbour.
        let mut neighbours = vec![0; count];
        for (id, component) in components.all.iter().enumerate().skip(1) {
            let parent = component.parent as usize;
            degrees[id] += 1;
            degrees[parent] += 1;
            neighbours[id] ^= parent;
            neighbours[parent] ^= id;
        }

        let mut peeled = Self {
            names: vec![0; count],
            parents: vec![None; count],
            order: Vec::new(),
        };
        let mut children: Vec<Vec<u32>> = vec![Vec::new(); count];
        let mut leaves: Vec<usize> = (0..count).filter(|&id| degrees[id] <= 1).collect();
        loop {
            for &id in &leaves {
                peeled.names[id] = name(components, id, std::mem::take(&mut children[id]), names);
                peeled.order.push(id as u32);
            }
            if peeled.order.len() == count {
                return peeled;
            }

            // Peel these leaves off, which bares the next.
            for id in std::mem::take(&mut leaves) {
                let inner = neighbours[id];
                peeled.parents[id] = Some(inner as u32);
                children[inner].push(peeled.names[id]);
                neighbours[inner] ^= id;
                degrees[inner] -= 1;
                if degrees[inner] == 1 {
                    leaves.push(inner);
                }
            }
        }
    }

    /// The names at the centre, sorted.
    fn centre(&self) -> Vec<u32> {
        let roots = self
            .names
            .iter()
            .zip(&self.parents)
            .filter(|(_, parent)| parent.is_none());
        let mut names: Vec<u32> = roots.map(|(&name, _)| name).collect();
        names.sort_unstable();
        names
    }
}

/// Both trees with the same names for alike subtrees, if they are alike.
pub(super) fn alike_trees(a: &Components, b: &Components) -> Option<[Peeled; 2]> {
    if a.all.len() != b.all.len() {
        return None;
    }
    let mut names = Names::new();
    let [a, b] = [a, b].map(|components| Peeled::of(components, &mut names));
    (a.centre() == b.centre()).then_some([a, b])
}

/// Whether some matching of regions keeps colours, adjacency, and the outer region or edge contact.
pub(crate) fn same_tree(a: &Components, b: &Components) -> bool {
    alike_trees(a, b).is_some()
}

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

/// The names of the one or two subtrees at the centre.
fn centre(components: &Components, names: &mut Names) -> Vec<u32> {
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

    let mut children: Vec<Vec<u32>> = vec![Vec::new(); count];
    let mut leaves: Vec<usize> = (0..count).filter(|&id| degrees[id] <= 1).collect();
    let mut remaining = count;
    loop {
        let mut leaf_names = Vec::new();
        for &id in &leaves {
            leaf_names.push(name(
                components,
                id,
                std::mem::take(&mut children[id]),
                names,
            ));
        }
        remaining -= leaves.len();
        if remaining == 0 {
            leaf_names.sort_unstable();
            return leaf_names;
        }

        // Peel these leaves off, which bares the next.
        for (id, name) in std::mem::take(&mut leaves).into_iter().zip(leaf_names) {
            let inner = neighbours[id];
            children[inner].push(name);
            neighbours[inner] ^= id;
            degrees[inner] -= 1;
            if degrees[inner] == 1 {
                leaves.push(inner);
            }
        }
    }
}

/// Whether some matching of regions keeps colours, adjacency, and the outer region or edge contact.
pub(crate) fn same_tree(a: &Components, b: &Components) -> bool {
    let mut names = Names::new();
    a.all.len() == b.all.len() && centre(a, &mut names) == centre(b, &mut names)
}

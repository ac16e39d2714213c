//! Whether two region trees are alike, when nothing says which region stands for which.
//!
//! Subtrees get numbers such that alike ones, and only those, get the same (Aho, Hopcroft and
//! Ullman). Leaves are peeled off layer by layer, so a tree with no natural root ends at its
//! centre.

use std::collections::HashMap;

use super::components::Components;

type Names = HashMap<(u8, Vec<u32>), u32>;

/// The names of the one or two subtrees at the centre.
fn centre(components: &Components, names: &mut Names) -> Vec<u32> {
    let count = components.all.len();
    // The xor of a leaf's neighbours is its one neighbour.
    let mut degree = vec![0_u32; count];
    let mut neighbours = vec![0; count];
    for (id, component) in components.all.iter().enumerate().skip(1) {
        for (a, b) in [
            (id, component.before as usize),
            (component.before as usize, id),
        ] {
            degree[a] += 1;
            neighbours[a] ^= b;
        }
    }
    let mut below: Vec<Vec<u32>> = vec![Vec::new(); count];
    let mut layer: Vec<usize> = (0..count).filter(|&id| degree[id] <= 1).collect();
    let mut left = count;
    loop {
        let mut named: Vec<u32> = Vec::new();
        for &id in &layer {
            let component = components.all[id];
            let special = if components.bordered {
                id == 0
            } else {
                component.on_edge
            };
            let mut children = std::mem::take(&mut below[id]);
            let fresh = names.len() as u32;
            children.sort_unstable();
            named.push(
                *names
                    .entry((
                        u8::from(component.foreground) + 2 * u8::from(special),
                        children,
                    ))
                    .or_insert(fresh),
            );
        }
        left -= layer.len();
        if left == 0 {
            named.sort_unstable();
            return named;
        }
        for (id, name) in std::mem::take(&mut layer).into_iter().zip(named) {
            let inner = neighbours[id];
            below[inner].push(name);
            neighbours[inner] ^= id;
            degree[inner] -= 1;
            if degree[inner] == 1 {
                layer.push(inner);
            }
        }
    }
}

/// Whether some matching of regions keeps colours, adjacency, and the outer region or edge contact.
pub(crate) fn same_tree(a: &Components, b: &Components) -> bool {
    let mut names = Names::new();
    a.all.len() == b.all.len() && centre(a, &mut names) == centre(b, &mut names)
}

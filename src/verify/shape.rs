//! Whether two region trees are alike, when nothing says which region stands for which.

use super::components::Components;
use super::peel::{Names, Peeled};

/// A node's kind is its colour, and whether it is the outer region or, where there is none, lies on
/// the edge.
fn peel(components: &Components, names: &mut Names<[bool; 2]>) -> Peeled {
    let all = || components.all.iter().enumerate();
    let kinds = Vec::from_iter(all().map(|(id, component)| match components.has_outer {
        true => [component.foreground, id == 0],
        false => [component.foreground, component.on_edge],
    }));
    let edges = all()
        .skip(1)
        .map(|(id, component)| [id, component.parent as usize]);
    Peeled::of(&kinds, edges, names)
}

/// Both trees with the same names for alike subtrees, if they are alike.
pub(super) fn alike_trees(a: &Components, b: &Components) -> Option<[Peeled; 2]> {
    if a.all.len() != b.all.len() {
        return None;
    }
    let mut names = Names::default();
    let [a, b] = [a, b].map(|components| peel(components, &mut names));
    (a.centre() == b.centre()).then_some([a, b])
}

/// Whether some matching of regions keeps colours, adjacency, and the outer region or edge contact.
pub(crate) fn same_tree(a: &Components, b: &Components) -> bool {
    alike_trees(a, b).is_some()
}

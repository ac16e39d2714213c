//! Strongly connected components, by Kosaraju's two searches, without recursion.

use smallvec::SmallVec;

/// The nodes that one node's arcs lead to.
type Successors = SmallVec<[u32; 4]>;

/// For each of `nodes`, a number that it shares with exactly the nodes on a closed walk with it.
pub(super) fn strong_components(
    nodes: usize,
    arcs: impl Iterator<Item = (usize, usize)>,
) -> Vec<usize> {
    let mut forward = vec![Successors::new(); nodes];
    let mut backward = forward.clone();
    for (from, to) in arcs {
        forward[from].push(to as u32);
        backward[to].push(from as u32);
    }

    // From the node that finishes last, the reversed arcs reach its component and nothing else.
    const UNASSIGNED: usize = usize::MAX;
    let mut component = vec![UNASSIGNED; nodes];
    let mut stack = Vec::new();
    for root in postorder(forward).into_iter().rev() {
        stack.push(root);
        while let Some(node) = stack.pop() {
            if component[node] == UNASSIGNED {
                component[node] = root;
                stack.extend(backward[node].iter().map(|&before| before as usize));
            }
        }
    }
    component
}

/// The nodes in the order in which a depth-first search finishes them. It uses up the arcs.
fn postorder(mut successors: Vec<Successors>) -> Vec<usize> {
    let nodes = successors.len();
    let mut finished = Vec::with_capacity(nodes);
    let mut seen = vec![false; nodes];
    let mut path = Vec::new();
    for start in 0..nodes {
        if seen[start] {
            continue;
        }
        seen[start] = true;
        path.push(start);

        while let Some(&node) = path.last() {
            let Some(next) = successors[node].pop() else {
                path.pop();
                finished.push(node);
                continue;
            };
            let next = next as usize;
            if !seen[next] {
                seen[next] = true;
                path.push(next);
            }
        }
    }
    finished
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_are_the_sets_that_reach_each_other() {
        const NODES: usize = 9;
        let mut random = fastrand::Rng::with_seed(1);
        for arcs in (0..20).cycle().take(400) {
            let arcs: Vec<_> = (0..arcs)
                .map(|_| (random.usize(..NODES), random.usize(..NODES)))
                .collect();

            // The transitive closure, as a set of nodes for each node.
            let mut reaches: [u16; NODES] = std::array::from_fn(|node| 1 << node);
            for &(from, to) in arcs.iter().cycle().take(NODES * arcs.len()) {
                reaches[from] |= reaches[to];
            }

            let component = strong_components(NODES, arcs.iter().copied());
            for a in 0..NODES {
                for b in 0..NODES {
                    let is_mutual = reaches[a] >> b & 1 == 1 && reaches[b] >> a & 1 == 1;
                    assert_eq!(component[a] == component[b], is_mutual, "{arcs:?}");
                }
            }
        }
    }
}

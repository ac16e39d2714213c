//! Strongly connected components, by Kosaraju's two searches, without recursion.

use smallvec::SmallVec;

/// For each of `nodes`, a number that it shares with exactly the nodes on a closed walk with it.
pub(super) fn strong_components(
    nodes: usize,
    arcs: impl Iterator<Item = (usize, usize)>,
) -> Vec<usize> {
    let mut forward = vec![SmallVec::<[u32; 4]>::new(); nodes];
    let mut backward = forward.clone();
    for (from, to) in arcs {
        forward[from].push(to as u32);
        backward[to].push(from as u32);
    }

    let mut finished = Vec::with_capacity(nodes);
    let mut seen = vec![false; nodes];
    let mut stack = Vec::new();
    for start in 0..nodes {
        stack.extend((!std::mem::replace(&mut seen[start], true)).then_some(start));
        while let Some(&node) = stack.last() {
            match forward[node].pop().map(|next| next as usize) {
                Some(next) => {
                    stack.extend((!std::mem::replace(&mut seen[next], true)).then_some(next))
                }
                None => finished.extend(stack.pop()),
            }
        }
    }

    let mut component = vec![usize::MAX; nodes];
    for start in finished.into_iter().rev() {
        stack.push(start);
        while let Some(node) = stack.pop() {
            if component[node] == usize::MAX {
                component[node] = start;
                stack.extend(backward[node].iter().map(|&before| before as usize));
            }
        }
    }
    component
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
            let mut reaches: [u16; NODES] = std::array::from_fn(|node| 1 << node);
            for &(from, to) in arcs.iter().cycle().take(NODES * arcs.len()) {
                reaches[from] |= reaches[to];
            }
            let component = strong_components(NODES, arcs.iter().copied());
            for (a, b) in (0..NODES).flat_map(|a| (0..NODES).map(move |b| (a, b))) {
                assert_eq!(
                    component[a] == component[b],
                    reaches[a] >> b & reaches[b] >> a & 1 == 1,
                    "{arcs:?}"
                );
            }
        }
    }
}

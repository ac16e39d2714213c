//! Colour refinement of two graphs, which finds most differences and narrows down the pairings.
//!
//! Each round splits the classes by the classes that their nodes share faces with. If the graphs can
//! be paired, then in every round each two classes have equally many faces in both, and no more
//! corners in the second. The converse can fail where many nodes are placed alike.

use rustc_hash::FxHashMap;

use super::graph::{Edge, Graph, Graphs, Unmatched};
use super::pair::Subject;
use crate::base::tuning::verify::MOST_REFINEMENTS;

/// Splits the classes until they stay, or tell the graphs apart. Returns the edges that then do.
pub fn refine(graphs: &mut Graphs) -> Unmatched {
    let found = unmatched(graphs);
    if !found.is_empty() {
        return found;
    }
    // The edges between fixed classes are now known to agree.
    let fixed = graphs.fixed;
    for Graph { classes, edges, .. } in &mut graphs.each {
        edges.retain(|edge| edge.ends.iter().any(|&end| classes[end as usize] >= fixed));
    }

    let mut count = 0;
    for _ in 0..MOST_REFINEMENTS {
        let before = std::mem::replace(&mut count, split_classes(graphs));
        if count == before {
            break;
        }
        let mut found = unmatched(graphs);
        // A class that has split in one image alone upsets all its edges. Nearly all regions have
        // one to the background and one to a part, so those say least.
        let is_telling =
            |subject: &Subject| matches!(subject, Subject::Contact([a, _]) if a.is_label());
        if found.keys().any(is_telling) {
            found.retain(|subject, _| is_telling(subject));
        }
        if !found.is_empty() {
            return found;
        }
    }
    Unmatched::new()
}

/// One round. Returns the number of classes that are not fixed.
fn split_classes(graphs: &mut Graphs) -> usize {
    let fixed = graphs.fixed;
    let mut numbers = FxHashMap::default();
    for graph in &mut graphs.each {
        // A sum of hashes stands for the classes round a node. If two sums agree by chance, a class
        // is split less finely, which makes no verdict wrong.
        let mut around = vec![0_u64; graph.classes.len()];
        for edge in graph.edges.iter().filter(|edge| edge.is_face) {
            let [a, b] = edge.ends.map(|end| end as usize);
            for (own, other) in [(a, b), (b, a)] {
                let hash = fastrand::Rng::with_seed(graph.classes[other].into()).u64(..);
                around[own] = around[own].wrapping_add(hash);
            }
        }
        for (class, around) in graph.classes.iter_mut().zip(around) {
            if *class >= fixed {
                let unused = fixed + numbers.len() as u32;
                *class = *numbers.entry((*class, around)).or_insert(unused);
            }
        }
    }
    numbers.len()
}

fn unmatched(graphs: &Graphs) -> Unmatched {
    let key = |graph: &Graph, edge: &Edge| {
        let [a, b] = edge.ends.map(|end| graph.classes[end as usize]);
        (a.min(b), a.max(b), edge.is_face)
    };
    let mut gains = FxHashMap::<_, i64>::default();
    for (graph, step) in graphs.each.iter().zip([-1, 1]) {
        for edge in &graph.edges {
            *gains.entry(key(graph, edge)).or_default() += step;
        }
    }
    // Regions that touched only at a corner may come apart.
    gains.retain(|&(_, _, is_face), &mut gain| gain > 0 || (is_face && gain < 0));

    let mut found = Unmatched::new();
    for (which, graph) in graphs.each.iter().enumerate() {
        for edge in &graph.edges {
            if gains.contains_key(&key(graph, edge)) {
                found.entry(edge.subject).or_default()[which].push(*edge);
            }
        }
    }
    found
}

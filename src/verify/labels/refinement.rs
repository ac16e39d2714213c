//! Finding contacts that have moved from one region of a label to another.
//!
//! This is colour refinement on the two graphs of regions that share faces. A region's *class* is
//! at first its label and its Euler characteristic, and each round adds the classes of its
//! neighbours. Graphs that are the same have equally many contacts between each two classes, in
//! every round. The converse can fail where many regions of a label are placed alike.

use std::collections::BTreeMap;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::survey::Survey;
use crate::base::place::Side;

/// Each round looks one contact further. A long chain of like regions would take one for each link.
const MOST_ROUNDS: usize = 32;

/// For two labels, those contacts in each image that have no match in the other.
pub type Unmatched = BTreeMap<[Side; 2], [Vec<[u32; 2]>; 2]>;

/// The regions of one image. The outside comes last.
struct Graph {
    faces: Vec<[u32; 2]>,
    classes: Vec<usize>,
}

/// Gives equal keys equal numbers.
fn number<K: Eq + Hash>(numbers: &mut FxHashMap<K, usize>, key: K) -> usize {
    let next = numbers.len();
    *numbers.entry(key).or_insert(next)
}

impl Graph {
    fn of(survey: &Survey<'_>, numbers: &mut FxHashMap<(Side, i64), usize>) -> Self {
        let faces = survey.touches.iter().filter(|(_, touch)| touch.shares_face);
        let mut faces: Vec<_> = faces.map(|(&pair, _)| pair).collect();
        faces.sort_unstable();
        let labelled = (0..).zip(&survey.pieces).skip(1);
        let keys = std::iter::once((Side::Background, 0))
            .chain(labelled.map(|(region, piece)| (survey.side_of(region), piece.euler)))
            .chain([(Side::Outside, 0)]);
        Self {
            faces,
            classes: keys.map(|key| number(numbers, key)).collect(),
        }
    }

    fn node(&self, region: u32) -> usize {
        (region as usize).min(self.classes.len() - 1)
    }

    fn refine(&mut self, numbers: &mut FxHashMap<(usize, Vec<usize>), usize>) {
        let mut around = vec![Vec::new(); self.classes.len()];
        for pair in &self.faces {
            let [one, other] = pair.map(|region| self.node(region));
            around[one].push(self.classes[other]);
            around[other].push(self.classes[one]);
        }
        for (class, mut around) in self.classes.iter_mut().zip(around) {
            around.sort_unstable();
            *class = number(numbers, (*class, around));
        }
    }
}

/// The contacts in the first round that tells the images apart. Nothing if none does.
pub fn moved_contacts(surveys: [&Survey<'_>; 2]) -> Unmatched {
    let mut seeds = FxHashMap::default();
    let mut graphs = surveys.map(|survey| Graph::of(survey, &mut seeds));
    let mut count = seeds.len();
    for _ in 0..MOST_ROUNDS {
        let found = unmatched(surveys, &graphs);
        if !found.is_empty() {
            return found;
        }
        let mut numbers = FxHashMap::default();
        for graph in &mut graphs {
            graph.refine(&mut numbers);
        }
        if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
            break;
        }
    }
    Unmatched::new()
}

fn unmatched(surveys: [&Survey<'_>; 2], graphs: &[Graph; 2]) -> Unmatched {
    let mut by_classes = BTreeMap::<[usize; 2], [Vec<[u32; 2]>; 2]>::new();
    for (which, graph) in graphs.iter().enumerate() {
        for &pair in &graph.faces {
            let mut classes = pair.map(|region| graph.classes[graph.node(region)]);
            classes.sort_unstable();
            by_classes.entry(classes).or_default()[which].push(pair);
        }
    }
    let mut found = Unmatched::new();
    for pairs in by_classes
        .into_values()
        .filter(|[old, new]| old.len() != new.len())
    {
        for (which, pairs) in pairs.into_iter().enumerate() {
            for pair in pairs {
                let mut sides = pair.map(|region| surveys[which].side_of(region));
                sides.sort_unstable();
                found.entry(sides).or_default()[which].push(pair);
            }
        }
    }
    // Most regions touch the background, so its contacts say little where others differ too.
    let is_of_labels = |sides: &[Side; 2]| sides.iter().all(|side| matches!(side, Side::Label(_)));
    if found.keys().any(is_of_labels) {
        found.retain(|sides, _| is_of_labels(sides));
    }
    found
}

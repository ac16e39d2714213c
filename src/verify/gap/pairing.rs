//! Pairing the regions of two alike trees so that each stays near its partner.
//!
//! From the leaves up, a region *fits* another of its name if that one's cells are near all its
//! blocks, and their children can be paired with ones that they fit. That is a bipartite matching.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::cover::Cover;
use crate::verify::shape::Peeled;

pub struct Pairing<'a> {
    cover: &'a Cover<'a>,
    before: &'a Peeled,
    after: &'a Peeled,
    /// Of each region of the original.
    children: Vec<Vec<u32>>,
    roots: Vec<u32>,
    /// For each name, the small image's region that has it, if only one does.
    only: FxHashMap<u32, Option<u32>>,
}

impl<'a> Pairing<'a> {
    pub fn new(cover: &'a Cover<'a>, [before, after]: &'a [Peeled; 2]) -> Self {
        let mut children = vec![Vec::new(); before.names.len()];
        let mut roots = Vec::new();
        for (region, parent) in (0..).zip(&before.parents) {
            parent
                .map_or(&mut roots, |parent| &mut children[parent as usize])
                .push(region);
        }
        let mut only = FxHashMap::default();
        for (region, &name) in (0..).zip(&after.names) {
            only.entry(name)
                .and_modify(|only| *only = None)
                .or_insert(Some(region));
        }
        Self {
            cover,
            before,
            after,
            children,
            roots,
            only,
        }
    }

    /// A partner for each region of the original that is within `radius` of it, if there are such.
    pub fn at(&self, radius: usize) -> Option<Vec<u32>> {
        let mut fits = vec![Vec::new(); self.children.len()];
        let mut last_seen_by = vec![u32::MAX; self.children.len()];
        for &region in &self.before.order {
            let name = self.before.names[region as usize];
            let mut others = Vec::from_iter(self.only[&name]);
            if others.is_empty() {
                self.cover.visit_near(region, radius, |other| {
                    let is_new =
                        std::mem::replace(&mut last_seen_by[other as usize], region) != region;
                    if is_new && self.after.names[other as usize] == name {
                        others.push(other);
                    }
                });
            }
            let children = &self.children[region as usize];
            others.retain(|&other| {
                self.cover.first_unmet(region, other, radius).is_none()
                    && self.pair(children, Some(other), &fits).is_some()
            });
            if others.is_empty() {
                return None;
            }
            fits[region as usize] = others;
        }

        let mut partners = vec![0; self.children.len()];
        let mut pending = self.pair(&self.roots, None, &fits)?;
        while let Some((other, region)) = pending.pop() {
            partners[region as usize] = other;
            pending.extend(self.pair(&self.children[region as usize], Some(other), &fits)?);
        }
        Some(partners)
    }

    /// Gives each of `regions` a child of `parent` that it fits. Returns those, each with its region.
    fn pair(
        &self,
        regions: &[u32],
        parent: Option<u32>,
        fits: &[Vec<u32>],
    ) -> Option<Vec<(u32, u32)>> {
        let mut takers: FxHashMap<u32, u32> = FxHashMap::default();
        let mut taken: FxHashMap<u32, u32> = FxHashMap::default();
        for &first in regions {
            // Breadth first, until a region is found that can move to a free partner.
            let mut reached_from = FxHashMap::default();
            let mut queue = std::collections::VecDeque::from([first]);
            let free = 'search: loop {
                let region = queue.pop_front()?;
                for &other in &fits[region as usize] {
                    if self.after.parents[other as usize] == parent
                        && let Entry::Vacant(entry) = reached_from.entry(other)
                    {
                        entry.insert(region);
                        match takers.get(&other) {
                            Some(&taker) => queue.push_back(taker),
                            None => break 'search other,
                        }
                    }
                }
            };

            // Each region on the way takes the next partner, and leaves its own to the one before.
            let mut next = Some(free);
            while let Some(other) = next {
                let region = reached_from[&other];
                takers.insert(other, region);
                next = taken.insert(region, other);
            }
        }
        Some(takers.into_iter().collect())
    }
}

//! Pairing the regions of two alike trees so that each stays near its partner.
//!
//! A region *fits* another of its name if that one's cells are near all its blocks, and their
//! children can be paired with ones that they fit. That is a bipartite matching, by Hopcroft
//! and Karp's method. A crowd of specks has too many edges to list, so they are found by place.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::cover::Cover;
use super::index::CellIndex;
use crate::base::remaining::Remaining;

use crate::verify::peel::Peeled;

/// Runs up to which a partner is sooner tested again than remembered.
const FEW_RUNS: usize = 3;

/// Regions with one name, which can stand for each other.
struct Family {
    regions: Vec<u32>,
    index: CellIndex,
    /// For each of the original's parents, a matching that fell short. The next starts from it.
    shortfalls: RefCell<FxHashMap<Option<u32>, Shortfall>>,
}

struct Shortfall {
    radius: usize,
    takers: Vec<Option<u32>>,
    left: Vec<u32>,
}

pub struct Pairing<'a> {
    cover: &'a Cover<'a>,
    before: &'a Peeled,
    /// The original's children of each region, and of none, sorted by name.
    children: FxHashMap<Option<u32>, Vec<u32>>,
    /// The small image's regions by parent and name.
    siblings: FxHashMap<(Option<u32>, u32), Family>,
    /// Those that have children, by name alone.
    parents: FxHashMap<u32, Family>,
}

/// The pairing at one radius.
struct Attempt<'a> {
    pairing: &'a Pairing<'a>,
    radius: usize,
    /// For each region that has children, those that it fits.
    fitted: FxHashMap<u32, Vec<u32>>,
    /// Whether a large leaf fits another. The question comes up for each run of that.
    known: RefCell<FxHashMap<[u32; 2], bool>>,
}

impl<'a> Pairing<'a> {
    pub fn new(cover: &'a Cover<'a>, [before, after]: &'a [Peeled; 2]) -> Self {
        let mut children = group(&before.parents, |_, parent| Some(parent));
        for regions in children.values_mut() {
            regions.sort_by_key(|&region| before.names[region as usize]);
        }
        let family = |regions: Vec<u32>| Family {
            index: CellIndex::new(&regions, 0..regions.len(), cover),
            regions,
            shortfalls: RefCell::default(),
        };
        let name = |region: u32| after.names[region as usize];
        let siblings = group(&after.parents, |region, parent| {
            Some((parent, name(region)))
        });
        let has_children = group(&after.parents, |_, parent| parent);
        let parents = group(&after.parents, |region, _| {
            has_children.contains_key(&region).then(|| name(region))
        });
        Self {
            cover,
            before,
            children,
            siblings: siblings
                .into_iter()
                .map(|(key, regions)| (key, family(regions)))
                .collect(),
            parents: parents
                .into_iter()
                .map(|(key, regions)| (key, family(regions)))
                .collect(),
        }
    }

    /// A partner for each region of the original that is within `radius` of it, if there are such.
    pub fn at(&self, radius: usize) -> Option<Vec<u32>> {
        let mut attempt = Attempt {
            pairing: self,
            radius,
            fitted: FxHashMap::default(),
            known: RefCell::default(),
        };
        for &region in self
            .before
            .order
            .iter()
            .filter(|&&region| self.children.contains_key(&Some(region)))
        {
            let mut others = self.parents_near(region, radius);
            others.retain(|&other| {
                self.cover.first_unmet(region, other, radius).is_none()
                    && attempt.pair_children(Some(region), Some(other)).is_some()
            });
            if others.is_empty() {
                return None;
            }
            attempt.fitted.insert(region, others);
        }

        let mut partners = vec![0; self.before.names.len()];
        let mut pending = attempt.pair_children(None, None)?;
        while let Some([region, other]) = pending.pop() {
            partners[region as usize] = other;
            pending.extend(attempt.pair_children(Some(region), Some(other))?);
        }
        Some(partners)
    }

    /// The regions that could fit `region`, which has children, in order.
    fn parents_near(&self, region: u32, radius: usize) -> Vec<u32> {
        let Family { regions, index, .. } = &self.parents[&self.before.names[region as usize]];
        if regions.len() == 1 {
            return regions.clone();
        }
        let mut runs = index.all();
        let places = index.take(&mut runs, self.cover.window(region, radius), |_| true);
        let mut near: Vec<u32> = places.map(|place| regions[place]).collect();
        near.sort_unstable();
        near.dedup();
        near
    }
}

/// The regions that have these `parents`, in order, by the `key` of those that have one.
fn group<K: Eq + std::hash::Hash>(
    parents: &[Option<u32>],
    key: impl Fn(u32, Option<u32>) -> Option<K>,
) -> FxHashMap<K, Vec<u32>> {
    let mut groups: FxHashMap<K, Vec<u32>> = FxHashMap::default();
    for (region, &parent) in (0..).zip(parents) {
        if let Some(key) = key(region, parent) {
            groups.entry(key).or_default().push(region);
        }
    }
    groups
}

impl Attempt<'_> {
    fn fits(&self, region: u32, other: u32) -> bool {
        let cover = self.pairing.cover;
        let is_near = || cover.first_unmet(region, other, self.radius).is_none();
        match self.fitted.get(&region) {
            Some(others) => others.binary_search(&other).is_ok(),
            None if cover.cells[other as usize].len() <= FEW_RUNS => is_near(),
            None => *self
                .known
                .borrow_mut()
                .entry([region, other])
                .or_insert_with(is_near),
        }
    }

    /// Each child of `region` with a child of `other` that it fits, if there is such a pairing.
    fn pair_children(&self, region: Option<u32>, other: Option<u32>) -> Option<Vec<[u32; 2]>> {
        let pairing = self.pairing;
        let name = |region: &u32| pairing.before.names[*region as usize];
        let children = pairing.children.get(&region).map_or(&[][..], Vec::as_slice);
        let mut pairs = Vec::new();
        for alike in children.chunk_by(|a, b| name(a) == name(b)) {
            let family = &pairing.siblings[&(other, name(&alike[0]))];
            let takers = match (alike, &family.regions[..]) {
                (&[only], &[partner]) => self.fits(only, partner).then(|| vec![Some(only)])?,
                _ => self.match_all(alike, family)?,
            };
            pairs.extend(
                takers
                    .into_iter()
                    .zip(&family.regions)
                    .filter_map(|(taker, &partner)| Some([taker?, partner])),
            );
        }
        Some(pairs)
    }

    /// For each of `family`, the one of `regions` that takes it, if all of those can take one.
    fn match_all(&self, regions: &[u32], family: &Family) -> Option<Vec<Option<u32>>> {
        let parent = self.pairing.before.parents[regions[0] as usize];
        let (mut takers, mut left) = match family.shortfalls.borrow().get(&parent) {
            Some(old) if old.radius <= self.radius => (old.takers.clone(), old.left.clone()),
            _ => (vec![None; family.regions.len()], regions.to_vec()),
        };

        // Most need only take the first partner that is free.
        let mut free = family.index.all();
        left.retain(|&region| {
            let place = self
                .take_fitting(region, family, &family.index, &mut free)
                .find(|&place| takers[place].is_none());
            place.map(|place| takers[place] = Some(region)).is_none()
        });
        while !left.is_empty() {
            if !self.augment(family, &mut takers, &mut left) {
                let shortfall = Shortfall {
                    radius: self.radius,
                    takers,
                    left,
                };
                family.shortfalls.borrow_mut().insert(parent, shortfall);
                return None;
            }
        }
        Some(takers)
    }

    /// One phase: gives as many of those `left` a partner as it finds ways for, on which others
    /// move to new ones. Says whether there were any.
    fn augment(&self, family: &Family, takers: &mut [Option<u32>], left: &mut Vec<u32>) -> bool {
        let mut layers = self.layers(family, takers, left);
        let mut is_used = vec![false; takers.len()];
        let before = left.len();
        left.retain(|&root| {
            // Each region after the root, with the place of the partner that it would give up.
            let mut path: Vec<(u32, usize)> = Vec::new();
            loop {
                let region = path.last().map_or(root, |&(region, _)| region);
                let found = layers.get_mut(path.len()).and_then(|(index, runs)| {
                    self.take_fitting(region, family, index, runs)
                        .find(|&place| !is_used[place])
                });
                let Some(mut place) = found else {
                    match path.pop() {
                        Some(_) => continue,
                        None => return true,
                    }
                };
                is_used[place] = true;
                if let Some(taker) = takers[place] {
                    path.push((taker, place));
                    continue;
                }
                for (region, own) in path.into_iter().rev() {
                    takers[std::mem::replace(&mut place, own)] = Some(region);
                }
                takers[place] = Some(root);
                return false;
            }
        });
        left.len() < before
    }

    /// The partners by the fewest moves in which one of those `left` can reach them.
    fn layers(
        &self,
        family: &Family,
        takers: &[Option<u32>],
        left: &[u32],
    ) -> Vec<(CellIndex, Remaining)> {
        let mut layers = Vec::new();
        let mut unseen = family.index.all();
        let mut is_reached = vec![false; takers.len()];
        let mut frontier = left.to_vec();
        while !frontier.is_empty() {
            let mut places = Vec::new();
            for region in frontier {
                // A partner is found once for each of its runs.
                let found = self.take_fitting(region, family, &family.index, &mut unseen);
                places.extend(
                    found.filter(|&place| !std::mem::replace(&mut is_reached[place], true)),
                );
            }
            frontier = places.iter().filter_map(|&place| takers[place]).collect();
            let index = CellIndex::new(&family.regions, places, self.pairing.cover);
            let runs = index.all();
            layers.push((index, runs));
        }
        layers
    }

    /// Takes out of `runs`, which are of `index`, those of `family` that `region` fits.
    fn take_fitting<'s>(
        &'s self,
        region: u32,
        family: &'s Family,
        index: &'s CellIndex,
        runs: &'s mut Remaining,
    ) -> impl Iterator<Item = usize> + 's {
        let window = self.pairing.cover.window(region, self.radius);
        index.take(runs, window, move |place| {
            self.fits(region, family.regions[place])
        })
    }
}

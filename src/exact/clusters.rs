//! All the clusters: which cell is in which, and how a new rule joins them.

use smallvec::SmallVec;
use toposhrink_encodings::lazy::{Choice, Implication, Rule};
use toposhrink_encodings::{Cell, Runs};

use super::cluster::{Cluster, State};
use super::effort;
use super::sites::{SiteId, Sites};
use crate::base::statistics::Statistics;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClusterId(u32);

/// A cell's place in a cluster.
#[derive(Clone, Copy, Debug)]
struct Seat {
    cluster: ClusterId,
    group: u32,
}

#[derive(Default)]
pub(super) struct Clusters {
    /// A cluster that was absorbed or dissolved leaves a gap, which a later one may fill.
    all: Vec<Option<Box<Cluster>>>,
    gaps: Vec<ClusterId>,
    seats: Vec<Option<Seat>>,
    /// Clusters that were opened since [`take_open`](Self::take_open); some may be gone.
    opened: Vec<ClusterId>,
    /// The contact rules in force, to keep out repeats.
    touches: rustc_hash::FxHashSet<(Cell, u32, u8)>,
    /// Cells that have joined a cluster and have yet to get their contact rules.
    newcomers: Vec<SiteId>,
    spelt: Implication,
    /// The statistics of clusters that are gone.
    retired: Statistics,
    /// The size of all the constraints posted, as a measure of work.
    pub posted: u64,
}

fn touch_key(rule: &Rule) -> Option<(Cell, u32, u8)> {
    let &Rule::Touch {
        cell,
        region,
        neighbour,
    } = rule
    else {
        return None;
    };
    Some((
        cell,
        region.0,
        (3 * (neighbour.y - cell.y + 1) + neighbour.x - cell.x + 1) as u8,
    ))
}

impl Clusters {
    pub fn iter(&self) -> impl Iterator<Item = (ClusterId, &Cluster)> {
        (0..)
            .map(ClusterId)
            .zip(&self.all)
            .filter_map(|(id, cluster)| Some((id, cluster.as_deref()?)))
    }

    /// Calls `change` on every cluster, which may open it.
    pub fn update(&mut self, mut change: impl FnMut(&mut Cluster)) {
        for (id, cluster) in (0..).map(ClusterId).zip(&mut self.all) {
            let Some(cluster) = cluster else { continue };
            change(cluster);
            self.opened
                .extend((cluster.state == State::Open).then_some(id));
        }
    }

    fn seat(&self, site: SiteId) -> Option<Seat> {
        self.seats.get(site.0 as usize).copied().flatten()
    }

    fn get(&self, id: ClusterId) -> Option<&Cluster> {
        self.all[id.0 as usize].as_deref()
    }

    pub fn cluster_of(&self, site: SiteId) -> Option<ClusterId> {
        self.seat(site).map(|seat| seat.cluster)
    }

    /// Lends out the open clusters, each of which must be [put back](Self::put_back).
    pub fn take_open(&mut self) -> Vec<(ClusterId, Box<Cluster>)> {
        let lend = |id: ClusterId| {
            Some((
                id,
                self.all[id.0 as usize].take_if(|cluster| cluster.state == State::Open)?,
            ))
        };
        self.opened.drain(..).filter_map(lend).collect()
    }

    pub fn put_back(&mut self, id: ClusterId, cluster: Box<Cluster>) {
        self.all[id.0 as usize] = Some(cluster);
    }

    pub fn statistics(&self) -> Statistics {
        let mut total = self.retired;
        for (_, cluster) in self.iter() {
            total += Statistics {
                clusters: 1,
                ..cluster.uncollected.1
            };
            total += cluster
                .session
                .as_ref()
                .map(|session| session.oracle().statistics())
                .unwrap_or_default();
        }
        total
    }

    /// Breaks a cluster up, and returns its cells and its rules.
    pub fn dissolve(&mut self, id: ClusterId) -> (Vec<SiteId>, Vec<Rule>) {
        let Some(mut cluster) = self.all[id.0 as usize].take() else {
            return Default::default();
        };
        cluster.close_session();
        self.retired += cluster.uncollected.1;
        self.gaps.push(id);
        for site in cluster.sites.iter() {
            self.seats[site.0 as usize] = None;
        }
        for key in cluster.rules.iter().filter_map(touch_key) {
            self.touches.remove(&key);
        }
        (cluster.sites, cluster.rules)
    }

    /// Puts `rules` in force, along with the contact rules between the cells that they bring in and
    /// those of their neighbours that are in clusters or have no choice. Rules that mention a
    /// frozen cluster are left out, and so is all that comes after `spare` work or the stop.
    pub fn post_all(
        &mut self,
        rules: impl IntoIterator<Item = Rule>,
        sites: &mut Sites,
        labels: &Runs,
        spare: u64,
    ) {
        /// Beyond this many pairs of candidates, two cells' contact rules wait until they are
        /// broken.
        const MOST_PAIRS: usize = 400;
        /// While there is so little to solve, another round costs less than those rules do.
        const FEW_POSTED: u64 = 300;
        let work =
            |this: &Self, sites: &Sites| effort::of_bookkeeping(0, sites.runs_read, this.posted);
        let limit = work(self, sites).saturating_add(spare);
        let may_go_on =
            |this: &Self, sites: &Sites| work(this, sites) < limit && !sites.problem.stop.is_due();
        for rule in rules {
            if may_go_on(self, sites) {
                self.post(rule, sites, labels);
            }
        }

        if self.posted < FEW_POSTED {
            return;
        }
        for site in std::mem::take(&mut self.newcomers) {
            if self.seat(site).is_none() {
                continue;
            }
            if !may_go_on(self, sites) {
                break;
            }
            let cell = sites.cell(site);
            for neighbour in cell
                .around()
                .into_iter()
                .filter(|&neighbour| sites.problem.cells.contains(neighbour))
            {
                let other = sites.site(neighbour);
                let own = sites.candidates(site).len();
                let theirs = sites.candidates(other).len();
                let seated = self.seat(other).is_some();
                if theirs > 1 && !seated || own * theirs > MOST_PAIRS {
                    continue;
                }
                // Between two cells of two candidates each, one cell's rules say it all.
                if seated && own == 2 && theirs == 2 && neighbour < cell {
                    self.post_touches(neighbour, cell, sites, labels);
                    continue;
                }
                self.post_touches(cell, neighbour, sites, labels);
                if seated && own.max(theirs) > 2 {
                    self.post_touches(neighbour, cell, sites, labels);
                }
            }
        }
    }

    fn post_touches(&mut self, cell: Cell, neighbour: Cell, sites: &mut Sites, labels: &Runs) {
        let site = sites.site(cell);
        let other = sites.site(neighbour);
        let tree = sites.problem.tree();
        for index in 0..sites.candidates(site).len() {
            let region = sites.candidates(site)[index];
            if sites
                .candidates(other)
                .iter()
                .any(|&held| !tree.may_touch(region, held, cell.is_diagonal_to(neighbour)))
            {
                self.post(
                    Rule::Touch {
                        cell,
                        region,
                        neighbour,
                    },
                    sites,
                    labels,
                );
            }
        }
    }

    fn post(&mut self, rule: Rule, sites: &mut Sites, labels: &Runs) {
        let key = touch_key(&rule);
        if key.is_some_and(|key| self.touches.contains(&key)) {
            return;
        }
        let problem = sites.problem;
        let mut spelt = std::mem::take(&mut self.spelt);
        if rule.spell(problem.tree(), problem.cells, sites, &mut spelt)
            && let Some(id) = self.gather(&spelt, sites, labels)
            && let Some(cluster) = &mut self.all[id.0 as usize]
        {
            let before = cluster.instance.size();
            let lists = [
                &spelt.premises[0][..],
                &spelt.premises[1],
                &spelt.conclusion,
            ];
            cluster.instance.add_constraint(
                lists,
                &spelt.supports,
                |instance, &(cell, region): &Choice| {
                    let site = sites.site(cell);
                    let group = self.seats[site.0 as usize].map_or(0, |seat| seat.group);
                    let index = sites
                        .candidates(site)
                        .iter()
                        .position(|&candidate| candidate == region);
                    debug_assert!(index.is_some(), "{region:?} is no candidate of {cell:?}");
                    instance.atoms(group as usize).start + index.unwrap_or(0) as u32
                },
            );
            self.posted += 2 + (cluster.instance.size() - before) as u64;
            cluster.rules.push(rule);
            cluster.steady = None;
            if std::mem::take(&mut cluster.state) != State::Open {
                self.opened.push(id);
            }
            self.touches.extend(key);
        }
        self.spelt = spelt;
    }

    /// Makes one cluster hold every cell of `spelt`, unless one of them is frozen.
    fn gather(
        &mut self,
        spelt: &Implication,
        sites: &mut Sites,
        labels: &Runs,
    ) -> Option<ClusterId> {
        let cells = || {
            spelt
                .choices()
                .chain(spelt.supports.iter().flatten().copied())
                .map(|(cell, _)| cell)
        };
        let mut ids: SmallVec<[ClusterId; 4]> = SmallVec::new();
        for cell in cells() {
            ids.extend(
                self.cluster_of(sites.site(cell))
                    .filter(|id| ids.last() != Some(id)),
            );
        }
        ids.sort_unstable();
        ids.dedup();
        if ids.iter().any(|&id| {
            self.get(id)
                .is_some_and(|cluster| cluster.state == State::Frozen)
        }) {
            return None;
        }
        let largest = ids.iter().copied().max_by_key(|&id| {
            self.get(id)
                .map(|cluster| (cluster.session.is_some(), cluster.instance.size()))
        });
        let id = largest.unwrap_or_else(|| self.create());
        let mut cluster = self.all[id.0 as usize].take()?;
        for other_id in ids.into_iter().filter(|&other| other != id) {
            let other = self.all[other_id.0 as usize].take()?;
            for (site, group) in other.sites.iter().zip(cluster.sites.len() as u32..) {
                self.seats[site.0 as usize] = Some(Seat { cluster: id, group });
            }
            cluster.absorb(*other);
            self.gaps.push(other_id);
        }
        for cell in cells() {
            let site = sites.site(cell);
            if self.seat(site).is_some() {
                continue;
            }
            let group = cluster.sites.len();
            let candidates = sites.candidates(site);
            self.seats
                .resize(self.seats.len().max(site.0 as usize + 1), None);
            self.seats[site.0 as usize] = Some(Seat {
                cluster: id,
                group: group as u32,
            });
            cluster.sites.push(site);
            cluster.instance.add_group(candidates.len());
            cluster.instance.price(group, sites.gains(site));
            let held = labels.get(cell.x as usize, cell.y as usize);
            let index = candidates
                .iter()
                .position(|&candidate| candidate == held)
                .unwrap_or(0);
            cluster
                .picks
                .push(cluster.instance.atoms(group).start + index as u32);
            self.posted += candidates.len() as u64;
            self.newcomers.push(site);
        }
        self.put_back(id, cluster);
        Some(id)
    }

    fn create(&mut self) -> ClusterId {
        let id = self.gaps.pop().unwrap_or_else(|| {
            self.all.push(None);
            ClusterId(self.all.len() as u32 - 1)
        });
        self.put_back(id, Box::default());
        self.opened.push(id);
        id
    }
}

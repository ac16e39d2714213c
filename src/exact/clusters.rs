//! All the clusters, and which cell is in which.
//!
//! Invariant: a cell is in one cluster at most, and every cell that a rule mentions is in that
//! rule's cluster. So clusters share no variable, and their optima add up.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use toposhrink_encodings::lazy::{Choice, Implication, Rule};
use toposhrink_encodings::{Cell, RegionId, Runs};

use super::cluster::{Cluster, State};
use super::domains::{DomainId, Domains};
use crate::base::statistics::Statistics;
use crate::base::tuning::price::MENTIONS_PER_RULE;
use crate::solver::choice::instance::{Atom, Instance};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClusterId(u32);

/// A cluster that is out of its slot, so that another thread can work on it.
pub(super) struct Lent {
    id: ClusterId,
    pub cluster: Box<Cluster>,
}

/// A cell's place in a cluster.
#[derive(Clone, Copy, Debug)]
struct Membership {
    cluster: ClusterId,
    group: u32,
}

/// A contact rule in a form that is quick to hash: its cell, its region, and the neighbour's place
/// in the 3 x 3 square round the cell.
type Contact = (Cell, RegionId, u8);

fn contact_of(rule: &Rule) -> Option<Contact> {
    let &Rule::Touch {
        cell,
        region,
        neighbour,
    } = rule
    else {
        return None;
    };
    let place = 3 * (neighbour.y - cell.y + 1) + neighbour.x - cell.x + 1;
    Some((cell, region, place as u8))
}

#[derive(Default)]
pub(super) struct Clusters {
    slots: Vec<Option<Box<Cluster>>>,
    /// The slots of clusters that were absorbed or dissolved, for new ones to fill.
    free: Vec<ClusterId>,
    /// By domain.
    memberships: Vec<Option<Membership>>,
    /// Clusters that were opened since [`take_open`](Self::take_open); some may be gone.
    opened: Vec<ClusterId>,
    /// The contact rules in force, to keep out repeats.
    contacts: FxHashSet<Contact>,
    /// Cells that have joined a cluster and have yet to get their contact rules.
    pub newcomers: Vec<DomainId>,
    /// Memory for spelling out a rule.
    scratch: Implication,
    /// The statistics of clusters that were dissolved.
    retired: Statistics,
    /// The size of all the constraints posted, as a measure of work.
    pub posted: u64,
}

impl Clusters {
    pub fn iter(&self) -> impl Iterator<Item = (ClusterId, &Cluster)> {
        let slots = (0..).map(ClusterId).zip(&self.slots);
        slots.filter_map(|(id, slot)| Some((id, slot.as_deref()?)))
    }

    /// Calls `change` on every cluster, which may open it.
    pub fn update(&mut self, mut change: impl FnMut(&mut Cluster)) {
        for (id, slot) in (0..).map(ClusterId).zip(&mut self.slots) {
            let Some(cluster) = slot else { continue };
            change(cluster);
            if cluster.state == State::Open {
                self.opened.push(id);
            }
        }
    }

    pub fn cluster_of(&self, domain: DomainId) -> Option<ClusterId> {
        let membership = (*self.memberships.get(domain.index())?)?;
        Some(membership.cluster)
    }

    /// Lends out the open clusters, each of which must be [put back](Self::put_back).
    pub fn take_open(&mut self) -> Vec<Lent> {
        let lend = |id: ClusterId| {
            let slot = &mut self.slots[id.0 as usize];
            let cluster = slot.take_if(|cluster| cluster.state == State::Open)?;
            Some(Lent { id, cluster })
        };
        self.opened.drain(..).filter_map(lend).collect()
    }

    pub fn put_back(&mut self, lent: Lent) {
        self.slots[lent.id.0 as usize] = Some(lent.cluster);
    }

    pub fn statistics(&self) -> Statistics {
        let mut total = self.retired;
        for (_, cluster) in self.iter() {
            total += cluster.statistics();
            total.clusters += 1;
        }
        total
    }

    /// Breaks a cluster up, if it is still there, and returns its cells and its rules.
    pub fn dissolve(&mut self, id: ClusterId) -> Option<(Vec<DomainId>, Vec<Rule>)> {
        let cluster = self.slots[id.0 as usize].take()?;
        self.retired += cluster.statistics();
        self.free.push(id);
        for domain in &cluster.domains {
            self.memberships[domain.index()] = None;
        }
        for contact in cluster.rules.iter().filter_map(contact_of) {
            self.contacts.remove(&contact);
        }
        Some((cluster.domains, cluster.rules))
    }

    /// Puts `rule` in force, unless it is a repeat, holds anyway, or mentions a frozen cluster.
    pub fn post(&mut self, rule: Rule, domains: &mut Domains, labels: &Runs) {
        let contact = contact_of(&rule);
        if contact.is_some_and(|contact| self.contacts.contains(&contact)) {
            return;
        }

        let problem = domains.problem;
        // It is taken out so that the rest of `self` can change while it is read.
        let mut implication = std::mem::take(&mut self.scratch);
        let can_break = rule.spell(problem.tree(), problem.cells, domains, &mut implication);
        if can_break && let Some(mut lent) = self.merge_round(&implication, domains) {
            self.enrol(&mut lent, &implication, domains, labels);
            self.constrain(&mut lent, rule, &implication, domains);
            self.put_back(lent);
            self.contacts.extend(contact);
        }
        self.scratch = implication;
    }

    /// Merges the clusters that `implication` mentions, or makes one. Fails if one is frozen.
    fn merge_round(&mut self, implication: &Implication, domains: &mut Domains) -> Option<Lent> {
        let mut ids: SmallVec<[ClusterId; 4]> = SmallVec::new();
        for cell in cells_of(implication) {
            if let Some(id) = self.cluster_of(domains.domain(cell))
                && ids.last() != Some(&id)
            {
                ids.push(id);
            }
        }
        ids.sort_unstable();
        ids.dedup();
        let get = |id: &ClusterId| self.slots[id.0 as usize].as_deref();
        let is_frozen = |cluster: &Cluster| cluster.state == State::Frozen;
        if ids.iter().filter_map(get).any(is_frozen) {
            return None;
        }

        // The one that carries on keeps its solver, and is not copied.
        let rank = |cluster: &Cluster| (cluster.has_session(), cluster.instance.size());
        let Some(&id) = ids.iter().max_by_key(|id| get(id).map(rank)) else {
            return Some(self.create());
        };
        let mut cluster = self.slots[id.0 as usize].take()?;
        for other_id in ids.into_iter().filter(|&other| other != id) {
            let other = self.slots[other_id.0 as usize].take()?;
            for (domain, group) in other.domains.iter().zip(cluster.domains.len() as u32..) {
                self.memberships[domain.index()] = Some(Membership { cluster: id, group });
            }
            cluster.absorb(*other);
            self.free.push(other_id);
        }
        Some(Lent { id, cluster })
    }

    fn create(&mut self) -> Lent {
        let id = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            ClusterId(self.slots.len() as u32 - 1)
        });
        self.opened.push(id);
        Lent {
            id,
            cluster: Box::default(),
        }
    }

    /// Adds to a cluster the cells of `implication` that are in none yet.
    fn enrol(
        &mut self,
        lent: &mut Lent,
        implication: &Implication,
        domains: &mut Domains,
        labels: &Runs,
    ) {
        for cell in cells_of(implication) {
            let domain = domains.domain(cell);
            if self.cluster_of(domain).is_some() {
                continue;
            }
            if self.memberships.len() <= domain.index() {
                self.memberships.resize(domain.index() + 1, None);
            }
            let group = lent.cluster.domains.len() as u32;
            self.memberships[domain.index()] = Some(Membership {
                cluster: lent.id,
                group,
            });
            let held = labels.get(cell.x as usize, cell.y as usize);
            lent.cluster.add_domain(domain, held, domains);
            self.posted += domains.candidates(domain).len() as u64;
            self.newcomers.push(domain);
        }
    }

    /// Adds `rule`, spelt as `implication`, to the cluster that has all its cells, and opens that.
    fn constrain(
        &mut self,
        lent: &mut Lent,
        rule: Rule,
        implication: &Implication,
        domains: &mut Domains,
    ) {
        let atom_of = |instance: &Instance, &(cell, region): &Choice| {
            let domain = domains.domain(cell);
            let group = self.memberships[domain.index()].map_or(0, |member| member.group);
            let index = domains.position(domain, region);
            debug_assert!(index.is_some(), "{region:?} is no candidate of {cell:?}");
            instance.atoms(group as usize).start + index.unwrap_or(0) as Atom
        };
        let cluster = &mut lent.cluster;
        let size_before = cluster.instance.size();
        let [first, second] = &implication.premises;
        let lists = [&first[..], second, &implication.conclusion];
        cluster
            .instance
            .add_constraint(lists, &implication.supports, atom_of);
        cluster.rules.push(rule);
        self.posted += MENTIONS_PER_RULE + (cluster.instance.size() - size_before) as u64;

        // The picks may break the new rule, so what was proven of them lapses.
        cluster.optimal_ratios = None;
        if cluster.state != State::Open {
            cluster.state = State::Open;
            self.opened.push(lent.id);
        }
    }
}

/// Every cell that `implication` mentions, with repeats.
fn cells_of(implication: &Implication) -> impl Iterator<Item = Cell> {
    let supporters = implication.supports.iter().flatten().copied();
    implication
        .choices()
        .chain(supporters)
        .map(|(cell, _)| cell)
}

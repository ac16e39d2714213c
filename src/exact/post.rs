//! Posting a round's broken rules, and with them the contact rules that would break next.
//!
//! A cell that joins a cluster is likely to change, and then to clash with a neighbour. Posting its
//! contact rules at once saves the rounds that would find them one by one.

use toposhrink_encodings::lazy::Rule;
use toposhrink_encodings::{Cell, RegionId, Runs};

use super::clusters::Clusters;
use super::effort;
use super::sites::{SiteId, Sites};
use crate::base::tuning::rules::{FEW_POSTED, MOST_PAIRS};

impl Clusters {
    /// Puts `rules` in force, and the contact rules of the cells that they bring in. Whatever comes
    /// after `work` or the stop is left out, to be found again.
    pub(super) fn post_all(
        &mut self,
        rules: impl IntoIterator<Item = Rule>,
        sites: &mut Sites,
        labels: &Runs,
        work: u64,
    ) {
        let limit = effort::of_posting(sites.runs_read, self.posted).saturating_add(work);
        for rule in rules {
            if self.may_post(sites, limit) {
                self.post(rule, sites, labels);
            }
        }

        if self.posted < FEW_POSTED {
            return;
        }
        for site in std::mem::take(&mut self.newcomers) {
            // Its cluster may have been dissolved since it joined.
            if self.cluster_of(site).is_none() {
                continue;
            }
            if !self.may_post(sites, limit) {
                break;
            }
            self.post_contacts_round(site, sites, labels);
        }
    }

    fn may_post(&self, sites: &Sites, limit: u64) -> bool {
        effort::of_posting(sites.runs_read, self.posted) < limit && !sites.problem.stop.is_due()
    }

    /// Posts the contact rules between `site` and those neighbours that are in clusters or have no
    /// choice. Rules with the others would draw the whole boundary in.
    fn post_contacts_round(&mut self, site: SiteId, sites: &mut Sites, labels: &Runs) {
        let cell = sites.cell(site);
        for neighbour in cell.around() {
            if !sites.problem.cells.contains(neighbour) {
                continue;
            }
            let other = sites.site(neighbour);
            let own = sites.candidates(site).len();
            let theirs = sites.candidates(other).len();
            let is_member = self.cluster_of(other).is_some();
            if (theirs > 1 && !is_member) || own * theirs > MOST_PAIRS {
                continue;
            }

            if is_member && own == 2 && theirs == 2 {
                // Between two cells of two candidates each, the first one's rules say it all.
                self.post_contacts(cell.min(neighbour), cell.max(neighbour), sites, labels);
                continue;
            }
            self.post_contacts(cell, neighbour, sites, labels);
            if is_member && own.max(theirs) > 2 {
                self.post_contacts(neighbour, cell, sites, labels);
            }
        }
    }

    /// Posts a rule for each candidate of `cell` that some candidate of `neighbour` may not touch.
    fn post_contacts(&mut self, cell: Cell, neighbour: Cell, sites: &mut Sites, labels: &Runs) {
        let site = sites.site(cell);
        let other = sites.site(neighbour);
        let tree = sites.problem.tree();
        let at_vertex = cell.is_diagonal_to(neighbour);
        for index in 0..sites.candidates(site).len() {
            let region = sites.candidates(site)[index];
            let clashes = |&held: &RegionId| !tree.may_touch(region, held, at_vertex);
            if sites.candidates(other).iter().any(clashes) {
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
}

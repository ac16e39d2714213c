//! Posting a round's broken rules, and with them the contact rules that would break next.
//!
//! A cell that joins a cluster is likely to change, and then to clash with a neighbour. Posting its
//! contact rules at once saves the rounds that would find them one by one.

use toposhrink_encodings::lazy::Rule;
use toposhrink_encodings::{Cell, RegionId, Runs};

use super::clusters::Clusters;
use super::domains::{DomainId, Domains};
use super::effort;
use crate::base::tuning::rules::{FEW_POSTED, MOST_PAIRS};

impl Clusters {
    /// Puts `rules` in force, and the contact rules of the cells that they bring in. Whatever comes
    /// after `work` or the stop is left out, to be found again.
    pub(super) fn post_all(
        &mut self,
        rules: impl IntoIterator<Item = Rule>,
        domains: &mut Domains,
        labels: &Runs,
        work: u64,
    ) {
        let limit = effort::of_posting(domains.runs_read, self.posted).saturating_add(work);
        for rule in rules {
            if self.may_post(domains, limit) {
                self.post(rule, domains, labels);
            }
        }

        if self.posted < FEW_POSTED {
            return;
        }
        for domain in std::mem::take(&mut self.newcomers) {
            // Its cluster may have been dissolved since it joined.
            if self.cluster_of(domain).is_none() {
                continue;
            }
            if !self.may_post(domains, limit) {
                break;
            }
            self.post_contacts_round(domain, domains, labels);
        }
    }

    fn may_post(&self, domains: &Domains, limit: u64) -> bool {
        effort::of_posting(domains.runs_read, self.posted) < limit && !domains.problem.stop.is_due()
    }

    /// Posts the contact rules between `domain` and those neighbours that are in clusters or have
    /// no choice. Rules with the others would draw the whole boundary in.
    fn post_contacts_round(&mut self, domain: DomainId, domains: &mut Domains, labels: &Runs) {
        let cell = domains.cell(domain);
        for neighbour in cell.around() {
            if !domains.problem.cells.contains(neighbour) {
                continue;
            }
            let other = domains.domain(neighbour);
            let own = domains.candidates(domain).len();
            let theirs = domains.candidates(other).len();
            let is_member = self.cluster_of(other).is_some();
            if (theirs > 1 && !is_member) || own * theirs > MOST_PAIRS {
                continue;
            }

            if is_member && own == 2 && theirs == 2 {
                // Between two cells of two candidates each, the first one's rules say it all.
                self.post_contacts(cell.min(neighbour), cell.max(neighbour), domains, labels);
                continue;
            }
            self.post_contacts(cell, neighbour, domains, labels);
            // With a third candidate, the rules read backwards are other clauses.
            if is_member && own.max(theirs) > 2 {
                self.post_contacts(neighbour, cell, domains, labels);
            }
        }
    }

    /// Posts a rule for each candidate of `cell` that some candidate of `neighbour` may not touch.
    fn post_contacts(&mut self, cell: Cell, neighbour: Cell, domains: &mut Domains, labels: &Runs) {
        let domain = domains.domain(cell);
        let other = domains.domain(neighbour);
        let tree = domains.problem.tree();
        let at_vertex = cell.is_diagonal_to(neighbour);
        for index in 0..domains.candidates(domain).len() {
            let region = domains.candidates(domain)[index];
            let clashes = |&held: &RegionId| !tree.may_touch(region, held, at_vertex);
            if domains.candidates(other).iter().any(clashes) {
                let rule = Rule::Touch {
                    cell,
                    region,
                    neighbour,
                };
                self.post(rule, domains, labels);
            }
        }
    }
}

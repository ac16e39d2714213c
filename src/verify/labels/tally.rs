//! The differences between two images, starting with those that show label by label: in the tree of
//! each label, and in the number of contacts of each two.

use super::difference::{LabelChange, LabelDifference};
use super::graph::Unmatched;
use super::invariants::Touch;
use super::locate::Locator;
use super::pair::{InvariantsPair, SideId, Subject};
use super::tree;
use crate::verify::peel::Names;

pub struct Findings<'a> {
    both: &'a InvariantsPair<'a>,
    locator: &'a Locator<'a>,
    /// The Betti numbers of each label in each image.
    betti: [Vec<[u64; 3]>; 2],
    /// In order, with each subject once.
    found: Vec<(Subject, LabelDifference)>,
}

/// Two regions that touch.
struct Contact {
    sides: [SideId; 2],
    touch: Touch,
}

impl<'a> Findings<'a> {
    pub fn by_label(both: &'a InvariantsPair<'a>, locator: &'a Locator<'a>) -> Self {
        let mut findings = Self {
            both,
            locator,
            betti: both.each.map(|invariants| invariants.betti()),
            found: Vec::new(),
        };
        findings.compare_shapes();
        findings.count_contacts();
        findings
    }

    pub fn has(&self, subject: Subject) -> bool {
        let place = self.found.binary_search_by_key(&subject, |&(own, _)| own);
        place.is_ok()
    }

    /// Adds what has moved between the regions of a label.
    pub fn add(&mut self, unmatched: Unmatched) {
        for (subject, edges) in unmatched {
            let is_of_faces = edges.iter().flatten().any(|edge| edge.is_face);
            let named = |sides: [SideId; 2]| sides.map(|side| self.both.named(side));
            let change = match subject {
                Subject::Shape(label) => self.reshaping(label),
                Subject::Contact(sides) if is_of_faces => LabelChange::MovedContact(named(sides)),
                Subject::Contact(sides) => LabelChange::NewCornerContact(named(sides)),
            };
            let pixels = |which: usize| edges[which].iter().map(|edge| edge.at);
            let place = self.locator.of_contact(pixels);
            self.found
                .push((subject, LabelDifference { change, place }));
        }
        self.found.sort_by_key(|&(subject, _)| subject);
    }

    pub fn into_differences(self) -> Vec<LabelDifference> {
        let found = self.found.into_iter();
        found.map(|(_, difference)| difference).collect()
    }

    fn reshaping(&self, label: SideId) -> LabelChange {
        let id = self.both.id_of(label);
        match self.both.numbers_of(label) {
            [_, 0] => LabelChange::Vanished(id),
            [0, _] => LabelChange::Appeared(id),
            [old, new] => LabelChange::Reshaped {
                label: id,
                before: self.betti[0][old],
                after: self.betti[1][new],
            },
        }
    }

    fn compare_shapes(&mut self) {
        let both = self.both;
        let mut names = Names::default();
        for label in both.labels() {
            let numbers = both.numbers_of(label);
            let regions = both.regions_of(label);
            let mut tree = |which: usize| {
                tree::name(both.each[which], numbers[which], regions[which], &mut names)
            };
            let [old, new] = [0, 1].map(|which| self.betti[which][numbers[which]]);
            if old != new || tree(0) != tree(1) {
                let change = self.reshaping(label);
                let place = self.locator.of_label(change, numbers);
                self.found
                    .push((Subject::Shape(label), LabelDifference { change, place }));
            }
        }
    }

    /// Walks through the contacts of both images side by side, two labels at a time.
    fn count_contacts(&mut self) {
        let contacts = [0, 1].map(|which| self.contacts(which));
        let mut left = contacts.each_ref().map(Vec::as_slice);
        let first_sides = |contacts: &[Contact]| contacts.first().map(|contact| contact.sides);
        while let Some(sides) = left.into_iter().filter_map(first_sides).min() {
            let own = left.each_mut().map(|left| {
                let count = left.iter().take_while(|contact| contact.sides == sides);
                let (own, rest) = left.split_at(count.count());
                *left = rest;
                own
            });
            if let Some(difference) = self.difference_in(sides, own) {
                self.found.push((Subject::Contact(sides), difference));
            }
        }
    }

    /// Those of the image `which`, by their sides and then in reading order.
    fn contacts(&self, which: usize) -> Vec<Contact> {
        let contact = |(regions, touch)| Contact {
            sides: self.both.sides_of(which, regions),
            touch,
        };
        let touches = self.both.each[which].touches();
        let mut contacts: Vec<_> = touches.map(contact).collect();
        contacts.sort_unstable_by_key(|contact| {
            let [x, y, z] = contact.touch.at;
            (contact.sides, [z, y, x])
        });
        contacts
    }

    /// Given all the `contacts` that two `sides` have in each image.
    fn difference_in(
        &self,
        sides: [SideId; 2],
        contacts: [&[Contact]; 2],
    ) -> Option<LabelDifference> {
        let touches = |which: usize| contacts[which].iter().map(|contact| contact.touch);
        let faces = |which: usize| touches(which).filter(|touch| touch.shares_face);
        let [old, new] = [0, 1].map(|which| faces(which).count());
        if old == new && contacts[1].len() <= contacts[0].len() {
            return None;
        }
        let sides = sides.map(|side| self.both.named(side));
        // A change in faces says more than one in corners.
        if old != new {
            return Some(LabelDifference {
                change: if new > old {
                    LabelChange::NewContact(sides)
                } else {
                    LabelChange::LostContact(sides)
                },
                place: (self.locator).of_contact(|which| faces(which).map(|touch| touch.at)),
            });
        }
        Some(LabelDifference {
            change: LabelChange::NewCornerContact(sides),
            place: (self.locator).of_contact(|which| touches(which).map(|touch| touch.at)),
        })
    }
}

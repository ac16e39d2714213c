//! The most objects that can be whole.
//!
//! A whole object has a cell that stands for it, and a cell stands for one region. So no more can be
//! whole than can be matched with cells, whatever the budget and the ids.

use super::choices::{Choices, Offer, Picks};
use super::groups::Groups;
use super::matching::Matching;
use super::objects::Objects;
use crate::base::stop::Stop;

/// Any `picks` will do to start from.
pub fn most_whole(choices: &Choices, objects: &Objects, picks: &Picks, stop: &Stop) -> usize {
    let is_safe = |object: usize| !objects.pure.of(object).is_empty();
    let offers = Groups::new(objects.is_object.len(), |add| {
        for object in objects.all().filter(|object| !is_safe(object.index())) {
            for &offer in objects.offers.of(object.index()) {
                add(object.index(), offer);
            }
        }
    });
    let is_held = |offer: Offer| picks.held(offer.mixed) == offer;
    let mut matching = Matching::new(&offers, choices.mixed.len(), |_| 0, is_held);
    let mut most = matching.seats.iter().flatten().count();
    for (_, object) in Vec::from_iter(matching.waiting()) {
        // One that there is no time to try may fit.
        if stop.is_due() || matching.search(object).is_some() {
            matching.augment();
            most += 1;
        }
    }
    most + objects
        .all()
        .filter(|object| is_safe(object.index()))
        .count()
}

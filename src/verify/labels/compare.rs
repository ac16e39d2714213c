//! Comparing any two label images, with no word on which region became which.
//!
//! Shapes are compared label by label. Contacts are counted for each two labels and, if all that
//! agrees, `refinement` looks for any that has moved between regions of one label.

use std::collections::{BTreeMap, BTreeSet};

use super::difference::{LabelChange, LabelComparison, LabelDifference, LabelTopology};
use super::locate::Locator;
use super::refinement::moved_contacts;
use super::survey::{OUTSIDE, Survey};
use super::tree::Names;
use crate::base::error::Error;
use crate::base::place::Side;
use crate::image::labels::image::LabelImage;
use crate::options::choices::{Border, Connectivity};

/// Compares the shapes and the contacts of two label images, or of two volumes, of any sizes.
///
/// ```
/// use toposhrink::{Border, Connectivity, LabelImage, Side, check_labels};
///
/// let apart = LabelImage::flat(3, 1, &[1, 0, 2])?;
/// let together = LabelImage::flat(2, 1, &[1, 2])?;
/// let found = check_labels(&apart, &together, Border::Background, Connectivity::Eight)?;
/// assert_eq!(found.changed_pairs(), [[Side::Label(1), Side::Label(2)]]);
/// # Ok::<(), toposhrink::Error>(())
/// ```
///
/// # Errors
/// [`Error::InvalidMask`] if only one is a volume.
pub fn check_labels(
    original: &LabelImage,
    small: &LabelImage,
    border: Border,
    connectivity: Connectivity,
) -> Result<LabelComparison, Error> {
    if original.is_volume() != small.is_volume() {
        return Err(Error::InvalidMask(
            "a volume cannot be compared with a flat image".to_owned(),
        ));
    }
    let [before, after] = [original, small].map(|image| Survey::of(image, border, connectivity));
    Ok(compare(&before, &after))
}

impl LabelTopology {
    /// Counts what `image` has.
    #[must_use]
    pub fn of(image: &LabelImage, border: Border, connectivity: Connectivity) -> Self {
        count(&Survey::of(image, border, connectivity))
    }
}

pub fn count(survey: &Survey<'_>) -> LabelTopology {
    let betti = survey.betti();
    let total = |index: usize| betti.iter().map(|numbers| numbers[index]).sum();
    let between_labels = survey
        .touches
        .iter()
        .filter(|(pair, touch)| touch.shares_face && pair[0] > 0 && pair[1] != OUTSIDE);
    LabelTopology {
        labels: survey.image.labels().len() as u64,
        components: total(0),
        tunnels: total(1),
        holes: total(2),
        contacts: between_labels.count() as u64,
    }
}

pub fn compare(before: &Survey<'_>, after: &Survey<'_>) -> LabelComparison {
    let locator = Locator::new(before, after);
    let mut differences = compare_shapes(before, after, &locator);
    differences.extend(compare_contacts(before, after, &locator));
    if differences.is_empty() {
        for (sides, [old, new]) in moved_contacts([before, after]) {
            differences.push(LabelDifference {
                change: LabelChange::MovedContact(sides),
                place: locator.of_contact(&old, &new),
            });
        }
    }
    LabelComparison {
        before: count(before),
        after: count(after),
        differences,
    }
}

/// The name of the tree and the Betti numbers of each label, by its id.
fn shapes(survey: &Survey<'_>, names: &mut Names) -> BTreeMap<i128, (Vec<u32>, [u64; 3])> {
    let betti = survey.betti();
    let regions = survey.regions_by_label();
    let shape = |(label, &id)| (id, (names.of(survey, label, &regions[label]), betti[label]));
    (1..).zip(survey.image.labels()).map(shape).collect()
}

fn compare_shapes(
    before: &Survey<'_>,
    after: &Survey<'_>,
    locator: &Locator<'_>,
) -> Vec<LabelDifference> {
    let mut names = Names::default();
    let old = shapes(before, &mut names);
    let new = shapes(after, &mut names);
    let mut differences = Vec::new();
    for &id in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
        let change = match (old.get(&id), new.get(&id)) {
            (old, new) if old == new => continue,
            (Some(&(_, before)), Some(&(_, after))) => LabelChange::Reshaped {
                label: id,
                before,
                after,
            },
            (Some(_), None) => LabelChange::Vanished(id),
            (None, _) => LabelChange::Appeared(id),
        };
        differences.push(LabelDifference {
            change,
            place: locator.of_label(change, id),
        });
    }
    differences
}

/// The pairs of regions that touch, by what they are regions of, in order.
fn contacts(survey: &Survey<'_>, by_face_only: bool) -> BTreeMap<[Side; 2], Vec<[u32; 2]>> {
    let mut contacts = BTreeMap::<_, Vec<_>>::new();
    for (&pair, _) in survey
        .touches
        .iter()
        .filter(|(_, touch)| touch.shares_face || !by_face_only)
    {
        let mut sides = pair.map(|region| survey.side_of(region));
        sides.sort_unstable();
        contacts.entry(sides).or_default().push(pair);
    }
    for pairs in contacts.values_mut() {
        pairs.sort_unstable();
    }
    contacts
}

fn compare_contacts(
    before: &Survey<'_>,
    after: &Survey<'_>,
    locator: &Locator<'_>,
) -> Vec<LabelDifference> {
    let mut differences = BTreeMap::new();
    // A change in faces says more than one in corners, so it comes second and replaces that.
    for by_face_only in [false, true] {
        let old = contacts(before, by_face_only);
        let new = contacts(after, by_face_only);
        for &sides in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
            let [old, new] =
                [&old, &new].map(|contacts| contacts.get(&sides).map_or(&[][..], Vec::as_slice));
            let change = match new.len().cmp(&old.len()) {
                std::cmp::Ordering::Greater if by_face_only => LabelChange::NewContact(sides),
                std::cmp::Ordering::Greater => LabelChange::NewCornerContact(sides),
                std::cmp::Ordering::Less if by_face_only => LabelChange::LostContact(sides),
                _ => continue,
            };
            differences.insert(
                sides,
                LabelDifference {
                    change,
                    place: locator.of_contact(old, new),
                },
            );
        }
    }
    differences.into_values().collect()
}

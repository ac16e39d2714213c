//! Comparing any two label images, with no word on which region became which.
//!
//! `tally` finds what differs label by label. What is left to find are the contacts and the holes
//! that have moved between regions of one label, and for that the regions must be paired: by
//! `overlap` where it tells, and else by `refinement` and `search`. A pairing that leaves no
//! difference is then checked as an engine's claim would be.

use toposhrink_encodings::RegionId;

use super::claim::check_origins;
use super::difference::{LabelComparison, LabelTopology};
use super::graph::Graphs;
use super::invariants::{Invariants, OUTSIDE};
use super::locate::Locator;
use super::pair::InvariantsPair;
use super::partners::Partners;
use super::refinement::refine;
use super::regions::BACKGROUND;
use super::search::{Outcome, search};
use super::tally::Findings;
use crate::base::error::Error;
use crate::base::tuning::verify::MOST_PAIRINGS;
use crate::image::grid::Grid;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::options::choices::{Border, Connectivity};

/// Compares the shapes and the contacts of two label images, or of two volumes, of any sizes.
///
/// Where a label has several regions, the overlap of the images says which became which. Those of
/// which it says nothing may be paired in any way that keeps the guarantee.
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
    let grid = LabelGrid::between(original, small);
    check_labels_on(original, small, grid.as_ref(), border, connectivity)
}

/// The same, where the `grid` of `small` is known. There is none if it is the larger on some side.
///
/// # Errors
/// As for [`check_labels`].
pub fn check_labels_on(
    original: &LabelImage,
    small: &LabelImage,
    grid: Option<&LabelGrid>,
    border: Border,
    connectivity: Connectivity,
) -> Result<LabelComparison, Error> {
    if original.is_volume() != small.is_volume() {
        return Err(Error::InvalidMask(
            "a volume cannot be compared with a flat image".to_owned(),
        ));
    }
    let grid = grid.map(|grid| &grid.inner);
    let grid = grid.filter(|grid| grid.fits(original.sides(), small.sides()));
    let [before, after] =
        [original, small].map(|image| Invariants::of(image, border, connectivity));
    let (comparison, _) = compare(&before, &after, grid);
    Ok(comparison)
}

impl LabelTopology {
    /// Counts what `image` has.
    #[must_use]
    pub fn of(image: &LabelImage, border: Border, connectivity: Connectivity) -> Self {
        count(&Invariants::of(image, border, connectivity))
    }
}

pub fn count(invariants: &Invariants<'_>) -> LabelTopology {
    let betti = invariants.betti();
    let total = |index: usize| betti.iter().map(|numbers| numbers[index]).sum();
    let between_labels = invariants
        .touches()
        .filter(|(pair, touch)| touch.shares_face && pair[0] != BACKGROUND && pair[1] != OUTSIDE);
    LabelTopology {
        labels: invariants.image.labels().len() as u64,
        components: total(0),
        tunnels: total(1),
        holes: total(2),
        contacts: between_labels.count() as u64,
    }
}

/// What differs and, if it is proven that nothing does, the region of `before` that each of `after`
/// stands for.
pub fn compare(
    before: &Invariants<'_>,
    after: &Invariants<'_>,
    grid: Option<&Grid>,
) -> (LabelComparison, Option<Vec<RegionId>>) {
    let both = InvariantsPair::new(before, after);
    let locator = Locator::new(&both);
    let mut findings = Findings::by_label(&both, &locator);
    let mut origins = pair_regions(&both, &Partners::of(&both, grid), &mut findings);
    let differences = findings.into_differences();
    if differences.is_empty() {
        origins.take_if(|origins| check_origins(before, after, origins).is_err());
    }
    let is_certain = origins.is_some();
    let origins = origins.filter(|_| differences.is_empty());
    let comparison = LabelComparison {
        before: count(before),
        after: count(after),
        differences,
        is_certain,
    };
    (comparison, origins)
}

/// Pairs the regions so that all holds that is not among the `findings`, to which it adds what
/// stands in the way. Nothing if the effort runs out.
fn pair_regions(
    both: &InvariantsPair<'_>,
    partners: &Partners,
    findings: &mut Findings<'_>,
) -> Option<Vec<RegionId>> {
    for _ in 0..MOST_PAIRINGS {
        let mut graphs = Graphs::of(both, partners, |subject| findings.has(subject));
        let mut unmatched = refine(&mut graphs);
        if unmatched.is_empty() {
            unmatched = match search(&graphs, partners) {
                Outcome::Paired(origins) => {
                    return Some(origins.into_iter().map(RegionId).collect());
                }
                Outcome::Impossible(unmatched) => unmatched,
                Outcome::Unknown => return None,
            };
        }
        findings.add(unmatched);
    }
    None
}

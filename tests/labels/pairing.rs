//! Which region became which, when no engine says so: by overlap, and else against brute force.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use toposhrink::{
    Border, Connectivity, LabelChange, LabelComparison, LabelOptions, LabelTopology, Side, Status,
    check_labels, downsample_labels,
};

use crate::oracle::Dense;
use crate::random::Case;

/// Rows of digits, apart by blanks, in which each digit is a square of `scale` pixels a side.
fn drawn(text: &str, scale: usize) -> Dense {
    let rows: Vec<_> = text.split_whitespace().map(str::as_bytes).collect();
    let sides = [rows[0].len() * scale, rows.len() * scale, 1];
    Dense::draw(sides, false, |[x, y, _]| {
        rows[y / scale][x / scale].saturating_sub(b'0').into()
    })
}

fn check(before: &Dense, after: &Dense) -> LabelComparison {
    let [before, after] = [before, after].map(Dense::image);
    check_labels(&before, &after, Border::Background, Connectivity::Eight).unwrap()
}

/// The changes, which must be the same whichever image is the larger.
fn changes(before: &str, after: &str) -> Vec<LabelChange> {
    let [first, rest @ ..] = [[1, 1], [4, 1], [1, 3]].map(|[old, new]| {
        let found = check(&drawn(before, old), &drawn(after, new));
        assert!(found.is_certain);
        Vec::from_iter(found.differences.iter().map(|found| found.change))
    });
    assert_eq!(rest, [first.clone(), first.clone()]);
    first
}

const ONE_AND_TWO: [Side; 2] = [Side::Label(1), Side::Label(2)];

#[test]
fn overlap_finds_what_has_moved_between_regions_that_are_alike() {
    assert_eq!(
        changes("1122.11", "11.2211"),
        [LabelChange::MovedContact(ONE_AND_TWO)]
    );
    assert_eq!(
        changes("11....11 ..222...", "11....11 ...222.."),
        [LabelChange::NewCornerContact(ONE_AND_TWO)]
    );
    let hole = LabelChange::Reshaped {
        label: 1,
        before: [2, 0, 1],
        after: [2, 0, 1],
    };
    assert_eq!(
        changes("111.111 1.1.111 111.111", "111.111 111.1.1 111.111"),
        [hole]
    );
    assert_eq!(changes("1122.11.", "112..111"), []);
}

#[test]
fn overlap_finds_a_tunnel_that_has_moved() {
    let with_tunnel_at = |tunnel: usize| {
        Dense::draw([7, 3, 1], true, |[x, y, _]| {
            (x != 3 && [x, y] != [tunnel, 1]).into()
        })
    };
    let found = check(&with_tunnel_at(1), &with_tunnel_at(5));
    assert_eq!(found.changed_labels(), [1]);
}

#[test]
fn a_moved_contact_is_listed_beside_other_differences() {
    assert_eq!(
        changes("1122.11.3", "11.2211..")[..],
        [
            LabelChange::Vanished(3),
            LabelChange::LostContact([Side::Background, Side::Label(3)]),
            LabelChange::MovedContact(ONE_AND_TWO),
        ]
    );
    // Label 1 itself loses a speck.
    let found = changes("1122.11.1 1122.11..", "11.2211.. 11.2211..");
    assert!(found.contains(&LabelChange::MovedContact(ONE_AND_TWO)));
}

/// A row of `rings` of three labels, in each of which they follow each other twice, and of `pairs`
/// of rings in which they do so once. Every region has the same neighbours either way.
fn necklaces(rings: usize, pairs: usize, is_low: bool) -> Dense {
    let long = ["1122331..", "3.....1..", "3322221.."];
    let short = ["112..112.", "1.2..1.2.", "333..333."];
    let rows = [0, 1, 2].map(|y| long[y].repeat(rings) + &short[y].repeat(pairs));
    let mut halves = [rows.join(" "), rows.join(" ").replace(['1', '2', '3'], ".")];
    halves.rotate_left(is_low.into());
    drawn(&halves.join(" "), 1)
}

#[test]
fn where_overlap_is_silent_a_search_decides_or_says_that_it_could_not() {
    let verdict = |[a, b]: [[usize; 2]; 2]| {
        let found = check(&necklaces(a[0], a[1], false), &necklaces(b[0], b[1], true));
        (found.is_same(), found.is_certain)
    };
    assert_eq!(verdict([[12, 3], [12, 3]]), (true, true));
    assert_eq!(verdict([[1, 0], [0, 1]]), (false, true));
    assert_eq!(verdict([[12, 3], [13, 2]]), (true, false));
}

/// All that the guarantee says of an image, with its regions by number.
#[derive(PartialEq)]
struct Structure {
    /// The label of each region. The background and the outside follow those.
    labels: Vec<i128>,
    faces: BTreeSet<[usize; 2]>,
    corners: BTreeSet<[usize; 2]>,
    /// Each part of a label's complement, as whether it is open and the regions round it.
    parts: Vec<(bool, BTreeSet<usize>)>,
}

impl Structure {
    fn of(image: &Dense, border: Border, corners: bool) -> Self {
        let (mut labels, mut parts) = (Vec::new(), Vec::new());
        let mut regions = BTreeMap::new();
        for id in image.labels() {
            let all = image.pixels((border == Border::Background).into());
            let (own, rest): (BTreeSet<_>, BTreeSet<_>) =
                all.iter().partition(|&&pixel| image.get(pixel) == Some(id));
            for region in image.components(own.clone(), corners) {
                regions.extend(region.into_iter().map(|pixel| (pixel, labels.len())));
                labels.push(id);
            }
            for part in image.components(rest, !corners) {
                let beside = || part.iter().flat_map(|&at| image.neighbours(at, false));
                let round = beside().filter(|pixel| own.contains(pixel));
                let is_open = beside().any(|pixel| !all.contains(&pixel));
                parts.push((is_open, round.map(|pixel| regions[&pixel]).collect()));
            }
        }
        let region = |pixel| {
            let is_outside = image.get(pixel).is_none() && border == Border::Keep;
            let unlabelled = labels.len() + usize::from(is_outside);
            regions.get(&pixel).copied().unwrap_or(unlabelled)
        };
        let touching = |any_point| {
            let pixels = image.pixels(0).into_iter();
            let pairs = pixels.flat_map(|a| image.neighbours(a, any_point).map(move |b| [a, b]));
            let both_ways = pairs.flat_map(|[a, b]| [[a, b], [b, a]]);
            BTreeSet::from_iter(both_ways.map(|pair| pair.map(region)))
        };
        let (mut faces, mut corners) = (touching(false), touching(true));
        faces.retain(|[a, b]| a != b);
        corners.retain(|&[a, b]| a != b && a.max(b) < labels.len());
        parts.sort();
        Self {
            labels,
            faces,
            corners,
            parts,
        }
    }

    /// Whether some way to go on with `origins`, which are of the first regions of `after`, keeps
    /// the guarantee.
    fn is_kept_by(&self, after: &Self, origins: &[usize]) -> bool {
        if let Some(label) = after.labels.get(origins.len()) {
            let is_free = |old: &usize| self.labels[*old] == *label && !origins.contains(old);
            let mut free = (0..self.labels.len()).filter(is_free);
            return free.any(|old| self.is_kept_by(after, &[origins, &[old]].concat()));
        }
        let origin = |region: usize| origins.get(region).copied().unwrap_or(region);
        let pairs = |pairs: &BTreeSet<[usize; 2]>| -> BTreeSet<_> {
            pairs.iter().map(|pair| pair.map(origin)).collect()
        };
        let part = |(is_open, round): &(bool, BTreeSet<usize>)| {
            (*is_open, round.iter().copied().map(origin).collect())
        };
        let mut parts: Vec<_> = after.parts.iter().map(part).collect();
        parts.sort();
        pairs(&after.faces) == self.faces
            && pairs(&after.corners).is_subset(&self.corners)
            && parts == self.parts
    }
}

#[test]
fn where_overlap_is_silent_the_verdict_is_that_of_brute_force() {
    let mut verdicts = [0; 2];
    for (border, connectivity) in Border::ALL.iter().zip(Connectivity::ALL) {
        // A tiny picture, at the top of one image and at the bottom of another.
        let mut rng = Rng::with_seed(1);
        let mut alike = BTreeMap::<_, Vec<_>>::new();
        for _ in 0..1500 {
            let picture = Dense::draw([5, 3, 1], false, |_| [0, 0, 1, 1, 2][rng.usize(..5)]);
            let [high, low] = [1, 4].map(|top| {
                Dense::draw([5, 8, 1], false, |[x, y, _]| match y.checked_sub(top) {
                    Some(y @ 0..3) => picture.at([x, y, 0]),
                    _ => 0,
                })
            });
            let structure = Structure::of(&high, *border, *connectivity == Connectivity::Eight);
            let counts = LabelTopology::of(&high.image(), *border, *connectivity);
            let key = (structure.labels.clone(), counts.contacts, counts.holes);
            let images = [high, low].map(|image| image.image());
            alike.entry(key).or_default().push((images, structure));
        }
        for group in alike.values() {
            for (([before, _], old), ([_, after], new)) in group
                .iter()
                .flat_map(|old| group.iter().take(12).map(move |new| (old, new)))
            {
                let found = check_labels(before, after, *border, *connectivity).unwrap();
                let is_kept = old.is_kept_by(new, &[]);
                assert_eq!(found.is_same(), is_kept, "{before:?} {after:?}");
                assert!(found.is_certain);
                verdicts[usize::from(is_kept)] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 2000), "{verdicts:?}");
}

#[test]
fn what_the_engine_has_kept_is_found_kept_without_its_claim() {
    let mut kept = 0;
    for seed in 0..90 {
        let case = Case::new(seed);
        let input = case.input.image();
        let small = downsample_labels(&input, &case.options().allow_loss(true)).unwrap();
        let found = check_labels(&input, &small.image, case.border, case.connectivity).unwrap();
        assert_eq!(found.is_same(), small.status != Status::Lossy, "{seed}");
        assert_eq!(small.regions.is_some(), found.is_same(), "{seed}");
        assert!(found.is_certain, "{seed}");
        kept += usize::from(found.is_same());
    }
    assert!(kept > 60, "{kept}");
}

#[test]
fn a_forced_result_is_lossy_if_a_contact_has_moved() {
    // With no time to move anything, results come from forcing alone.
    let options = LabelOptions::factors(2, 1, 1)
        .allow_loss(true)
        .time_limit(std::time::Duration::ZERO);
    let mut rng = Rng::with_seed(2);
    let mut lossy = 0;
    for _ in 0..600 {
        let input = Dense::draw([8, 3, 1], false, |_| [0, 0, 1, 1, 2][rng.usize(..5)]);
        let small = downsample_labels(&input.image(), &options).unwrap();
        let [old, new] = [&input, &Dense::of(&small.image)]
            .map(|image| Structure::of(image, Border::Background, true));
        let is_kept = old.labels == new.labels && old.is_kept_by(&new, &[]);
        assert!(is_kept || small.status == Status::Lossy, "{input:?}");
        lossy += usize::from(!is_kept);
    }
    assert!((100..590).contains(&lossy), "{lossy}");
}

#[test]
fn a_speck_that_has_strayed_or_vanished_hides_no_moved_contact() {
    let moved = LabelChange::MovedContact(ONE_AND_TWO);
    assert_eq!(changes("1122.11.1.1.", "11.2211.1..1"), [moved]);
    // Label 1 loses one speck, and its other goes over to the other region of label 2.
    assert!(changes("2221..222.1", "222..1222..").contains(&moved));
}

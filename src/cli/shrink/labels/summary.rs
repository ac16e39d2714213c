//! What a person is told about small label images and volumes.

use std::iter::repeat;

use crate::cli::label_words::{LabelWords, UNCERTAIN};
use crate::cli::wording::{COSTLY, count, first_of};
use crate::options::choices::Keep;
use crate::result::labels::ShrunkLabels;
use crate::result::shrunk::Status;
use crate::verify::labels::difference::{LabelComparison, LabelTopology};

/// The changes that a person is shown. JSON has them all.
const CHANGES_SHOWN: usize = 3;

/// The way out, where keeping everything fails or costs the picture.
pub const IN_PLACE: &str = "--keep objects moves nothing";
/// The share of a budget from which it is taken to be what has stopped the search.
const SPENT: f64 = 0.95;

/// For results in place.
pub fn kept(words: LabelWords<'_>, results: &[ShrunkLabels]) -> String {
    let sum = |field: fn(&ShrunkLabels) -> u64| results.iter().map(field).sum();
    let ids = [
        sum(|small| small.comparison.after.labels),
        sum(|small| small.comparison.before.labels),
    ];
    let objects = || results.iter().filter_map(|small| small.objects.as_ref());
    let counts = [
        objects().map(|own| own.whole).sum(),
        objects().map(|own| own.count).sum(),
    ];
    words.kept(ids, objects().next().map(|_| counts))
}

pub fn warning(results: &[ShrunkLabels]) -> Option<String> {
    let over = results.iter().filter(|small| small.is_over_budget());
    let worst = over.max_by(|a, b| cost(a).total_cmp(&cost(b)))?;
    Some(format!(
        "keeping everything left an IoU of {:.3} of a possible {:.3}; {IN_PLACE}, and stays within {} of that",
        worst.budgeted().0,
        worst.budgeted().1,
        worst.budget
    ))
}

fn cost(small: &ShrunkLabels) -> f64 {
    let (iou, bound) = small.budgeted();
    bound - iou
}

pub fn topology(words: LabelWords<'_>, results: &[ShrunkLabels], status: Status) -> String {
    let comparisons = || results.iter().map(|small| &small.comparison);
    let sum = |field: fn(LabelTopology) -> u64| comparisons().map(|found| field(found.after)).sum();
    let mut labels = Vec::from_iter(results.iter().flat_map(|small| small.image.labels()));
    labels.sort_unstable();
    labels.dedup();
    let counts = words.topology(LabelTopology {
        labels: labels.len() as u64,
        components: sum(|counts| counts.components),
        tunnels: sum(|counts| counts.tunnels),
        holes: sum(|counts| counts.holes),
        contacts: sum(|counts| counts.contacts),
    });
    // "Kept" is a promise, which a baseline does not make even when it happens to be right.
    let verdict = match status {
        Status::Optimal | Status::Feasible => " kept",
        _ if !comparisons().all(LabelComparison::is_same) => ", topology CHANGED",
        _ if comparisons().all(|found| found.is_certain) => ", topology unchanged",
        _ => ", no change found",
    };
    counts + verdict
}

pub fn notes(
    words: LabelWords<'_>,
    results: &[ShrunkLabels],
    gap_note: Option<String>,
) -> Vec<String> {
    let mut notes = Vec::new();
    let removed: usize = results.iter().map(|small| small.removed.len()).sum();
    if removed > 0 {
        let regions = count(removed, "region");
        notes.push(format!("--min-area joined {regions} to their neighbours"));
        let is_beyond = |small: &ShrunkLabels| small.bound - small.overlap.iou() > small.budget;
        if results[0].keep != Keep::All && results.iter().any(is_beyond) {
            notes.push("the budget does not cover what that cost".to_owned());
        }
    }
    if results.iter().any(|small| small.is_cut_short) {
        notes.push("the time ran out, so a longer --time-limit may keep more".to_owned());
    }
    if results[0].keep != Keep::All {
        notes.extend(losses_in_place(words, results));
        return notes;
    }
    let is_in_place = results.iter().any(|small| small.objects.is_some());
    if is_in_place {
        notes.push(
            "keeping more cost ids or went beyond the budget, so it is shrunk as by --keep objects"
                .to_owned(),
        );
    }
    notes.extend(changes_note(words, results));
    if results.iter().any(|small| !small.comparison.is_certain) {
        notes.push(UNCERTAIN.to_owned());
    }
    notes.extend(gap_note);
    let cost = results.iter().map(cost).fold(0.0, f64::max);
    if cost >= COSTLY && removed == 0 && !is_in_place && results[0].status != Status::Unguaranteed {
        notes.push(format!(
            "keeping the topology cost {cost:.2} of IoU; --min-area drops specks first"
        ));
    }
    notes
}

fn losses_in_place(words: LabelWords<'_>, results: &[ShrunkLabels]) -> Vec<String> {
    let numbered = || results.iter().enumerate();
    let within = |image: usize, loss: String| match results {
        [_] => loss,
        _ => format!("{loss} in image {image}"),
    };
    let lost = || numbered().flat_map(|(image, small)| repeat(image).zip(&small.lost_labels));
    // The objects of an id that is lost go without saying.
    let broken = || {
        numbered().flat_map(|(image, small)| {
            let objects = small.objects.iter().flat_map(|own| &own.broken);
            repeat(image).zip(
                objects.filter(|object| small.lost_labels.binary_search(&object.label).is_err()),
            )
        })
    };
    let mut notes = Vec::new();
    let shown = lost().take(CHANGES_SHOWN);
    let shown = Vec::from_iter(shown.map(|(image, &id)| within(image, words.label(id))));
    if !shown.is_empty() {
        notes.push(format!("no cell for {}", first_of(&shown, lost().count())));
    }
    let shown = broken().take(CHANGES_SHOWN);
    let shown = Vec::from_iter(shown.map(|(image, object)| within(image, words.broken(object))));
    if !shown.is_empty() {
        notes.push(first_of(&shown, broken().count()));
    }
    let is_spent =
        |small: &ShrunkLabels| small.status == Status::Lossy && cost(small) >= SPENT * small.budget;
    if results.iter().any(is_spent) {
        notes.push("the budget is spent, so a larger --budget may keep more".to_owned());
    }
    notes
}

fn changes_note(words: LabelWords<'_>, results: &[ShrunkLabels]) -> Option<String> {
    let comparisons = || results.iter().map(|small| &small.comparison);
    let differences = || comparisons().flat_map(|found| &found.differences);
    let shown = differences().take(CHANGES_SHOWN);
    let shown = Vec::from_iter(shown.map(|difference| words.difference(difference)));
    let all = differences().count();
    let labels: usize = comparisons()
        .map(|found| found.changed_labels().len())
        .sum();
    let counts = format!(
        "{} and {}",
        count(labels, "label"),
        count(all - labels, "pair")
    );
    (all > 0).then(|| format!("{counts} changed: {}", first_of(&shown, all)))
}

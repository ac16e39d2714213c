//! What a person is told about small label images and volumes.

use crate::cli::label_words::{LabelWords, UNCERTAIN};
use crate::cli::wording::{COSTLY, count, first_of};
use crate::result::labels::ShrunkLabels;
use crate::result::shrunk::Status;
use crate::verify::labels::difference::{LabelComparison, LabelTopology};

/// The changes that a person is shown. JSON has them all.
const CHANGES_SHOWN: usize = 3;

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
    }
    notes.extend(changes_note(words, results));
    if results.iter().any(|small| !small.comparison.is_certain) {
        notes.push(UNCERTAIN.to_owned());
    }
    notes.extend(gap_note);
    let costs = results
        .iter()
        .map(|small| small.bound - small.overlap.iou());
    let cost = costs.fold(0.0, f64::max);
    if cost >= COSTLY && removed == 0 && results[0].status != Status::Unguaranteed {
        notes.push(format!(
            "keeping the topology cost {cost:.2} of IoU; --min-area drops specks first"
        ));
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

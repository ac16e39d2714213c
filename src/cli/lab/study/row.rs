//! The trials of one configuration, and their line of the table.

use super::trial::Trial;
use crate::base::statistics::Statistics;

/// The columns that count the trials by the name of their ending.
const COUNTS: [&str; 5] = ["optimal", "feasible", "infeasible", "unknown", "refused"];
const MEANS: [&str; 7] = [
    "value",
    "variables",
    "clauses",
    "conflicts",
    "cores",
    "seconds",
    "gap",
];

/// The cell for a mean that does not exist.
const BLANK: &str = "-";

const RATIO_DECIMALS: usize = 6;
const SCORE_DECIMALS: usize = 1;
const SECONDS_DECIMALS: usize = 4;

pub fn header(labels: &[&str]) -> Vec<String> {
    let names = labels.iter().copied().chain(COUNTS).chain(MEANS);
    names.map(str::to_owned).collect()
}

pub struct Row {
    pub labels: Vec<String>,
    pub trials: Vec<Trial>,
}

impl Row {
    pub fn cells(&self) -> Vec<String> {
        let mut cells = self.labels.clone();
        for name in COUNTS {
            let endings = self.trials.iter().map(|trial| trial.ending.name());
            let count = endings.filter(|&ending| ending == name).count();
            cells.push(count.to_string());
        }
        cells.extend(self.means());
        cells
    }

    /// Why a trial was refused, if one was.
    pub fn note(&self) -> Option<String> {
        let why = self.trials.iter().find_map(Trial::refusal)?;
        Some(format!("{}: {why}", self.labels.join(" ")))
    }

    /// The time is a mean over the trials that were not refused, and the others over those with a
    /// result.
    fn means(&self) -> [String; MEANS.len()] {
        let results: Vec<_> = self.trials.iter().filter_map(Trial::solved).collect();
        let values = results.iter().map(|solved| solved.value);
        let gaps = results.iter().map(|solved| solved.bound - solved.value);
        let seconds = self
            .trials
            .iter()
            .filter(|trial| trial.refusal().is_none())
            .map(|trial| trial.time.as_secs_f64());

        // An IoU is at most 1, while the other objectives are sums over pixels.
        let decimals = if values.clone().all(|value| value.abs() <= 1.0) {
            RATIO_DECIMALS
        } else {
            SCORE_DECIMALS
        };
        let mean_work = |count: fn(&Statistics) -> u64| {
            mean(results.iter().map(|solved| count(&solved.work) as f64), 0)
        };
        let conflicts = if self.trials.iter().all(|trial| trial.counts_conflicts) {
            mean_work(|work| work.conflicts)
        } else {
            BLANK.to_owned()
        };

        [
            mean(values, decimals),
            mean_work(|work| work.variables),
            mean_work(|work| work.clauses),
            conflicts,
            mean_work(|work| work.cores),
            mean(seconds, SECONDS_DECIMALS),
            mean(gaps, decimals),
        ]
    }
}

fn mean(values: impl Iterator<Item = f64>, decimals: usize) -> String {
    let mut sum = 0.0;
    let mut count = 0_usize;
    for value in values {
        sum += value;
        count += 1;
    }
    if count == 0 {
        return BLANK.to_owned();
    }
    format!("{:.decimals$}", sum / count as f64)
}

//! The runs of one variant, and their line of the table.

use std::time::Duration;

use crate::base::error::Error;
use crate::base::statistics::Statistics;
use crate::options::variant::Solver;
use crate::result::shrunk::{Shrunk, Status};

enum Ending {
    Answer {
        optimal: bool,
        value: f64,
        bound: f64,
        work: Statistics,
    },
    Infeasible,
    Unknown,
    Refused(String),
}

/// One variant on one task.
pub struct Run {
    ending: Ending,
    time: Duration,
    counts_conflicts: bool,
}

impl Run {
    pub fn new(result: Result<Shrunk, Error>, time: Duration, solver: Solver) -> Self {
        let ending = match result {
            Ok(Shrunk {
                status,
                value,
                bound,
                statistics,
                ..
            }) => Ending::Answer {
                optimal: status == Status::Optimal,
                value,
                bound,
                work: statistics,
            },
            Err(Error::Infeasible(_)) => Ending::Infeasible,
            Err(Error::Unknown(_)) => Ending::Unknown,
            Err(error) => Ending::Refused(error.to_string()),
        };
        Self {
            ending,
            time,
            counts_conflicts: solver != Solver::Varisat,
        }
    }

    /// Whether one of the two runs found what the other ruled out.
    pub fn contradicts(&self, other: &Self) -> bool {
        let beats = |a: &Ending, b: &Ending| match (a, b) {
            (Ending::Answer { value, .. }, Ending::Answer { bound, .. }) => {
                *value > bound + bound.abs() * 1e-12
            }
            (Ending::Answer { .. }, Ending::Infeasible) => true,
            _ => false,
        };
        beats(&self.ending, &other.ending) || beats(&other.ending, &self.ending)
    }
}

pub struct Row {
    pub labels: Vec<String>,
    pub runs: Vec<Run>,
}

pub fn header(labels: &[&str]) -> Vec<String> {
    let counts = ["optimal", "feasible", "infeasible", "unknown", "refused"];
    let means = [
        "value",
        "variables",
        "clauses",
        "conflicts",
        "cores",
        "seconds",
        "gap",
    ];
    labels
        .iter()
        .chain(&counts)
        .chain(&means)
        .map(|&name| name.to_owned())
        .collect()
}

fn mean(values: impl Iterator<Item = f64>, decimals: usize) -> String {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    if count == 0.0 {
        "-".to_owned()
    } else {
        format!("{:.decimals$}", sum / count)
    }
}

impl Row {
    /// The time is a mean over the runs that were not refused, and the others over those with an
    /// answer.
    pub fn cells(&self) -> Vec<String> {
        let mut counts = [0_usize; 5];
        let mut answers = Vec::new();
        for run in &self.runs {
            let column = match run.ending {
                Ending::Answer {
                    optimal,
                    value,
                    bound,
                    work,
                } => {
                    answers.push((value, bound - value, work));
                    usize::from(!optimal)
                }
                Ending::Infeasible => 2,
                Ending::Unknown => 3,
                Ending::Refused(_) => 4,
            };
            counts[column] += 1;
        }
        let work = |count: fn(&Statistics) -> u64| {
            mean(answers.iter().map(|answer| count(&answer.2) as f64), 0)
        };
        let tried = self
            .runs
            .iter()
            .filter(|run| !matches!(run.ending, Ending::Refused(_)));
        let decimals = if answers.iter().all(|answer| answer.0.abs() <= 1.0) {
            6
        } else {
            1
        };
        let means = [
            mean(answers.iter().map(|answer| answer.0), decimals),
            work(|work| work.variables),
            work(|work| work.clauses),
            if self.runs.iter().all(|run| run.counts_conflicts) {
                work(|work| work.conflicts)
            } else {
                "-".to_owned()
            },
            work(|work| work.cores),
            mean(tried.map(|run| run.time.as_secs_f64()), 4),
            mean(answers.iter().map(|answer| answer.1), decimals),
        ];
        self.labels
            .iter()
            .cloned()
            .chain(counts.map(|count| count.to_string()))
            .chain(means)
            .collect()
    }

    /// Why a run was refused, if one was.
    pub fn note(&self) -> Option<String> {
        self.runs.iter().find_map(|run| match &run.ending {
            Ending::Refused(why) => Some(format!("{}: {why}", self.labels.join(" "))),
            _ => None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_contradicts_a_lower_bound_and_a_refutation() {
        let run = |ending| Run {
            ending,
            time: Duration::ZERO,
            counts_conflicts: true,
        };
        let answer = |value, bound| {
            run(Ending::Answer {
                optimal: false,
                value,
                bound,
                work: Statistics::default(),
            })
        };
        assert!(
            answer(5.0, 5.0).contradicts(&answer(6.0, 9.0))
                && answer(6.0, 9.0).contradicts(&answer(5.0, 5.0))
        );
        assert!(run(Ending::Infeasible).contradicts(&answer(1.0, 2.0)));
        assert!(
            !answer(5.0, 6.0).contradicts(&answer(6.0, 6.0))
                && !run(Ending::Unknown).contradicts(&answer(1.0, 2.0))
        );
    }
}

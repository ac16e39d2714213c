//! The optima that the paper's integer program proved, on masks that are not part of the
//! repository.

use std::path::Path;
use std::time::Duration;

use toposhrink::formats::{self, ReadOptions};
use toposhrink::lab::Encoding;
use toposhrink::{Border, Error, Mask, Objective, Options, Reach, Status, downsample};

use crate::oracle::shared::shared;
use crate::variants;

/// The best value of an objective, if the table has it.
#[derive(Clone, Copy)]
struct Optimum {
    objective: Objective,
    value: Option<f64>,
}

/// A line of the table of optima.
struct Row {
    name: String,
    factor: usize,
    mask: Mask,
    options: Options,
    /// The paper's score and the best IoU, unless the row is infeasible.
    optima: Option<[Optimum; 2]>,
}

impl Row {
    fn parse(line: &str, folder: &Path) -> Self {
        let fields: Vec<&str> = line.split('\t').collect();
        let [name, factor, reach, status, paper, iou] = fields[..] else {
            panic!("{line}")
        };
        let factor = factor.parse().unwrap();
        let reach = reach.parse().unwrap();
        let mut source = formats::read(folder.join(name), &ReadOptions::new()).unwrap();

        let optimum = |objective, text| Optimum {
            objective,
            value: fraction(text),
        };
        let optima = [
            optimum(Objective::Paper, paper),
            optimum(Objective::Iou, iou),
        ];
        Self {
            name: line.to_owned(),
            factor,
            mask: source.slices.remove(0),
            options: Options::factor(factor)
                .reach(Reach::Fixed(reach, reach))
                .exact(true),
            optima: (status == "optimal").then_some(optima),
        }
    }
}

fn fraction(text: &str) -> Option<f64> {
    let (p, q) = text.split_once('/').unwrap_or((text, "1"));
    Some(p.parse::<f64>().ok()? / q.parse::<f64>().ok()?)
}

/// The rows whose masks lie in the folder `set`.
fn rows(set: &str) -> Option<Vec<Row>> {
    let folder = shared("masks")?;
    let table = std::fs::read_to_string(folder.join("optima.tsv")).unwrap();
    let lines = table.lines().filter(|line| line.starts_with(set));
    Some(lines.map(|line| Row::parse(line, &folder)).collect())
}

fn assert_proves(row: &Row, options: Options, optimum: Optimum, variant: &str) {
    let small = downsample(&row.mask, &options.objective(optimum.objective)).unwrap();
    assert_eq!(
        (small.status, Some(small.value)),
        (Status::Optimal, optimum.value),
        "{variant} on {}",
        row.name
    );
}

#[test]
fn every_variant_settles_every_feasible_case_and_answers_no_infeasible_one() {
    let Some(rows) = rows("cases/") else { return };
    assert!(rows.len() >= 17);

    for row in &rows {
        for (variant, options) in variants::all(&row.options, Border::Background) {
            let Some(optima) = row.optima else {
                let got = downsample(&row.mask, &options.time_limit(Duration::from_millis(200)));
                assert!(
                    matches!(got, Err(Error::Infeasible(_) | Error::Unknown(_))),
                    "{variant} on {}",
                    row.name
                );
                continue;
            };
            for optimum in optima {
                assert_proves(row, options.clone(), optimum, &variant);
            }
        }
    }
}

#[test]
fn the_papers_model_proves_the_papers_masks() {
    let Some(mut rows) = rows("cncb/") else {
        return;
    };
    rows.retain(|row| row.factor >= 8);
    assert_eq!(rows.len(), 16);

    for row in &rows {
        let [paper, _] = row.optima.unwrap();
        let options = row.options.clone().encoding(Encoding::CornerOrder);
        assert_proves(row, options, paper, "corner-order");
    }
}

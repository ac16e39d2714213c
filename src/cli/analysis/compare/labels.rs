//! `toposhrink compare` on label images and volumes: the engine beside mode pooling and nearest.

use std::path::Path;

use indicatif::ProgressBar;

use super::args::CompareArgs;
use crate::base::error::Error;
use crate::cli::failure::{Exit, Failure};
use crate::cli::flags::idle;
use crate::cli::flags::scale::ScaleRequest;
use crate::cli::table::{self, TableStyle};
use crate::cli::{input, print};
use crate::options::labels::LabelMethod;
use crate::pipeline::labels::downsample_labels;
use crate::result::labels::ShrunkLabels;

/// The columns of means: the name of each in CSV and for a person, and the decimals that a person
/// sees.
const MEANS: [(&str, &str, usize); 6] = [
    ("iou", "IoU", 4),
    ("mean_iou", "mean IoU", 4),
    ("same_tree", "same topology", 3),
    ("changed_labels", "labels changed", 2),
    ("changed_pairs", "pairs changed", 2),
    ("milliseconds", "ms", 2),
];

/// What each method scored on one image at one scale, if it answered.
type Scores = Vec<Option<[f64; MEANS.len()]>>;

fn score(small: &ShrunkLabels) -> [f64; MEANS.len()] {
    let found = &small.comparison;
    [
        small.overlap.iou(),
        small.overlap.mean_iou,
        found.is_same().into(),
        found.changed_labels().len() as f64,
        found.changed_pairs().len() as f64,
        small.elapsed.as_secs_f64() * 1e3,
    ]
}

pub fn run(args: &CompareArgs, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    let named: Result<Vec<LabelMethod>, _> = args.methods.iter().map(|name| name.parse()).collect();
    let mut methods = named?;
    if methods.is_empty() {
        methods = vec![LabelMethod::Nearest, LabelMethod::Mode, LabelMethod::Deform];
    }
    idle::warn_for_labels(given, &methods);
    let scales = args.scale.requests();
    let mut tasks = vec![Vec::new(); scales.len()];

    let inputs = input::collect(&args.inputs)?;
    let progress = ProgressBar::new(inputs.len() as u64);
    let mut exit = Exit::Success;
    for input in progress.wrap_iter(inputs.iter()) {
        if let Err(failure) = score_file(args, &input.path, &methods, &scales, &mut tasks) {
            exit = progress.suspend(|| print::failure(&failure));
        }
    }
    progress.finish_and_clear();
    if tasks.iter().all(Vec::is_empty) {
        return Err(Failure::error("there is no image to compare on"));
    }

    let is_csv = args.format == TableStyle::Csv;
    let headings = MEANS.map(|(key, title, _)| if is_csv { key } else { title });
    let mut rows = vec![
        ["scale", "method", "failed", "averaged"]
            .into_iter()
            .chain(headings)
            .map(str::to_owned)
            .collect(),
    ];
    for (scale, tasks) in scales.iter().zip(&tasks) {
        for (index, method) in methods.iter().enumerate() {
            rows.push(
                [
                    vec![scale.to_string(), method.to_string()],
                    cells(tasks, index, is_csv),
                ]
                .concat(),
            );
        }
    }
    print::bytes(&table::render(&rows, 2, args.format)?)?;
    Ok(exit)
}

fn score_file(
    args: &CompareArgs,
    path: &Path,
    methods: &[LabelMethod],
    scales: &[ScaleRequest],
    tasks: &mut [Vec<Scores>],
) -> Result<(), Failure> {
    let source = args.labels.read(&args.read, path)?;
    for image in &source.images {
        for (scale, tasks) in scales.iter().zip(&mut *tasks) {
            let scale = scale.resolve(image.sides(), source.spacing());
            let options = args
                .solve
                .for_labels(scale.map_err(|failure| failure.about(path))?);
            let attempt = |&method| match downsample_labels(image, &options.clone().method(method))
            {
                Ok(small) => Ok(Some(score(&small))),
                Err(Error::Infeasible(_) | Error::Stuck(_) | Error::Unknown(_)) => Ok(None),
                Err(error) => Err(Failure::from(error).about(path)),
            };
            tasks.push(methods.iter().map(attempt).collect::<Result<_, _>>()?);
        }
    }
    Ok(())
}

/// The counts and the means of one `method`, over the tasks that every method answered.
fn cells(tasks: &[Scores], method: usize, is_csv: bool) -> Vec<String> {
    let common = tasks.iter().filter(|task| task.iter().all(Option::is_some));
    let scores: Vec<_> = common.filter_map(|task| task[method]).collect();
    let failed = tasks.iter().filter(|task| task[method].is_none()).count();
    let mut cells = vec![failed.to_string(), scores.len().to_string()];
    for (column, (_, _, decimals)) in MEANS.into_iter().enumerate() {
        let mean = scores.iter().map(|score| score[column]).sum::<f64>() / scores.len() as f64;
        cells.push(match (scores.is_empty(), is_csv) {
            (true, true) => String::new(),
            (true, false) => "-".to_owned(),
            (false, true) => mean.to_string(),
            (false, false) => format!("{mean:.decimals$}"),
        });
    }
    cells
}

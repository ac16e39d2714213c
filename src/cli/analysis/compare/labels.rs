//! The table for label images and volumes: the engine beside mode pooling and nearest.

use std::path::Path;

use super::args::CompareArgs;
use super::scoreboard::{Column, Scoreboard, Scores, tabulate};
use crate::cli::failure::{Exit, Failure};
use crate::cli::flags::idle;
use crate::options::labels::LabelMethod;
use crate::pipeline::labels::downsample_labels;
use crate::result::labels::ShrunkLabels;

const COLUMNS: [Column; 6] = [
    ("iou", "IoU", 4),
    ("mean_iou", "mean IoU", 4),
    ("same_tree", "same topology", 3),
    ("changed_labels", "labels changed", 2),
    ("changed_pairs", "pairs changed", 2),
    ("milliseconds", "ms", 2),
];

fn score(small: ShrunkLabels) -> Scores {
    let found = &small.comparison;
    let scores = [
        small.overlap.iou(),
        small.overlap.mean_iou,
        found.is_same().into(),
        found.changed_labels().len() as f64,
        found.changed_pairs().len() as f64,
        small.elapsed.as_secs_f64() * 1e3,
    ];
    scores.map(Some).into()
}

pub fn run(args: &CompareArgs, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    let named = args.methods.iter().map(|name| name.parse());
    let mut methods: Vec<LabelMethod> = named.collect::<Result<_, _>>()?;
    if methods.is_empty() {
        methods = vec![LabelMethod::Nearest, LabelMethod::Mode, LabelMethod::Deform];
    }
    idle::warn_for_labels(given, &methods);
    let names = Vec::from_iter(methods.iter().map(|method| method.name()));
    let requests = args.scale.requests();

    let score_file = |path: &Path, boards: &mut [Scoreboard<'_>]| {
        let source = args.labels.read(&args.read, path)?;
        for image in &source.images {
            for (request, board) in requests.iter().zip(&mut *boards) {
                let scale = request.resolve(image.sides(), source.spacing());
                let options = args
                    .solve
                    .for_labels(scale.map_err(|failure| failure.about(path))?);
                board.add(path, |row| {
                    downsample_labels(image, &options.clone().method(methods[row])).map(score)
                })?;
            }
        }
        Ok(())
    };
    tabulate(args, "image", (&requests, &names, &COLUMNS), score_file)
}

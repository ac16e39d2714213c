//! The table for label images and volumes: nearest and mode pooling beside the three promises.

use std::path::Path;

use super::args::CompareArgs;
use super::scoreboard::{Column, Scoreboard, Scores, tabulate};
use crate::base::error::Error;
use crate::base::fraction::ratio;
use crate::cli::failure::{Exit, Failure};
use crate::cli::flags::idle;
use crate::image::labels::image::LabelImage;
use crate::options::choices::Keep;
use crate::options::labels::{LabelMethod, LabelOptions};
use crate::pipeline::labels::downsample_labels;
use crate::pipeline::small_regions::without_small_regions;
use crate::verify::in_place::measure::check_in_place;
use crate::verify::labels::compare::check_labels_on;

/// Each row's name, and how it shrinks.
const ROWS: [(&str, LabelMethod, Keep); 5] = [
    ("nearest", LabelMethod::Nearest, Keep::All),
    ("mode", LabelMethod::Mode, Keep::All),
    ("ids", LabelMethod::Deform, Keep::Ids),
    ("objects", LabelMethod::Deform, Keep::Objects),
    ("deform", LabelMethod::Deform, Keep::All),
];

const COLUMNS: [Column; 9] = [
    ("iou", "IoU", 4),
    ("mean_iou", "mean IoU", 4),
    ("same_tree", "same topology", 3),
    ("changed_labels", "labels changed", 2),
    ("changed_pairs", "pairs changed", 2),
    ("milliseconds", "ms", 2),
    ("ids_kept", "ids kept", 4),
    ("objects_whole", "objects whole", 4),
    ("cells_moved", "cells moved", 1),
];

/// Every row is measured by both kinds of promise, whichever it makes.
fn score(image: &LabelImage, options: &LabelOptions) -> Result<Scores, Error> {
    let small = downsample_labels(image, options)?;
    let shared = &options.shared;
    let image = &*without_small_regions(image, shared).0;
    let found = match shared.keep {
        Keep::All => small.comparison,
        _ => check_labels_on(
            image,
            &small.image,
            Some(&small.grid),
            shared.border,
            shared.connectivity,
        )?,
    };
    let kept = check_in_place(
        image,
        &small.image,
        &small.grid,
        Keep::Objects,
        shared.connectivity,
    )?;
    let scores = [
        small.overlap.iou(),
        small.overlap.mean_iou,
        found.is_same().into(),
        found.changed_labels().len() as f64,
        found.changed_pairs().len() as f64,
        small.elapsed.as_secs_f64() * 1e3,
        ratio(kept.labels - kept.lost_labels.len() as u64, kept.labels),
        kept.objects
            .map_or(1.0, |objects| ratio(objects.whole, objects.count)),
        kept.moved as f64,
    ];
    Ok(scores.map(Some).into())
}

pub fn run(args: &CompareArgs, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    let named = args.methods.iter().map(|name| {
        let row = ROWS.into_iter().find(|row| row.0 == name);
        row.ok_or_else(|| {
            Failure::usage(format_args!("the method {name} is for flat binary masks"))
        })
    });
    let mut rows: Vec<_> = named.collect::<Result<_, _>>()?;
    if rows.is_empty() {
        rows = ROWS.into();
    }
    idle::warn_for_labels(
        given,
        &Vec::from_iter(rows.iter().map(|&(_, method, keep)| (method, keep))),
    );
    let names = Vec::from_iter(rows.iter().map(|&(name, ..)| name));
    let requests = args.scale.requests();

    let score_file = |path: &Path, boards: &mut [Scoreboard<'_>]| {
        let source = args.labels.read(&args.read, path)?;
        for image in &source.images {
            for (request, board) in requests.iter().zip(&mut *boards) {
                let scale = request.resolve(image.sides(), source.spacing());
                let scale = scale.map_err(|failure| failure.about(path))?;
                let options = args.labels.options(&args.solve, scale, &source);
                board.add(path, |row| {
                    let (_, method, keep) = rows[row];
                    score(image, &options.clone().method(method).keep(keep))
                })?;
            }
        }
        Ok(())
    };
    tabulate(args, "image", (&requests, &names, &COLUMNS), score_file)
}

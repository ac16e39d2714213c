//! `toposhrink study`: every variant on every mask, exactly and at a fixed reach.
//!
//! Runs go one after another, so that no time depends on what else is running. Variants that prove
//! different things about one task are an error.

mod row;

use std::path::PathBuf;
use std::time::Instant;

use indicatif::ProgressBar;

use self::row::{Row, Run};
use crate::base::error::Error;
use crate::cli::analysis::table::{self, Style};
use crate::cli::failure::{Exit, Failure};
use crate::cli::input::{self, Input, ReadArgs};
use crate::cli::print;
use crate::cli::scale::ScaleArgs;
use crate::cli::solve::{SolveArgs, one_of};
use crate::lab::Amo;
use crate::options::choices::Reach;
use crate::options::settings::Options;
use crate::options::variant::{Encoding, Search, Solver};

/// Flags of the main command that a study fixes, or takes lists for.
const HIDDEN: [&str; 8] = [
    "encoding",
    "search",
    "solver",
    "amo",
    "without",
    "exact",
    "allow_loss",
    "max_reach",
];

#[derive(Debug, clap::Args)]
#[command(mut_args(|arg| if HIDDEN.contains(&arg.get_id().as_str()) { arg.hide(true) } else { arg }))]
pub struct StudyArgs {
    /// Masks, or folders of them
    #[arg(required = true, value_name = "MASKS")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    scale: ScaleArgs,
    /// The encodings [default: all]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = one_of(Encoding::ALL, Encoding::name))]
    encodings: Vec<Encoding>,
    /// The searches [default: all]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = one_of(Search::ALL, Search::name))]
    searches: Vec<Search>,
    /// The solvers [default: all that are built in]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = one_of(Solver::ALL, Solver::name))]
    solvers: Vec<Solver>,
    /// The at-most-one encodings [default: auto]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = super::amo_parser())]
    amos: Vec<Amo>,
    /// A row for each mask, instead of means over all of them
    #[arg(long)]
    each: bool,
    /// How to print the table
    #[arg(long, value_enum, default_value_t)]
    format: Style,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    solve: SolveArgs,
}

type Parts = (Encoding, Search, Solver, Amo);

impl StudyArgs {
    fn variants(&self) -> Vec<Parts> {
        fn chosen<T: Copy>(list: &[T], one: Option<T>, usual: &[T]) -> Vec<T> {
            if list.is_empty() && one.is_none() {
                usual.to_vec()
            } else {
                list.iter().copied().chain(one).collect()
            }
        }
        let lab = &self.solve.lab;
        let built_in = if cfg!(feature = "cadical") {
            Solver::ALL
        } else {
            &[Solver::Varisat]
        };
        let mut variants = Vec::new();
        for encoding in chosen(&self.encodings, lab.encoding, Encoding::ALL) {
            for search in chosen(&self.searches, lab.search, Search::ALL) {
                for solver in chosen(&self.solvers, lab.solver, built_in) {
                    let amos = chosen(&self.amos, lab.amo, &[Amo::default()]);
                    variants.extend(amos.into_iter().map(|amo| (encoding, search, solver, amo)));
                }
            }
        }
        variants
    }

    fn validate(&self) -> Result<(), Failure> {
        let solve = &self.solve;
        if solve.reach == Some(Reach::Auto) || solve.max_reach.is_some() {
            return Err(Failure::usage(
                "a study works at a fixed reach, so that all variants solve one problem",
            ));
        }
        if solve.allow_loss || !solve.lab.without.is_empty() {
            return Err(Failure::usage(
                "a study compares exact results, so it takes no --allow-loss or --without",
            ));
        }
        for &solver in self.solvers.iter() {
            Options::factor(1).solver(solver).validate()?;
        }
        solve.validate()
    }
}

pub fn run(args: &StudyArgs) -> Result<Exit, Failure> {
    args.validate()?;
    let inputs = input::collect(&args.inputs)?;
    let variants = args.variants();
    let mut rows = Vec::new();
    let mut exit = Exit::Success;
    let progress = ProgressBar::new(inputs.len() as u64);
    for input in progress.wrap_iter(inputs.iter()) {
        if let Err(failure) = enter(args, input, &variants, &mut rows) {
            exit = progress.suspend(|| failure.report());
        }
    }
    progress.finish_and_clear();
    if rows.is_empty() {
        return Err(Failure::error("there is no mask to study"));
    }
    let labels =
        &["mask", "scale", "encoding", "search", "solver", "amo"][usize::from(!args.each)..];
    let lines: Vec<_> = [row::header(labels)]
        .into_iter()
        .chain(rows.iter().map(Row::cells))
        .collect();
    print::bytes(&table::render(&lines, labels.len(), args.format)?)?;
    for note in rows.iter().filter_map(Row::note) {
        print::err(format_args!("note: {note}"));
    }
    Ok(exit)
}

/// Runs every variant at every scale on each slice of one file.
fn enter(
    args: &StudyArgs,
    input: &Input,
    variants: &[Parts],
    rows: &mut Vec<Row>,
) -> Result<(), Failure> {
    let source = args.read.read(&input.path)?;
    let path = &input.path;
    for (mask, scale) in source
        .slices
        .iter()
        .flat_map(|mask| args.scale.scales().into_iter().map(move |s| (mask, s)))
    {
        let shared = args
            .solve
            .options(scale, &source)
            .reach(args.solve.reach.unwrap_or(Reach::Paper))
            .exact(true);
        let mut runs: Vec<(Vec<String>, Run)> = Vec::new();
        for &(encoding, search, solver, amo) in variants {
            let options = shared
                .clone()
                .encoding(encoding)
                .search(search)
                .solver(solver)
                .amo(amo);
            let started = Instant::now();
            let result = args.solve.lab.solve(mask, &options);
            if let Err(error @ (Error::Internal(_) | Error::SizeAboveInput { .. })) = result {
                return Err(Failure::from(error).about(path));
            }
            let run = Run::new(result, started.elapsed(), solver);
            let names =
                [encoding.name(), search.name(), solver.name(), amo.name()].map(str::to_owned);
            if let Some((other, _)) = runs.iter().find(|(_, other)| run.contradicts(other)) {
                let clash = format!(
                    "at {scale}, {} contradicts {}",
                    names.join(" "),
                    other.join(" ")
                );
                return Err(Failure::from(Error::Internal(clash)).about(path));
            }
            runs.push((names.into(), run));
        }
        for (names, run) in runs {
            let task = args
                .each
                .then(|| path.display().to_string())
                .into_iter()
                .chain([scale.to_string()]);
            let labels: Vec<String> = task.chain(names).collect();
            match rows.iter_mut().rev().find(|row| row.labels == labels) {
                Some(row) => row.runs.push(run),
                None => rows.push(Row {
                    labels,
                    runs: vec![run],
                }),
            }
        }
    }
    Ok(())
}

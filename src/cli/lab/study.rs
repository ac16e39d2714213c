//! `toposhrink study`: every configuration on every mask, exactly and at a fixed reach.
//!
//! Trials go one after another, so that no time depends on what else is running. Configurations
//! that prove different things about one task are an error.

pub(super) mod args;
mod configuration;
mod row;
mod trial;

use std::path::Path;
use std::time::Instant;

use indicatif::ProgressBar;

use self::args::StudyArgs;
use self::configuration::Configuration;
use self::row::Row;
use self::trial::Trial;
use crate::base::error::Error;
use crate::cli::failure::{Exit, Failure};
use crate::cli::{input, print, proof, table};
use crate::formats::source::Source;
use crate::image::mask::Mask;
use crate::options::choices::Reach;
use crate::options::scale::Scale;

pub fn run(args: &StudyArgs, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    args.validate()?;
    args.warn_of_idle_flags(given);
    let inputs = input::collect(&args.inputs)?;
    let mut study = Study {
        args,
        configurations: args.configurations(),
        rows: Vec::new(),
    };

    let progress = ProgressBar::new(inputs.len() as u64);
    let mut exit = Exit::Success;
    for input in progress.wrap_iter(inputs.iter()) {
        if let Err(failure) = study.add_file(&input.path) {
            exit = progress.suspend(|| print::failure(&failure));
        }
    }
    progress.finish_and_clear();

    if study.rows.is_empty() {
        return Err(Failure::error("there is no mask to study"));
    }
    study.print_table()?;
    Ok(exit)
}

struct Study<'a> {
    args: &'a StudyArgs,
    configurations: Vec<Configuration>,
    rows: Vec<Row>,
}

impl Study<'_> {
    /// Runs every configuration at every scale on each slice of one file.
    fn add_file(&mut self, path: &Path) -> Result<(), Failure> {
        let source = self.args.read.read(path)?;
        for mask in &source.slices {
            for scale in self.args.scale.scales()? {
                let trials = self
                    .run_task(&source, mask, scale)
                    .map_err(|error| Failure::from(error).about(path))?;
                self.record(path, scale, trials);
            }
        }
        Ok(())
    }

    /// A trial of each configuration, in order, on one mask at one scale.
    fn run_task(&self, source: &Source, mask: &Mask, scale: Scale) -> Result<Vec<Trial>, Error> {
        let solve = &self.args.solve;
        let reach = solve.reach.unwrap_or(Reach::Paper);
        let shared = solve
            .options_for_a_fixed_reach(scale, source)
            .reach(reach)
            .exact(true);

        let mut trials = Vec::new();
        for &configuration in &self.configurations {
            let options = configuration.apply(shared.clone());
            let started = Instant::now();
            let result = proof::solve(mask, &options, solve.lab.proof.as_deref());
            // These say nothing about the configuration, so they are not counted against it.
            if let Err(error @ (Error::Internal(_) | Error::SizeAboveInput { .. })) = result {
                return Err(error);
            }
            let trial = Trial::new(result, started.elapsed(), configuration.solver);

            // All configurations solve one problem, so a contradiction is a bug in one of them.
            if let Some(index) = trials.iter().position(|other| trial.contradicts(other)) {
                let other = self.configurations[index];
                let clash = format!("at {scale}, {configuration} contradicts {other}");
                return Err(Error::Internal(clash));
            }
            trials.push(trial);
        }
        Ok(trials)
    }

    /// Adds each trial of one task to its row.
    fn record(&mut self, path: &Path, scale: Scale, trials: Vec<Trial>) {
        for (configuration, trial) in self.configurations.iter().zip(trials) {
            let mut labels = Vec::new();
            if self.args.each {
                labels.push(path.display().to_string());
            }
            labels.push(scale.to_string());
            labels.extend(configuration.names().into_iter().map(str::to_owned));

            // Under `--each`, the rows of this file are the last.
            match self.rows.iter_mut().rfind(|row| row.labels == labels) {
                Some(row) => row.trials.push(trial),
                None => self.rows.push(Row {
                    labels,
                    trials: vec![trial],
                }),
            }
        }
    }

    fn print_table(&self) -> Result<(), Failure> {
        let mut labels = Vec::new();
        if self.args.each {
            labels.push("mask");
        }
        labels.push("scale");
        labels.extend(self.configurations[0].headings());

        let mut lines = vec![row::header(&labels)];
        lines.extend(self.rows.iter().map(Row::cells));
        print::bytes(&table::render(&lines, labels.len(), self.args.format)?)?;

        for note in self.rows.iter().filter_map(Row::note) {
            print::err(format_args!("note: {note}"));
        }
        Ok(())
    }
}

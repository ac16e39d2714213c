//! The main command: plan every output, shrink the inputs side by side, and report them in order.

mod advice;
pub(super) mod args;
mod batch;
mod context;
mod destination;
mod job;
mod json;
mod labels;
mod lines;
mod outcome;
mod plan;
mod reporter;
mod summary;

use std::time::Instant;

use self::args::ShrinkArgs;
use self::context::Batch;
use self::job::OutputName;
use self::plan::BatchPlan;
use self::reporter::Reporter;
use super::failure::{Exit, Failure};
use super::flags::given::warn_of;
use super::flags::idle;
use super::interrupt::Interrupt;
use super::print;
use crate::base::parallel;

pub fn run(mut args: ShrinkArgs, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    args.labels.resolve(&args.scale.requests(), given)?;
    let args = &args;
    args.check_method()?;
    args.solve.validate()?;
    let started = Instant::now();
    let plan = match BatchPlan::new(args) {
        Ok(plan) => plan,
        Err(failure) => {
            // A program that reads the JSON hears of every failure but a wrong command line.
            if args.json && failure.exit != Exit::Usage {
                print::out(json::refusal(
                    args.lone_input(),
                    &failure,
                    started.elapsed(),
                ))?;
            }
            return Err(failure);
        }
    };
    warn_of_idle_flags(args, &plan, given)?;

    // Threads go to the inputs first, and any that are left over to the work within each.
    let threads = args.solve.threads();
    let workers = threads.min(plan.jobs.len());
    let interrupt = Interrupt::default();
    let reporter = Reporter::new(args, &plan);
    let batch = Batch {
        args,
        plan: &plan,
        reporter: &reporter,
        interrupt: &interrupt,
        threads: threads / workers,
    };

    let mut jobs: Vec<_> = plan.jobs.iter().enumerate().collect();
    parallel::share(&mut jobs, workers, |&mut (position, job)| {
        reporter.finish(position, batch::run(batch, job));
    });
    reporter.close()
}

fn warn_of_idle_flags(
    args: &ShrinkArgs,
    plan: &BatchPlan,
    given: &clap::ArgMatches,
) -> Result<(), Failure> {
    if args.labels.apply() {
        idle::warn_for_labels(given, &[args.label_method()?]);
    } else {
        let objectives = [args.solve.objective];
        idle::warn_for_masks(given, &args.solve, &[args.mask_method()?], &objectives);
    }
    if matches!(plan.jobs[0].output, OutputName::Stream(_)) {
        warn_of(given, &["skip_existing"], "a stream is always written");
    }
    Ok(())
}

//! The main command: plan every output, shrink the inputs side by side, and report them in order.

pub(super) mod args;
mod batch;
mod destination;
mod job;
mod kind;
mod labels;
mod lines;
mod masks;
mod plan;
mod report;
mod reporter;
mod run;

use std::time::Instant;

use self::args::ShrinkArgs;
use self::batch::Batch;
use self::job::OutputName;
use self::labels::Labels;
use self::masks::Masks;
use self::plan::BatchPlan;
use self::report::Failed;
use self::reporter::Reporter;
use super::failure::{Exit, Failure};
use super::flags::given::warn_of;
use super::flags::idle;
use super::interrupt::Interrupt;
use super::{json, print};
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
                let failed = Failed::new(args.lone_input(), failure.clone(), started.elapsed());
                print::stream(|out| json::write_line(&failed.json(), out))?;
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

    let run = if args.labels.apply() {
        run::run::<Labels<'_>>
    } else {
        run::run::<Masks<'_>>
    };
    let mut jobs: Vec<_> = plan.jobs.iter().enumerate().collect();
    parallel::share(&mut jobs, workers, |&mut (position, job)| {
        reporter.finish(position, run(batch, job));
    });
    reporter.close()
}

fn warn_of_idle_flags(
    args: &ShrinkArgs,
    plan: &BatchPlan,
    given: &clap::ArgMatches,
) -> Result<(), Failure> {
    if args.labels.apply() {
        idle::warn_for_labels(given, &[(args.label_method()?, args.labels.keep)]);
    } else {
        let objectives = [args.solve.objective];
        idle::warn_for_masks(given, &args.solve, &[args.mask_method()?], &objectives);
    }
    if matches!(plan.jobs[0].output, OutputName::Stream(_)) {
        warn_of(given, &["skip_existing"], "a stream is always written");
    }
    Ok(())
}

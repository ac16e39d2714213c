//! A search that is cut short returns only valid results and true bounds.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use fastrand::Rng;
use toposhrink::{Cancel, Error, Options, Reach, Shortfall, Status, downsample};

use crate::case::{Case, seeds, tolerance};
use crate::oracle::draw::noise;
use crate::oracle::expected::{unless_infeasible, unless_short_of};

/// `options`, cancelled at the `nth` report of progress.
fn cancelled_at(options: &Options, nth: usize) -> Options {
    let cancel = Cancel::new();
    let flag = cancel.clone();
    let counter = AtomicUsize::new(0);
    let count = move |_| {
        if counter.fetch_add(1, Ordering::Relaxed) == nth {
            flag.cancel();
        }
    };
    options.clone().cancel(cancel).on_progress(count)
}

/// `options`, with each report of progress counted in `reports`.
fn counted(options: &Options, reports: &Arc<AtomicUsize>) -> Options {
    let reports = Arc::clone(reports);
    options.clone().on_progress(move |_| {
        reports.fetch_add(1, Ordering::Relaxed);
    })
}

#[test]
fn stopping_at_every_round_keeps_results_valid_and_bounds_true() {
    let mut unproven = 0;
    for seed in seeds(60) {
        let case = Case::new(&mut Rng::with_seed(seed), 16, 12, 5);
        let input = &case.task.input;
        let options = case.exactly_at((2, 2));
        let reports = Arc::default();
        let best = unless_infeasible(downsample(input, &counted(&options, &reports)))
            .map(|shrunk| shrunk.value);

        for nth in 0..reports.load(Ordering::Relaxed).min(12) {
            let context = format!("seed {seed} at {nth}");
            match downsample(input, &cancelled_at(&options, nth)) {
                Ok(shrunk) => {
                    let shape = |mask| case.topology(mask).shape();
                    assert_eq!(shape(&shrunk.mask), shape(input));

                    let best = best.unwrap();
                    let is_unproven = shrunk.status == Status::Feasible;
                    assert!(shrunk.value <= best, "{context}");
                    assert!(best <= shrunk.bound + 1e-9, "{context}");
                    assert!(is_unproven || shrunk.value == best, "{context}");
                    unproven += usize::from(is_unproven);
                }
                Err(Error::Infeasible(_)) => assert_eq!(best, None, "{context}"),
                Err(error) => assert_eq!(error, Error::Unknown(Shortfall::Cancelled), "{context}"),
            }
        }
    }
    assert!(unproven > 30, "{unproven}");
}

#[test]
fn stopping_while_widening_keeps_bounds_true_for_the_final_candidates() {
    let mut unproven = 0;
    for seed in seeds(800) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::tiny(rng);
        let options = cancelled_at(&case.options, rng.usize(..5));
        let result = downsample(&case.task.input, &options);
        let Some(shrunk) = unless_short_of(Shortfall::Cancelled, result) else {
            continue;
        };

        let task = case.ended_as(&shrunk);
        let own = task.value_of(&shrunk.mask).unwrap();
        let best = task.optimum().unwrap();
        let slack = tolerance(best);
        assert!(
            shrunk.value <= own + slack && best <= shrunk.bound + slack,
            "seed {seed}: {shrunk:?}, {best}"
        );
        unproven += usize::from(shrunk.status == Status::Feasible);
    }
    assert!(unproven > 30, "{unproven}");
}

#[test]
fn no_time_and_no_repair_is_unknown_and_not_infeasible() {
    let mask = noise(&mut Rng::with_seed(1), 90, 90, 0.4);
    let options = Options::factor(2)
        .reach(Reach::Paper)
        .time_limit(Duration::ZERO);
    assert_eq!(
        downsample(&mask, &options).unwrap_err(),
        Error::Unknown(Shortfall::TimeLimit)
    );
}

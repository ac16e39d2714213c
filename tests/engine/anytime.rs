//! A search that is cut short returns only valid results and true bounds.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use fastrand::Rng;
use toposhrink::{Cancel, Error, Options, Reach, Shortfall, Status, downsample};

use crate::case::{Case, seeds};
use crate::oracle::draw::noise;

/// `options`, cancelled at the `nth` report of progress, and the count of reports.
fn cancelled_at(options: &Options, nth: usize) -> (Options, Arc<AtomicUsize>) {
    let cancel = Cancel::new();
    let reports = Arc::new(AtomicUsize::new(0));
    let flag = cancel.clone();
    let counter = reports.clone();
    let count = move |_| {
        if counter.fetch_add(1, Ordering::Relaxed) == nth {
            flag.cancel();
        }
    };
    (options.clone().cancel(cancel).on_progress(count), reports)
}

#[test]
fn stopping_at_every_round_keeps_results_valid_and_bounds_true() {
    let mut unproven = 0;
    for seed in seeds(60) {
        let case = Case::new(&mut Rng::with_seed(seed), 16, 12, 5);
        let (options, reports) = cancelled_at(
            &case.options.clone().reach(Reach::Fixed(2, 2)).exact(true),
            usize::MAX,
        );
        let best = downsample(&case.task.input, &options)
            .ok()
            .map(|shrunk| shrunk.value);
        for nth in 0..reports.load(Ordering::Relaxed).min(12) {
            match downsample(&case.task.input, &cancelled_at(&options, nth).0) {
                Ok(shrunk) => {
                    assert_eq!(
                        case.topology(&shrunk.mask).shape(),
                        case.topology(&case.task.input).shape()
                    );
                    assert!(
                        shrunk.value <= best.unwrap() && best.unwrap() <= shrunk.bound + 1e-9,
                        "seed {seed} at {nth}"
                    );
                    assert!(
                        shrunk.status == Status::Feasible || Some(shrunk.value) == best,
                        "seed {seed} at {nth}"
                    );
                    unproven += usize::from(shrunk.status == Status::Feasible);
                }
                Err(Error::Infeasible(_)) => assert_eq!(best, None, "seed {seed} at {nth}"),
                Err(error) => assert_eq!(
                    error,
                    Error::Unknown(Shortfall::Cancelled),
                    "seed {seed} at {nth}"
                ),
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
        let Ok(shrunk) = downsample(
            &case.task.input,
            &cancelled_at(&case.options, rng.usize(..5)).0,
        ) else {
            continue;
        };
        let task = case.ended_as(&shrunk);
        let own = task.value_of(&shrunk.mask).unwrap();
        let best = task.optimum().unwrap();
        let slack = crate::case::tolerance(best);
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

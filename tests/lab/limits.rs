//! What the variants refuse, and what they return when they are stopped.

use std::time::Duration;

use fastrand::Rng;
use toposhrink::lab::{Encoding, Family, Search, refute};
use toposhrink::{
    Border, Cancel, Error, Mask, Options, Progress, Reach, Shortfall, Status, downsample,
};

use crate::oracle::draw::scribble;
use crate::oracle::expected::unless_infeasible;
use crate::variants;

#[test]
fn options_that_do_not_go_together_are_refused_by_name() {
    let corners = Options::factor(2).encoding(Encoding::CornerBinary);
    for (options, cause) in [
        (
            corners.clone().border(Border::Keep),
            "cannot keep the border",
        ),
        (corners.clone().allow_loss(true), "cannot give up regions"),
        (corners.max_reach(3), "has a fixed reach"),
        (
            Options::factor(2).without(Family::Boundary),
            "needs a whole-image encoding",
        ),
    ] {
        assert!(
            matches!(options.validate(), Err(Error::InvalidOption(text)) if text.contains(cause)),
            "{cause}"
        );
    }
}

#[test]
fn a_formula_that_would_be_too_large_is_refused_with_its_size() {
    let comb = Mask::from_fn(512, 512, |x, y| x % 2 == 0 || y == 0).unwrap();
    let dots = Mask::from_fn(1024, 1024, |x, y| x % 16 == 0 && y % 16 == 0).unwrap();
    for (mask, options, things) in [
        (
            &comb,
            Options::factor(4).encoding(Encoding::CornerOrder),
            "million clauses",
        ),
        (
            &comb,
            Options::factor(4).encoding(Encoding::Tree),
            "million clauses",
        ),
        (
            &dots,
            Options::factor(2)
                .encoding(Encoding::Tree)
                .reach(Reach::Fixed(999, 999)),
            "million candidates",
        ),
        (
            &Mask::new(3000, 3000).unwrap(),
            Options::factor(1).encoding(Encoding::Tree),
            "9.0 million cells",
        ),
    ] {
        let got = downsample(mask, &options);
        assert!(
            matches!(&got, Err(Error::TooLarge(text)) if text.contains(things)),
            "{things}: {got:?}"
        );
    }
}

/// A problem of sixteen by sixteen cells that has a result, but not one that is free.
struct Costly {
    mask: Mask,
    options: Options,
    best: f64,
}

fn costly() -> Costly {
    let options = Options::factor(4).reach(Reach::Paper).exact(true);
    let attempt = |seed| {
        let mask = scribble(&mut Rng::with_seed(seed), 64, 64, 6);
        let shrunk = unless_infeasible(downsample(&mask, &options))?;
        let is_costly = shrunk.value < shrunk.unconstrained_iou - 0.01;
        is_costly.then(|| Costly {
            mask,
            options: options.clone(),
            best: shrunk.value,
        })
    };
    (0..).find_map(attempt).unwrap()
}

/// `options`, cancelled when the second trial ratio starts.
fn cancelled_between_ratios(options: Options) -> Options {
    let cancel = Cancel::new();
    options.cancel(cancel.clone()).on_progress(move |progress| {
        if matches!(progress, Progress::Searching { round: 1, .. }) {
            cancel.cancel();
        }
    })
}

#[test]
fn a_search_that_is_cancelled_between_ratios_keeps_its_result_and_a_true_bound() {
    let Costly {
        mask,
        options,
        best,
    } = costly();
    for encoding in variants::whole() {
        for &search in Search::ALL {
            let options = options.clone().encoding(encoding).search(search);
            let small = downsample(&mask, &cancelled_between_ratios(options)).unwrap();
            assert_eq!(small.status, Status::Feasible, "{encoding} {search}");
            assert!(small.value <= best && best <= small.bound);
            assert!(small.bound <= small.unconstrained_iou);
        }
    }
}

#[test]
fn wherever_time_runs_out_the_result_is_valid_and_the_bound_is_true() {
    let Costly {
        mask,
        options,
        best,
    } = costly();
    for (name, options) in variants::all(&options, Border::Background) {
        for micros in [0, 300, 1_000, 3_000, 10_000, 30_000, 100_000] {
            let limit = Duration::from_micros(micros);
            match downsample(&mask, &options.clone().time_limit(limit)) {
                Ok(small) => {
                    assert!(
                        small.same_tree && small.value <= best && best <= small.bound + 1e-12,
                        "{name}: {small:?}"
                    );
                    assert!(
                        small.status == Status::Feasible || small.value == best,
                        "{name}: {small:?}"
                    );
                }
                Err(error) => assert_eq!(error, Error::Unknown(Shortfall::TimeLimit), "{name}"),
            }
        }
    }
}

/// Thirty-seven dots in a grid with room for thirty-six: a pigeonhole problem, which no solver here
/// finishes.
#[test]
fn every_solver_is_stopped_inside_a_call() {
    let dots = Mask::from_fn(36, 36, |x, y| {
        x % 2 == 0 && y % 2 == 0 && y * 9 + x / 2 < 37
    })
    .unwrap();
    let options = Options::factor(3)
        .reach(Reach::Fixed(36, 36))
        .time_limit(Duration::from_secs(1));
    for solver in variants::solvers() {
        for encoding in [Encoding::Lazy, Encoding::Tree] {
            let got = refute(&dots, &options.clone().encoding(encoding).solver(solver));
            assert_eq!(
                got,
                Err(Error::Unknown(Shortfall::TimeLimit)),
                "{encoding} {solver}"
            );
        }
    }
}

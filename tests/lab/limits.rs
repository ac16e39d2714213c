//! What the variants refuse, and what they return when they are stopped.

use std::time::Duration;

use fastrand::Rng;
use toposhrink::lab::{Encoding, Family, Search, refute};
use toposhrink::{
    Border, Cancel, Error, Mask, Options, Progress, Reach, Shortfall, Status, downsample,
};

use crate::oracle::draw::scribble;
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

/// Sixteen by sixteen cells that have a result, but not one that is free.
fn tangle() -> (Mask, Options, f64) {
    let options = Options::factor(4).reach(Reach::Paper).exact(true);
    let costly = |seed| {
        let mask = scribble(&mut Rng::with_seed(seed), 64, 64, 6);
        let best = downsample(&mask, &options)
            .ok()
            .filter(|best| best.value < best.unconstrained_iou - 0.01)?;
        Some((mask, options.clone(), best.value))
    };
    (0..).find_map(costly).unwrap()
}

#[test]
fn a_search_that_is_cancelled_between_ratios_keeps_its_result_and_a_true_bound() {
    let (mask, options, best) = tangle();
    for (encoding, &search) in
        variants::whole().flat_map(|encoding| Search::ALL.iter().map(move |s| (encoding, s)))
    {
        let cancel = Cancel::new();
        let options = options
            .clone()
            .encoding(encoding)
            .search(search)
            .cancel(cancel.clone());
        let watched = options.on_progress(move |progress| {
            if matches!(progress, Progress::Searching { round: 1, .. }) {
                cancel.cancel();
            }
        });
        let small = downsample(&mask, &watched).unwrap();
        assert_eq!(small.status, Status::Feasible, "{encoding} {search}");
        assert!(
            small.value <= best && best <= small.bound && small.bound <= small.unconstrained_iou
        );
    }
}

#[test]
fn wherever_time_runs_out_the_result_is_valid_and_the_bound_is_true() {
    let (mask, options, best) = tangle();
    for (name, options) in variants::all(&options, Border::Background) {
        for micros in [0, 300, 1_000, 3_000, 10_000, 30_000, 100_000] {
            match downsample(
                &mask,
                &options.clone().time_limit(Duration::from_micros(micros)),
            ) {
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
    for (encoding, solver) in
        variants::solvers().flat_map(|solver| [(Encoding::Lazy, solver), (Encoding::Tree, solver)])
    {
        let got = refute(&dots, &options.clone().encoding(encoding).solver(solver));
        assert_eq!(
            got,
            Err(Error::Unknown(Shortfall::TimeLimit)),
            "{encoding} {solver}"
        );
    }
}

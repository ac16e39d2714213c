//! One body for every variant: they agree with brute force, and beyond its range with each other.

use fastrand::Rng;
use toposhrink::lab::{Amo, Encoding, refute};
use toposhrink::{Error, Mask, Options, Reach, Status, downsample};

use crate::case::{Case, assert_close, seeds};
use crate::oracle::brute::Task;
use crate::oracle::expected::unless_infeasible;
use crate::variants;

/// Checks that `options` prove the value `best`, or that there is none.
fn assert_settles(
    task: &Task,
    options: &Options,
    best: Option<f64>,
    context: &dyn std::fmt::Debug,
) {
    match (downsample(&task.input, options), best) {
        (Ok(shrunk), Some(best)) => {
            assert_eq!(
                (shrunk.status, shrunk.bound),
                (Status::Optimal, shrunk.value),
                "{context:?}"
            );
            assert_close(shrunk.value, best, context);
            assert_close(task.value_of(&shrunk.mask).unwrap(), best, context);
        }
        (Err(Error::Infeasible(_)), None) => {}
        (got, best) => panic!("{got:?}, not {best:?}: {context:?}"),
    }
}

#[test]
fn every_variant_agrees_with_brute_force() {
    let mut solved = 0;
    let mut infeasible = 0;
    for seed in seeds(600) {
        let rng = &mut Rng::with_seed(seed);
        let mut case = Case::tiny(rng);
        if seed % 3 == 0 {
            case = case.within([1, 1, 2, 0][seed as usize % 4]);
        }
        let reach = (rng.usize(..4), rng.usize(..4));
        let options = case.exactly_at(reach);
        let task = case.at(reach);
        let amo = *rng.choice(Amo::ALL).unwrap();
        let best = task.optimum();

        for (name, options) in variants::all(&options.amo(amo), task.border) {
            let context = (seed, name, amo, &task);
            assert_settles(&task, &options, best, &context);
            assert_eq!(
                refute(&task.input, &options).unwrap().is_some(),
                best.is_none(),
                "{context:?}"
            );
        }
        solved += usize::from(best.is_some());
        infeasible += usize::from(best.is_none());
    }
    assert!(solved > 40 && infeasible > 40, "{solved} {infeasible}");
}

#[test]
fn every_variant_agrees_on_grids_with_room_for_nested_and_forced_loops() {
    let mut solved = 0;
    for seed in seeds(120) {
        let rng = &mut Rng::with_seed(seed);
        let width = rng.usize(5..9);
        let height = rng.usize(5..8);
        let strokes = rng.usize(2..5);
        let mut case = Case::new(rng, width, height, strokes);
        if seed % 3 == 0 {
            case = case.within(1);
        }
        let reach = rng.usize(..2);
        let options = case.exactly_at((reach, reach));
        let task = case.at((reach, reach));
        let best = unless_infeasible(downsample(&task.input, &options)).map(|shrunk| shrunk.value);

        for (name, options) in variants::all(&options, task.border) {
            assert_settles(&task, &options, best, &(seed, name, &task));
        }
        solved += usize::from(best.is_some());
    }
    assert!(solved > 40, "{solved}");
}

#[test]
fn every_at_most_one_encoding_is_used_and_gives_the_same_optimum() {
    let dots = Mask::from_fn(20, 20, |x, y| x % 3 == 1 && y % 3 == 1 && x < 9 && y < 9).unwrap();
    let options = Options::factor(4)
        .reach(Reach::Fixed(9, 9))
        .encoding(Encoding::Tree)
        .exact(true);
    let results: Vec<_> = Amo::ALL
        .iter()
        .map(|&amo| downsample(&dots, &options.clone().amo(amo)).unwrap())
        .collect();
    for small in &results {
        assert_eq!(small.status, Status::Optimal);
        assert_eq!(small.value, results[0].value);
    }

    // Each encoding writes another number of clauses.
    let sizes: std::collections::BTreeSet<_> = results
        .iter()
        .map(|small| small.statistics.clauses)
        .collect();
    assert_eq!(sizes.len(), Amo::ALL.len());
}

#[test]
fn a_proof_under_the_automatic_reach_is_for_the_widest_reach_allowed() {
    let notch = Mask::from_fn(16, 16, |x, y| (x, y) != (1, 1)).unwrap();
    let reach_of_proof = |options: Options| {
        let proof = refute(&notch, &options).unwrap();
        proof.map(|proof| proof.reach)
    };
    assert_eq!(reach_of_proof(Options::factor(4)), None);
    assert_eq!(
        reach_of_proof(Options::factor(4).max_reach(2)),
        Some((2, 2))
    );
    assert_eq!(reach_of_proof(Options::factor(8)), Some((16, 16)));
    assert_eq!(reach_of_proof(Options::factor(8).min_area(2)), None);
}

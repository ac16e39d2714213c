//! The engine's paths against each other. The verifier cannot catch a false `optimal` or a false
//! bound, so each is compared with a fresh, unhurried solve of the same candidates.

use fastrand::Rng;

use super::*;
use crate::base::stop::Stop;
use crate::exact::effort::Widening;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::choices::{Border, Connectivity, Reach};
use crate::options::settings::Options;
use crate::options::variant::Bounding;
use crate::result::certify::certify;

/// Blobs, with specks of the other colour on and around them.
fn task(seed: u64) -> (Mask, Options) {
    let mut rng = Rng::with_seed(seed);
    let factor = rng.usize(2..=5);
    let side = rng.usize(10..=16);
    let mut mask = Mask::blank(factor * side, factor * side - 1);
    for stroke in 0..rng.usize(5..11) {
        let x = rng.usize(..mask.width());
        let y = rng.usize(..mask.height());
        let colour = stroke % 3 < 2;
        let (w, h) = if stroke < 7 {
            (rng.usize(1..8 * factor), rng.usize(1..8 * factor))
        } else {
            (1, 1)
        };
        for y in y..y + h {
            for x in x..x + w {
                mask.set(x, y, colour);
            }
        }
        mask.set(x + 1, y + rng.usize(..3), !colour);
    }
    let options = Options::factor(factor)
        .objective(*rng.choice(Objective::ALL).unwrap())
        .border(*rng.choice(Border::ALL).unwrap())
        .connectivity(*rng.choice(Connectivity::ALL).unwrap());
    (mask, options.threads(1))
}

/// The verified value, bound and reach, or `None` if the task is refuted or left unsolved.
fn run(
    mask: &Mask,
    options: &Options,
    reach: Option<&ReachMap>,
    tune: impl Fn(Effort) -> Effort,
) -> Option<(f64, f64, ReachMap)> {
    let grid = Grid::new(mask, options).unwrap();
    let stop = Stop::default();
    let problem = Problem::new(mask, mask, &grid, options, &stop).unwrap();
    let initial = ReachMap::initial(&grid, options);
    let reach = reach.cloned().unwrap_or(initial);
    let effort = tune(Effort::brief(&problem));
    let outcome = solve_with(&problem, Start::Afresh, reach, effort).unwrap();
    let Outcome::Solved(solution) = outcome else {
        return None;
    };
    let shrunk = certify(&problem, solution).unwrap();
    Some((shrunk.value, shrunk.bound, shrunk.reach))
}

fn fresh_optimum(mask: &Mask, options: &Options, reach: &ReachMap) -> f64 {
    let (value, bound, ended) = run(
        mask,
        &options.clone().reach(Reach::Paper).exact(true),
        Some(reach),
        |effort| effort,
    )
    .unwrap();
    assert_eq!((value, &ended), (bound, reach));
    value
}

#[test]
fn a_widened_result_equals_a_fresh_solve_of_its_final_candidates() {
    let mut widened = 0;
    for seed in 0..200 {
        let (mask, options) = task(seed);
        let (value, bound, reach) =
            run(&mask, &options.clone().exact(true), None, |effort| effort).unwrap();
        assert_eq!(
            (value, bound),
            (fresh_optimum(&mask, &options, &reach), value),
            "seed {seed}"
        );
        widened += usize::from(reach.widened_cells() > 0);
    }
    assert!(widened > 80, "{widened}");
}

#[test]
fn branch_and_bound_agrees_with_maxsat() {
    let mut feasible = 0;
    for seed in 0..200 {
        let (mask, options) = task(seed);
        let options = options.reach(Reach::Fixed(3, 3)).exact(true);
        let with = |branching| {
            run(&mask, &options, None, |effort| Effort {
                branching,
                ..effort
            })
        };
        let by_maxsat = with(0);
        assert_eq!(with(100_000_000), by_maxsat, "seed {seed}");
        feasible += usize::from(by_maxsat.is_some());
    }
    assert!((60..198).contains(&feasible), "{feasible}");
}

#[test]
fn any_effort_gives_a_valid_result_and_a_true_bound() {
    let mut unproven = 0;
    for seed in 0..200 {
        let (mask, options) = task(seed);
        let total = 2_000 << (seed % 12);
        let cluster = 1_000 << (seed % 11);
        let branching = seed % 2 * 3_000;
        let effort = Effort {
            total,
            cluster,
            branching,
            stall: cluster / 2,
            size: 30 << (seed % 7),
            crowd: seed as usize % 6,
            widening: Some(Widening {
                steps: seed as usize % 5,
                cells: 4 << (seed % 4),
            }),
            wants_proof: true,
            leave_time: false,
        };
        let (value, bound, reach) = run(&mask, &options, None, |_| effort).unwrap();
        let best = fresh_optimum(&mask, &options, &reach);
        assert!(
            value <= best && best <= bound + 1e-12,
            "seed {seed}: {value} {best} {bound}"
        );
        unproven += usize::from(value < bound);
    }
    assert!(unproven > 60, "{unproven}");
}

/// A blob with a crowd of specks of both colours on its edge.
fn crowded_task(seed: u64) -> (Mask, Options) {
    let mut rng = Rng::with_seed(seed);
    let mut mask =
        Mask::from_fn(32, 32, |x, y| (4..28).contains(&x) && (4..16).contains(&y)).unwrap();
    for _ in 0..rng.usize(4..8) {
        let x = 10 + 2 * rng.usize(..5);
        let y = 10 + 2 * rng.usize(..5);
        mask.set(x, y, y >= 16);
    }
    let options = Options::factor(4)
        .border(*rng.choice(Border::ALL).unwrap())
        .connectivity(*rng.choice(Connectivity::ALL).unwrap())
        .reach(Reach::Fixed(rng.usize(2..6), rng.usize(2..6)));
    (mask, options.exact(true).threads(1))
}

#[test]
fn counting_a_crowd_changes_no_optimum_and_no_refutation() {
    let mut feasible = 0;
    for seed in 0..120 {
        let (mask, options) = crowded_task(seed);
        let with = |bounding| {
            let options = options.clone().bounding(bounding);
            run(&mask, &options, None, |effort| Effort {
                branching: 0,
                ..effort
            })
        };
        let by_cores = with(Bounding::Cores);
        assert_eq!(with(Bounding::Counting), by_cores, "seed {seed}");
        assert_eq!(with(Bounding::Packing), by_cores, "seed {seed}");
        feasible += usize::from(by_cores.is_some());
    }
    assert!((30..110).contains(&feasible), "{feasible}");
}

#[test]
fn an_exact_search_never_returns_less_than_the_default() {
    for seed in 0..100 {
        let (mask, options) = task(seed);
        let hurried = |effort| Effort {
            total: 3_000 << (seed % 8),
            ..effort
        };
        let (usual, ..) = run(&mask, &options, None, hurried).unwrap();
        let (exact, ..) = run(&mask, &options.exact(true), None, hurried).unwrap();
        assert!(exact >= usual, "seed {seed}: {exact} {usual}");
    }
}

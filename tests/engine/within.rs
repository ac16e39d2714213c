//! Thin parts stay where they were: against brute force, and on drawn walls.

use fastrand::Rng;
use toposhrink::paths::{Planner, Terrain, Walk};
use toposhrink::{
    Border, Connectivity, Error, Mask, Method, Options, Reach, Status, downsample, max_gap,
};

use crate::case::{Case, assert_close, seeds};
use crate::oracle::brute::Task;
use crate::oracle::draw::noise;
use crate::oracle::expected::unless_infeasible;

fn tiny(seed: u64) -> Case {
    let rng = &mut Rng::with_seed(seed);
    let within = [0, 1, 1, 1, 1, 2][rng.usize(..6)];
    Case::tiny(rng).within(within)
}

#[test]
fn at_a_fixed_reach_it_gives_the_optimum_or_a_true_infeasible() {
    let mut costly = 0;
    let mut ruled_out = 0;
    for seed in seeds(1500) {
        let case = tiny(seed);
        let reach = (seed as usize % 4, seed as usize / 4 % 4);
        let task = case.at(reach);
        let free = Task {
            within: None,
            ..task.clone()
        }
        .optimum();
        match (
            downsample(&task.input, &case.exactly_at(reach)),
            task.optimum(),
        ) {
            (Ok(shrunk), Some(best)) => {
                assert_eq!(shrunk.status, Status::Optimal, "seed {seed}");
                assert_close(shrunk.value, best, &seed);
                assert_eq!(
                    shrunk.max_gap.map(|gap| gap.cells),
                    task.gap_of(&shrunk.mask),
                    "seed {seed}"
                );
                costly += usize::from(Some(best) < free);
            }
            (Err(Error::Infeasible(_)), None) => ruled_out += usize::from(free.is_some()),
            (got, best) => panic!("seed {seed}: {got:?}, not {best:?}"),
        }
    }
    assert!(costly > 50 && ruled_out > 50, "{costly} {ruled_out}");
}

#[test]
fn it_gives_way_only_where_no_reach_can_meet_it() {
    let mut given_way = 0;
    for seed in seeds(1000) {
        let case = tiny(seed);
        let cap = (seed % 3 == 0).then_some(seed as usize / 3 % 5);
        let mut options = case.options.clone().exact(seed % 2 == 0);
        if let Some(cap) = cap {
            options = options.max_reach(cap);
        }
        let widest = case.at((cap.unwrap_or(100), cap.unwrap_or(100)));
        let shrunk = match downsample(&case.task.input, &options) {
            Ok(shrunk) => shrunk,
            Err(Error::Infeasible(_)) => {
                assert_eq!(
                    Task {
                        within: None,
                        ..widest
                    }
                    .optimum(),
                    None,
                    "seed {seed}"
                );
                continue;
            }
            Err(error) => panic!("seed {seed}: {error}"),
        };
        let gap = shrunk.max_gap.map(|gap| gap.cells);
        assert_eq!(gap, case.task.gap_of(&shrunk.mask), "seed {seed}");
        if gap > case.task.within {
            assert_eq!(widest.optimum(), None, "seed {seed}");
            assert_eq!(shrunk.status, Status::Feasible, "seed {seed}");
            given_way += 1;
        } else if shrunk.status == Status::Optimal {
            assert_close(
                shrunk.value,
                case.ended_as(&shrunk).optimum().unwrap(),
                &seed,
            );
        }
    }
    assert!(given_way > 30, "{given_way}");
}

#[test]
fn the_gap_of_any_two_masks_is_the_least_that_the_oracle_accepts() {
    let mut wide = 0;
    for seed in seeds(300) {
        let case = Case::new(&mut Rng::with_seed(seed), 9, 7, 4);
        let task = &case.task;
        let Some(shrunk) = unless_infeasible(downsample(&task.input, &case.options)) else {
            continue;
        };
        assert_eq!(shrunk.max_gap, None);
        // Turned round, it has the same tree and lies elsewhere.
        let turned = Mask::from_fn(9, 7, |x, y| shrunk.mask.get(8 - x, 6 - y)).unwrap();
        if case.topology(&turned).foreground.len() > 8 {
            continue;
        }
        for small in [&shrunk.mask, &turned] {
            let gap = max_gap(
                &task.input,
                small,
                &task.grid,
                task.border,
                task.connectivity,
            )
            .unwrap();
            assert_eq!(gap.map(|gap| gap.cells), task.gap_of(small), "seed {seed}");
            wide += usize::from(gap.is_some_and(|gap| gap.cells > 2));
        }
    }
    assert!(wide > 100, "{wide}");
}

/// A hall with a wall one pixel thick that starts at its left side and ends in the open.
fn hall() -> Mask {
    Mask::from_fn(256, 128, |x, y| x < 16 || (y == 62 && x < 200)).unwrap()
}

#[test]
fn where_the_topology_differs_the_gap_is_by_colour() {
    let averaged = downsample(&hall(), &Options::factor(8).method(Method::Average)).unwrap();
    let gap_to = |small: &Mask| {
        max_gap(
            &hall(),
            small,
            &averaged.grid,
            Border::Keep,
            Connectivity::Eight,
        )
    };
    let mut small = averaged.mask.clone();
    let gap = gap_to(&small).unwrap().unwrap();
    assert_eq!(
        (gap.cells, gap.place.map(|place| (place.x, place.y))),
        (23, Some((192, 56)))
    );
    small.set(21, 7, true);
    assert_eq!(gap_to(&small).unwrap().unwrap().cells, 10);
    assert_eq!(gap_to(&Mask::new(32, 16).unwrap()), Ok(None));
    assert!(matches!(
        gap_to(&Mask::new(31, 16).unwrap()),
        Err(Error::InvalidMask(_))
    ));
}

#[test]
fn a_route_goes_round_a_wall_that_ends_in_the_open() {
    let mask = hall();
    let from = (40, 30);
    let to = (40, 100);
    let mut terrain = Terrain::new(&mask, Walk::Background, Connectivity::Eight).unwrap();
    let exact = terrain.route(from, to).unwrap().unwrap().length();
    let length = |options: Options| {
        let mut planner =
            Planner::new(&mask, Walk::Background, &options.border(Border::Keep)).unwrap();
        planner.route(from, to).unwrap().unwrap().length() / exact
    };
    assert!(length(Options::factor(8)) < 0.3);
    assert!((0.9..1.1).contains(&length(Options::factor(8).within(1))));
}

#[test]
fn specks_do_not_crowd_a_wall_out() {
    let specks = noise(&mut Rng::with_seed(1), 64, 16, 0.3);
    let wall = hall();
    let is_speck = |x: usize, y: usize| {
        x > 60
            && x.is_multiple_of(4)
            && y.is_multiple_of(4)
            && (44..84).contains(&y)
            && specks.get(x / 4, y / 4 - 10)
    };
    let mask = Mask::from_fn(256, 128, |x, y| {
        wall.get(x, y) || (x < 150 && is_speck(x, y))
    })
    .unwrap();
    let shrunk = downsample(&mask, &Options::factor(8).within(1)).unwrap();
    assert!(
        shrunk.max_gap.unwrap().cells > 1,
        "the specks were meant not to fit"
    );
    let regions = shrunk.regions.unwrap().to_vec();
    for x in 2..25 {
        let mut near = (6..=8).flat_map(|y| &regions[32 * y + x - 1..][..3]);
        assert!(
            near.any(|&region| region == 1),
            "column {x} of\n{}",
            shrunk.mask
        );
    }
}

#[test]
fn with_losses_allowed_a_fixed_reach_still_keeps_it() {
    for seed in seeds(100) {
        let case = Case::new(&mut Rng::with_seed(seed), 12, 10, 8).within(seed as usize % 3);
        let options = case.options.reach(Reach::Paper).allow_loss(true);
        let shrunk = downsample(&case.task.input, &options).unwrap();
        assert!(
            shrunk.max_gap.map(|gap| gap.cells) <= case.task.within,
            "seed {seed}"
        );
    }
}

#[test]
fn an_exact_search_loses_no_overlap_unless_it_meets_the_rule() {
    let mut given_way = 0;
    for seed in seeds(400) {
        let case = tiny(seed);
        let solve = |exact| downsample(&case.task.input, &case.options.clone().exact(exact));
        let (Ok(default), Ok(exact)) = (solve(false), solve(true)) else {
            continue;
        };
        if exact.max_gap.map(|gap| gap.cells) > case.task.within {
            assert!(exact.value >= default.value, "seed {seed}");
            given_way += 1;
        }
    }
    assert!(given_way > 10, "{given_way}");
}

#[test]
fn a_loose_rule_that_the_plain_result_meets_changes_nothing() {
    let specks = noise(&mut Rng::with_seed(2), 64, 64, 0.02);
    let plain = downsample(&specks, &Options::factor(3)).unwrap();
    let loose = downsample(&specks, &Options::factor(3).within(12)).unwrap();
    assert_eq!(loose.mask, plain.mask);
}

//! On tiny grids, under every option, the answer is the one that trying everything gives.

use fastrand::Rng;
use toposhrink::{Error, Mask, Objective, Options, Reach, Status, downsample};

use crate::case::{Case, assert_close, seeds};

#[test]
fn a_fixed_reach_gives_the_optimum_or_a_true_infeasible() {
    let mut solved = 0;
    let mut infeasible = 0;
    for seed in seeds(1500) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::tiny(rng);
        let reach = (rng.usize(..4), rng.usize(..4));
        let options = case.exactly_at(reach);
        let task = case.at(reach);
        let context = (seed, reach, &case);

        match (downsample(&task.input, &options), task.optimum()) {
            (Ok(shrunk), Some(best)) => {
                assert_eq!(shrunk.status, Status::Optimal, "{context:?}");
                assert_eq!(shrunk.bound, shrunk.value, "{context:?}");
                assert_close(shrunk.value, best, &context);
                assert_close(task.value_of(&shrunk.mask).unwrap(), best, &context);
                solved += 1;
            }
            (Err(Error::Infeasible(_)), None) => infeasible += 1,
            (got, best) => panic!("{got:?}, not {best:?}: {context:?}"),
        }
    }
    assert!(solved > 100 && infeasible > 100, "{solved} {infeasible}");
}

#[test]
fn widening_gives_the_optimum_of_the_final_candidates_or_a_true_infeasible() {
    let mut widened = 0;
    for seed in seeds(1500) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::tiny(rng);
        let cap = rng.bool().then(|| rng.usize(..6));
        let mut options = case.options.clone().exact(true);
        if let Some(cap) = cap {
            options = options.max_reach(cap);
        }
        let most = cap.unwrap_or(100);
        let context = (seed, cap, &case);

        match downsample(&case.task.input, &options) {
            Ok(shrunk) => {
                assert_eq!(shrunk.status, Status::Optimal, "{context:?}");
                assert!(shrunk.reach.max() <= most, "{context:?}");
                let best = case.ended_as(&shrunk).optimum().unwrap();
                assert_close(shrunk.value, best, &context);
                if shrunk.reach.widened_cells() > 0 {
                    assert_eq!(
                        case.at(shrunk.reach.base()).optimum(),
                        None,
                        "widened without need: {context:?}"
                    );
                    widened += 1;
                }
            }
            Err(Error::Infeasible(_)) => {
                assert_eq!(case.at((most, most)).optimum(), None, "{context:?}");
            }
            Err(error) => panic!("{error}: {context:?}"),
        }
    }
    assert!(widened > 30, "{widened}");
}

#[test]
fn the_outer_region_earns_its_points_where_it_is_a_candidate_only_from_beyond_the_image() {
    // The notch lies in the second cell's window, but not within its reach.
    let notched = Mask::from_fn(9, 11, |x, y| (x, y) != (3, 0)).unwrap();
    let options = Options::factor(4)
        .objective(Objective::Paper)
        .foreground_weight(0.001)
        .reach(Reach::Fixed(0, 2))
        .exact(true);
    let shrunk = downsample(&notched, &options).unwrap();
    assert_eq!(shrunk.mask, "..# ### ###".parse().unwrap());
    assert_close(shrunk.value, 6.522, &options);
}

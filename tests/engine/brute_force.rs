//! On tiny grids, under every option, the answer is the one that trying everything gives.

use fastrand::Rng;
use toposhrink::{Error, Reach, Status, downsample};

use crate::case::{Case, assert_close, seeds};

#[test]
fn a_fixed_reach_gives_the_optimum_or_a_true_infeasible() {
    let mut outcomes = [0; 2];
    for seed in seeds(1500) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::tiny(rng);
        let reach = (rng.usize(..4), rng.usize(..4));
        let options = case
            .options
            .clone()
            .reach(Reach::Fixed(reach.0, reach.1))
            .exact(true);
        let task = case.at(reach);
        let context = (seed, reach, &case);
        match (downsample(&task.input, &options), task.optimum()) {
            (Ok(shrunk), Some(best)) => {
                assert_eq!(
                    (shrunk.status, shrunk.bound),
                    (Status::Optimal, shrunk.value),
                    "{context:?}"
                );
                assert_close(shrunk.value, best, &context);
                assert_close(task.value_of(&shrunk.mask).unwrap(), best, &context);
                outcomes[0] += 1;
            }
            (Err(Error::Infeasible(_)), None) => outcomes[1] += 1,
            (got, best) => panic!("{got:?}, not {best:?}: {context:?}"),
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

#[test]
fn widening_gives_the_optimum_of_the_final_candidates_or_a_true_infeasible() {
    let mut widened = 0;
    for seed in seeds(1500) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::tiny(rng);
        let cap = rng.bool().then(|| rng.usize(..6));
        let options = cap
            .map_or(case.options.clone(), |cap| {
                case.options.clone().max_reach(cap)
            })
            .exact(true);
        let most = cap.unwrap_or(100);
        let context = (seed, cap, &case);
        match downsample(&case.task.input, &options) {
            Ok(shrunk) => {
                assert!(
                    shrunk.status == Status::Optimal && shrunk.reach.max() <= most,
                    "{context:?}"
                );
                assert_close(
                    shrunk.value,
                    case.ended_as(&shrunk).optimum().unwrap(),
                    &context,
                );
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
                assert_eq!(case.at((most, most)).optimum(), None, "{context:?}")
            }
            Err(error) => panic!("{error}: {context:?}"),
        }
    }
    assert!(widened > 30, "{widened}");
}

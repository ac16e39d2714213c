//! Regions go only when the caller lets them, and are then all listed.

use fastrand::Rng;
use toposhrink::{Error, Mask, Options, Reach, Region, RegionKind, Status, downsample};

use crate::case::{Case, assert_close, seeds};
use crate::oracle::Task;
use crate::oracle::draw::noise;

/// The input with each of the `gone` regions melted into a neighbour that stays.
fn filled(case: &Case, gone: &[Region]) -> Mask {
    let regions = case.topology(&case.task.input);
    let mut heirs: Vec<Option<usize>> = (0..regions.foreground.len()).map(Some).collect();
    for region in gone {
        assert_eq!(
            (
                regions.at(region.x, region.y),
                regions.area(region.id as usize)
            ),
            (region.id as usize, region.area as usize)
        );
        heirs[region.id as usize] = None;
    }
    while let Some((own, heir)) = (0..heirs.len())
        .filter(|&own| heirs[own].is_none())
        .find_map(|own| {
            Some((
                own,
                regions.neighbours[own]
                    .iter()
                    .find_map(|&other| heirs[other])?,
            ))
        })
    {
        heirs[own] = Some(heir);
    }
    let mask = Mask::from_fn(regions.width, regions.height, |x, y| {
        regions.foreground[heirs[regions.at(x, y)].unwrap()]
    })
    .unwrap();
    assert_eq!(
        case.topology(&mask).foreground.len() + gone.len(),
        heirs.len(),
        "not whole subtrees"
    );
    mask
}

#[test]
fn a_lossy_result_is_valid_for_the_rest_and_only_given_when_needed() {
    let mut lossy = 0;
    for seed in seeds(500) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::tiny(rng);
        let reach = rng.bool().then(|| rng.usize(..3));
        let options = case
            .options
            .clone()
            .allow_loss(true)
            .reach(reach.map_or(Reach::Auto, |reach| Reach::Fixed(reach, reach)));
        let shrunk = downsample(&case.task.input, &options)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let fits = case
            .at((reach.unwrap_or(100), reach.unwrap_or(100)))
            .optimum()
            .is_some();
        assert_eq!(
            (shrunk.status != Status::Lossy, shrunk.lost.is_empty()),
            (fits, fits),
            "seed {seed}"
        );

        let rest = Task {
            kept: filled(&case, &shrunk.lost),
            ..case.ended_as(&shrunk)
        };
        let own = rest.value_of(&shrunk.mask).unwrap();
        let best = rest.optimum().unwrap();
        let slack = crate::case::tolerance(best);
        assert!(
            shrunk.value <= own + slack && best <= shrunk.bound + slack,
            "seed {seed}: {shrunk:?}"
        );
        let named = shrunk.regions.unwrap().to_vec();
        assert!(
            shrunk.lost.iter().all(|region| !named.contains(&region.id)),
            "seed {seed}"
        );
        lossy += usize::from(!fits);
    }
    assert!(lossy > 50, "{lossy}");
}

#[test]
fn noise_always_gets_an_answer_when_loss_is_allowed() {
    for seed in seeds(6) {
        let rng = &mut Rng::with_seed(seed);
        let mut case = Case::new(rng, 10, 8, 0);
        case.task.input = noise(
            rng,
            case.task.input.width(),
            case.task.input.height(),
            0.15 + 0.1 * (seed % 8) as f64,
        );
        let shrunk = downsample(&case.task.input, &case.options.clone().allow_loss(true)).unwrap();
        assert_eq!(
            case.topology(&shrunk.mask).shape(),
            case.topology(&filled(&case, &shrunk.lost)).shape(),
            "seed {seed}"
        );
    }
}

#[test]
fn the_smallest_regions_are_the_ones_lost() {
    let mask: Mask = "####..#.#.####".parse().unwrap();
    let shrunk = downsample(&mask, &Options::size(4, 1).allow_loss(true)).unwrap();
    assert_eq!(
        shrunk
            .lost
            .iter()
            .map(|region| (region.x, region.area))
            .collect::<Vec<_>>(),
        [(6, 1), (8, 1)]
    );
}

#[test]
fn the_minimum_area_removes_what_is_small_and_then_gives_the_optimum() {
    let mut cleaned = 0;
    for seed in seeds(500) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::tiny(rng);
        let area = rng.u64(2..9);
        let options = case
            .options
            .clone()
            .min_area(area)
            .reach(Reach::Fixed(1, 1))
            .exact(true);
        let border = case.task.border;
        let connectivity = case.task.connectivity;
        let plain = Options::factor(1)
            .border(border)
            .connectivity(connectivity)
            .reach(Reach::Fixed(0, 0));
        let clean = downsample(&case.task.input, &plain.clone().min_area(area)).unwrap();
        assert!(
            clean
                .removed
                .iter()
                .all(|region| region.area < area && region.kind != RegionKind::Background)
        );
        assert_eq!(
            downsample(&clean.mask, &plain.min_area(area))
                .unwrap()
                .removed,
            [],
            "seed {seed}"
        );
        let regions = case.topology(&case.task.input);
        for (x, y) in (0..regions.width).flat_map(|x| (0..regions.height).map(move |y| (x, y))) {
            let listed = clean
                .removed
                .iter()
                .any(|region| region.id as usize == regions.at(x, y));
            assert!(
                listed || clean.mask.get(x, y) == case.task.input.get(x, y),
                "seed {seed}"
            );
        }

        match (
            downsample(&case.task.input, &options),
            Task {
                kept: clean.mask,
                ..case.at((1, 1))
            }
            .optimum(),
        ) {
            (Ok(shrunk), Some(best)) => assert_close(shrunk.value, best, &(seed, &case)),
            (Err(Error::Infeasible(_)), None) => {}
            (got, best) => panic!("seed {seed}: {got:?}, not {best:?}"),
        }
        cleaned += usize::from(!clean.removed.is_empty());
    }
    assert!(cleaned > 100, "{cleaned}");
}

#[test]
fn deep_nesting_with_room_round_it_loses_nothing() {
    let rings = Mask::from_fn(400, 400, |x, y| {
        x.abs_diff(200).max(y.abs_diff(200)) < 40 && (x.abs_diff(200).max(y.abs_diff(200))) % 4 < 2
    })
    .unwrap();
    let shrunk = downsample(&rings, &Options::factor(8).allow_loss(true)).unwrap();
    assert_eq!(
        (shrunk.components, shrunk.holes, shrunk.lost),
        (10, 9, vec![])
    );
}

#[test]
fn loss_gives_an_answer_under_every_objective_even_with_no_time() {
    let mask = noise(&mut Rng::with_seed(2), 40, 40, 0.2);
    for &objective in toposhrink::Objective::ALL {
        let options = Options::factor(4)
            .objective(objective)
            .allow_loss(true)
            .time_limit(std::time::Duration::ZERO);
        assert_eq!(downsample(&mask, &options).unwrap().status, Status::Lossy);
    }
}

//! Shortest paths, on the original and through the small mask.

use std::f64::consts::SQRT_2;

use fastrand::Rng;
use toposhrink::paths::{Benchmark, Planner, Point, Query, Terrain, Walk};
use toposhrink::{Connectivity, Error, Mask, Method, Options};

use crate::shapes::{TOPOLOGIES, discs, mask};

/// The distance from `start` to every pixel, by relaxing every step until nothing changes.
fn distances(mask: &Mask, walk: Walk, cuts_corners: bool, start: Point) -> Vec<Vec<f64>> {
    let (start_x, start_y) = start;
    let width = mask.width();
    let height = mask.height();
    let open = |x: usize, y: usize| mask.get(x, y) == (walk == Walk::Foreground);
    let near = |at: usize, side: usize| at.saturating_sub(1)..side.min(at + 2);
    let pixels = (0..width).flat_map(|x| (0..height).map(move |y| (x, y)));

    let mut distance = vec![vec![f64::INFINITY; height]; width];
    distance[start_x][start_y] = 0.0;
    loop {
        let before = distance.clone();
        for (x, y) in pixels.clone().filter(|&(x, y)| open(x, y)) {
            for u in near(x, width) {
                for v in near(y, height) {
                    if cuts_corners || (open(x, v) && open(u, y)) {
                        let step = if u != x && v != y { SQRT_2 } else { 1.0 };
                        distance[x][y] = distance[x][y].min(distance[u][v] + step);
                    }
                }
            }
        }
        if distance == before {
            return distance;
        }
    }
}

#[test]
fn exact_routes_are_legal_and_shortest_under_each_rule() {
    let mut rng = Rng::with_seed(4);
    for (walk, connectivity, cuts_corners) in [
        (Walk::Foreground, Connectivity::Eight, true),
        (Walk::Foreground, Connectivity::Four, false),
        (Walk::Background, Connectivity::Eight, false),
        (Walk::Background, Connectivity::Four, true),
    ] {
        for seed in 0..50 {
            let width = rng.usize(1..16);
            let height = rng.usize(1..16);
            let noise = Mask::from_fn(width, height, |_, _| {
                (rng.f64() < 0.65) == (walk == Walk::Foreground)
            })
            .unwrap();
            let mut terrain = Terrain::new(&noise, walk, connectivity).unwrap();

            for Query { from, to, .. } in terrain.random_queries(seed).take(8) {
                let (to_x, to_y) = to;
                let expected = distances(&noise, walk, cuts_corners, from)[to_x][to_y];
                let Some(route) = terrain.route(from, to).unwrap() else {
                    assert!(expected.is_infinite(), "{from:?} {to:?}\n{noise}");
                    continue;
                };
                assert!(
                    (route.length() - expected).abs() < 1e-6 && terrain.allows(&route),
                    "{route:?}\n{noise}"
                );
                assert_eq!(
                    (route.points().first(), route.points().last()),
                    (Some(&from), Some(&to))
                );
            }
        }
    }
}

#[test]
fn a_route_through_a_wall_or_across_a_corner_is_not_allowed() {
    let terrain =
        |picture| Terrain::new(&mask(picture), Walk::Background, Connectivity::Eight).unwrap();
    let diagonal = terrain("... ... ...")
        .route((0, 0), (2, 2))
        .unwrap()
        .unwrap();
    assert!(terrain("..# ... #..").allows(&diagonal));
    assert!(!terrain("... .#. ...").allows(&diagonal));
    assert!(!terrain(".#. ... ...").allows(&diagonal));

    // A coarse route leaps from block to block.
    let open = Mask::new(16, 16).unwrap();
    let mut planner = Planner::new(&open, Walk::Background, &Options::factor(4)).unwrap();
    let leaping = planner.route((0, 0), (15, 15)).unwrap().unwrap();
    assert_eq!(leaping.points(), [(0, 0), (6, 6), (10, 10), (15, 15)]);
    let open = Terrain::new(&open, Walk::Background, Connectivity::Eight).unwrap();
    assert!(!open.allows(&leaping));
}

#[test]
fn the_solver_keeps_every_connection_and_adds_none() {
    let mut rng = Rng::with_seed(5);
    let mut connected = 0;
    let mut apart = 0;
    for seed in 0..120 {
        let width = rng.usize(40..70);
        let height = rng.usize(40..70);
        let input = discs(&mut rng, width, height, 7);
        let (border, connectivity) = TOPOLOGIES[rng.usize(..4)];
        let walk = Walk::ALL[rng.usize(..2)];
        let options = Options::factors(rng.usize(1..5), rng.usize(1..5))
            .border(border)
            .connectivity(connectivity);

        let mut terrain = Terrain::new(&input, walk, connectivity).unwrap();
        let queries = terrain.random_queries(seed).take(40);
        let mut planner = Planner::new(&input, walk, &options).unwrap();
        let survey = Benchmark::new(&mut terrain, queries)
            .unwrap()
            .survey(&mut planner, true)
            .unwrap();
        for score in [survey.coarse, survey.refined.unwrap()] {
            assert_eq!(score.false_positives, 0, "{options:?}\n{input}");
            assert_eq!(score.false_negatives, 0, "{options:?}\n{input}");
        }
        assert_eq!(survey.illegal_routes, 0, "{options:?}\n{input}");
        connected += survey.connected;
        apart += survey.queries - survey.connected;
    }
    assert!(connected > 1000 && apart > 1000, "{connected} {apart}");
}

#[test]
fn an_end_moves_to_its_own_region_and_not_to_the_nearest() {
    // Two bars share a row of blocks, so one of them must move away.
    let bars = Mask::from_fn(32, 32, |x, y| (4..28).contains(&x) && (y == 12 || y == 14)).unwrap();
    let mut planner = Planner::new(&bars, Walk::Foreground, &Options::factor(4)).unwrap();
    assert!(planner.route((5, 12), (26, 12)).unwrap().is_some());
    assert!(planner.route((5, 14), (26, 14)).unwrap().is_some());
    assert_eq!(planner.route((5, 12), (5, 14)), Ok(None));
}

#[test]
fn a_baseline_invents_and_loses_routes_and_refining_mends_both() {
    let wall = Mask::from_fn(32, 32, |x, _| x == 13).unwrap();
    let door = Mask::from_fn(32, 32, |x, y| (12..20).contains(&x) && y != 5).unwrap();
    for (input, expected) in [(wall, (1, 0)), (door, (0, 1))] {
        let mut terrain = Terrain::new(&input, Walk::Background, Connectivity::Eight).unwrap();
        let options = Options::factor(4).method(Method::Average);
        let mut planner = Planner::new(&input, Walk::Background, &options).unwrap();
        let benchmark = Benchmark::new(&mut terrain, [Query::new((2, 20), (30, 20))]).unwrap();
        let survey = benchmark.survey(&mut planner, true).unwrap();
        assert_eq!(
            (survey.coarse.false_positives, survey.coarse.false_negatives),
            expected
        );
        assert_eq!(
            survey
                .refined
                .map(|score| (score.false_positives, score.false_negatives)),
            Some((0, 0))
        );
    }
}

#[test]
fn the_corridor_widens_until_it_holds_a_route() {
    // Averaging erases the wall, whose door is far from the straight line.
    let wall = Mask::from_fn(64, 128, |x, y| x == 30 && y != 60).unwrap();
    let options = Options::factor(4).method(Method::Average);
    let mut planner = Planner::new(&wall, Walk::Background, &options).unwrap();
    let route = planner.refined_route((2, 2), (60, 2)).unwrap().unwrap();
    assert!(route.points().contains(&(30, 60)));
}

#[test]
fn ends_that_cannot_be_stood_on_are_named() {
    let mut planner =
        Planner::new(&mask("##. ##."), Walk::Foreground, &Options::factor(1)).unwrap();
    let refusal = |cause: &str| Err(Error::InvalidOption(cause.to_owned()));
    assert_eq!(
        planner.route((0, 0), (2, 1)),
        refusal("the goal (2, 1) is not a passable pixel")
    );
    assert_eq!(
        planner.refined_route((0, 9), (1, 1)),
        refusal("the start (0, 9) is outside the 3x2 image")
    );
    assert_eq!(
        planner.route((1, 1), (1, 1)).unwrap().unwrap().points(),
        [(1, 1)]
    );

    let impassable = Terrain::new(&mask(".."), Walk::Foreground, Connectivity::Eight).unwrap();
    assert_eq!(impassable.random_queries(0).next(), None);
}

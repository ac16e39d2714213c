//! Zhang-Suen thinning, as its paper states it.

use toposhrink::Mask;

/// The steps to a pixel's neighbours, clockwise from north.
const RING: [(isize, isize); 8] = [
    (0, -1),
    (1, -1),
    (1, 0),
    (1, 1),
    (0, 1),
    (-1, 1),
    (-1, 0),
    (-1, -1),
];
const NORTH: usize = 0;
const EAST: usize = 2;
const SOUTH: usize = 4;
const WEST: usize = 6;

/// Two sets of neighbours. A pixel stays if either is all foreground.
type Guards = [[usize; 3]; 2];
const FIRST_PASS: Guards = [[NORTH, EAST, SOUTH], [EAST, SOUTH, WEST]];
const SECOND_PASS: Guards = [[NORTH, EAST, WEST], [NORTH, SOUTH, WEST]];

pub fn thin(mask: &Mask) -> Mask {
    let mut mask = mask.clone();
    loop {
        let thinner = pass(&pass(&mask, FIRST_PASS), SECOND_PASS);
        if thinner == mask {
            return mask;
        }
        mask = thinner;
    }
}

fn pass(mask: &Mask, guards: Guards) -> Mask {
    let stays = |x: usize, y: usize| {
        let ring =
            RING.map(|(dx, dy)| mask.get(x.wrapping_add_signed(dx), y.wrapping_add_signed(dy)));
        let set = ring.iter().filter(|&&on| on).count();
        let rises = (0..8).filter(|&i| !ring[i] && ring[(i + 1) % 8]).count();
        let is_guarded = guards.iter().any(|all| all.iter().all(|&i| ring[i]));
        mask.get(x, y) && (!(2..=6).contains(&set) || rises != 1 || is_guarded)
    };
    Mask::from_fn(mask.width(), mask.height(), stays).unwrap()
}

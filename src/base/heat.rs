//! Whether annealing takes a move.

use fastrand::Rng;

use super::tuning::anneal::CERTAIN;

/// The heat-bath rule, which unlike Metropolis's does not flip a tie in every sweep.
#[inline]
pub(crate) fn accepts(gain: f32, temperature: f32, rng: &mut Rng) -> bool {
    if gain.abs() >= CERTAIN * temperature {
        return gain > 0.0;
    }
    // (1 + x/16)^16 stands in for e^x, whose last bits would vary between platforms.
    let mut odds = 1.0 + gain / temperature / 16.0;
    for _ in 0..4 {
        odds *= odds;
    }
    rng.f32() * (1.0 + odds) < odds
}

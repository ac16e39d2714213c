//! Growing regions back to the demands of `within` that were let go while room was made.

use super::field::{Stored, pixels_in};
use super::moves::Deformation;
use crate::problem::demands::Block;
use crate::problem::labels::gains::LabelGains;
use crate::topology::labels::regions::BACKGROUND;
use crate::topology::labels::simple::bits;

/// Meets all that it can, in a field of the final size.
pub fn regrow<T: Stored>(state: &mut Deformation<T>, gains: &LabelGains<'_>) {
    let Some(within) = &state.within else {
        return;
    };
    let mut unmet = within.unmet(&state.field);
    // Each sweep runs against the one before, so a straight branch is back after two.
    loop {
        let before = unmet.len();
        unmet.reverse();
        unmet.retain(|&(block, name)| !meet(state, gains, block, name));
        if unmet.len() == before {
            return;
        }
    }
}

/// Meets the demand of `block` for `name` by the flip that loses least, if any is allowed.
fn meet<T: Stored>(
    state: &mut Deformation<T>,
    gains: &LabelGains<'_>,
    block: Block,
    name: u32,
) -> bool {
    let field = &state.field;
    let Some(within) = state
        .within
        .as_ref()
        .filter(|within| !within.is_met(field, block, name, None))
    else {
        return true;
    };
    let mut flips = Vec::new();
    for pixel in pixels_in(within.window(field, block)).filter(|&pixel| field.contains(pixel)) {
        let index = field.index(pixel);
        let around = bits(state.adjacency.all()).map(|bit| field.neighbour(index, bit));
        let found = around
            .chain([BACKGROUND])
            .find(|&region| within.name_of(region) == name);
        if let Some(to) = found.filter(|&to| state.can_hold(to)) {
            let shares = gains.shares(pixel.map(|place| place as u32));
            let gain = |region| gains.gain(shares, state.label_of(region));
            flips.push((gain(field.get(pixel)) - gain(to), pixel, to));
        }
    }
    flips.sort_by(|a, b| a.0.total_cmp(&b.0));
    flips
        .into_iter()
        .any(|(_, pixel, to)| state.flip(pixel, to))
}

//! Samples of fewer than eight bits, packed with the leftmost in the high bits of a byte.

/// Spreads `count` samples of fewer than 8 `bits` to a byte each.
pub fn unpack(packed: &[u8], bits: usize, count: usize, samples: &mut Vec<u8>) {
    // Shifting up drops the samples to the left, and shifting down those to the right.
    let sample_at = |bit: usize| (packed[bit / 8] << (bit % 8)) >> (8 - bits);
    samples.clear();
    samples.extend((0..count).map(|i| sample_at(i * bits)));
}

/// The reverse of [`unpack`], in place. Samples of whole bytes stay as they are.
pub fn pack(row: &mut Vec<u8>, bits: usize) {
    if bits >= 8 {
        return;
    }
    let byte = |samples: &[u8]| {
        samples
            .iter()
            .zip(1..)
            .map(|(sample, place)| sample << (8 - place * bits))
            .sum()
    };
    *row = row.chunks(8 / bits).map(byte).collect();
}

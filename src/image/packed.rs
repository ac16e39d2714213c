//! Rows of bits, packed 64 to a word with the first in the lowest bit.
//!
//! These are the innermost loops of every call, on short stretches. They are written out, where
//! the rest of the crate would use bitvec, whose setting up of a slice costs more than they do.

use std::ops::Range;

/// Overwrites `words` from one byte for each bit. Any byte but zero is a one.
pub(super) fn pack(words: &mut [u64], bytes: &[u8]) {
    const LOW_SEVEN: u64 = 0x7f7f_7f7f_7f7f_7f7f;
    /// Multiplying by this gathers the low bits of eight bytes in the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    for (word, bytes) in words.iter_mut().zip(bytes.chunks(64)) {
        let (eights, rest) = bytes.as_chunks::<8>();
        *word = 0;
        for (index, eight) in eights.iter().enumerate() {
            let eight = u64::from_le_bytes(*eight);
            // Any of a byte's low seven bits carries into its top one.
            let nonzero = (((eight & LOW_SEVEN) + LOW_SEVEN) | eight) & !LOW_SEVEN;
            let bits = (nonzero >> 7).wrapping_mul(GATHER) >> 56;
            *word |= bits << (8 * index);
        }
        for (index, &byte) in rest.iter().enumerate() {
            *word |= u64::from(byte != 0) << (8 * eights.len() + index);
        }
    }
}

/// Sets all of `bits` to `value`.
#[inline]
pub(super) fn fill(words: &mut [u64], bits: Range<usize>, value: bool) {
    if bits.is_empty() {
        return;
    }
    let first = bits.start / 64;
    let last = (bits.end - 1) / 64;
    let in_first = u64::MAX << (bits.start % 64);
    let in_last = u64::MAX >> (63 - (bits.end - 1) % 64);
    let filled = if value { u64::MAX } else { 0 };
    let paint = |word: &mut u64, part: u64| *word = (*word & !part) | (filled & part);
    if first == last {
        paint(&mut words[first], in_first & in_last);
    } else {
        paint(&mut words[first], in_first);
        words[first + 1..last].fill(filled);
        paint(&mut words[last], in_last);
    }
}

/// The first bit of `words`, at or after `from`, that equals `wanted`.
#[inline]
pub(super) fn seek(words: &[u64], from: usize, wanted: bool) -> Option<usize> {
    let flip = if wanted { 0 } else { u64::MAX };
    let mut at = from / 64;
    let mut word = (words.get(at)? ^ flip) & (u64::MAX << (from % 64));
    while word == 0 {
        at += 1;
        word = words.get(at)? ^ flip;
    }
    Some(at * 64 + word.trailing_zeros() as usize)
}

//! Finds short patterns of bytes about as quickly as memory can be read.

use wide::u8x16;

/// Sixteen bytes in a row, or the answers to a question about each: all bits set for yes.
pub(crate) type Lanes = u8x16;

const LANES: usize = 16;
const BLOCK: usize = 64;
/// The longest pattern.
const WINDOW: usize = 8;

/// The offsets at which the next `N` bytes are `wanted`. Past the end of `text` they are zero.
pub(crate) fn positions<const N: usize>(
    text: &[u8],
    wanted: impl Fn([Lanes; N]) -> Lanes,
) -> impl Iterator<Item = usize> {
    const { assert!(N <= WINDOW) };
    let (mut next, mut found) = (0, 0_u64);
    std::iter::from_fn(move || {
        while found == 0 {
            let rest = text.get(next..)?;
            found = rest.first_chunk().map_or_else(|| last_block(rest, &wanted), |block| passing(block, &wanted));
            next += BLOCK;
        }
        let offset = next - BLOCK + found.trailing_zeros() as usize;
        found &= found - 1;
        (offset < text.len()).then_some(offset)
    })
}

#[inline]
pub(crate) fn one_of<const N: usize>(bytes: Lanes, set: &[u8; N]) -> Lanes {
    set.iter().fold(Lanes::ZERO, |found, &member| found | bytes.simd_eq(member))
}

#[inline]
pub(crate) fn letters(bytes: Lanes) -> Lanes {
    ((bytes | Lanes::splat(0x20)) - Lanes::splat(b'a')).simd_le(b'z' - b'a')
}

#[cold]
fn last_block<const N: usize>(rest: &[u8], wanted: &impl Fn([Lanes; N]) -> Lanes) -> u64 {
    let mut padded = [0; BLOCK + WINDOW];
    padded[..rest.len()].copy_from_slice(rest);
    passing(&padded, wanted)
}

/// A bit for each offset in the block that passes.
#[inline]
fn passing<const N: usize>(block: &[u8; BLOCK + WINDOW], wanted: &impl Fn([Lanes; N]) -> Lanes) -> u64 {
    let lanes = |at: usize| block[at..].first_chunk().copied().map_or(Lanes::ZERO, Lanes::from_array);
    (0..BLOCK / LANES)
        .map(|part| part * LANES)
        .fold(0, |bits, at| bits | u64::from(wanted(std::array::from_fn(|ahead| lanes(at + ahead))).to_bitmask()) << at)
}

#[cfg(test)]
mod tests {
    use super::{letters, one_of, positions};

    #[test]
    fn it_finds_what_a_plain_search_does_at_every_length() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in 0..600 {
            let text: Vec<u8> = (0..length).map(|_| random.u8(..)).collect();
            let passes =
                |&at: &usize| !text[at].is_ascii_alphabetic() && text.get(at + 2).is_none_or(|&byte| byte != 7);
            let quick = positions(&text, |[first, _, third]| !letters(first) & !one_of(third, &[7]));
            assert_eq!(quick.collect::<Vec<_>>(), (0..length).filter(passes).collect::<Vec<_>>());
        }
    }
}

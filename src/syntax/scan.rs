//! Finds short patterns of bytes about as quickly as memory can be read.

const BLOCK: usize = 64;
/// The longest pattern.
const WINDOW: usize = 8;

/// The offsets at which the next `N` bytes pass `test`. Past the end of `text` they are zero.
///
/// The compiler tests a block of offsets at once, provided that `test` has no branches: it joins comparisons and
/// [`is_one_of`] with `&` and `|`.
pub(crate) fn positions<const N: usize>(text: &[u8], test: impl Fn([u8; N]) -> bool) -> impl Iterator<Item = usize> {
    const { assert!(N <= WINDOW) };
    let (mut next, mut found) = (0, 0_u64);
    std::iter::from_fn(move || {
        while found == 0 {
            let rest = text.get(next..)?;
            found = rest.first_chunk().map_or_else(|| last_block(rest, &test), |block| passing(block, &test));
            next += BLOCK;
        }
        let offset = next - BLOCK + found.trailing_zeros() as usize;
        found &= found - 1;
        (offset < text.len()).then_some(offset)
    })
}

#[inline]
pub(crate) fn is_one_of<const N: usize>(byte: u8, set: [u8; N]) -> bool {
    set.iter().fold(false, |found, &member| found | (byte == member))
}

#[cold]
fn last_block<const N: usize>(rest: &[u8], test: &impl Fn([u8; N]) -> bool) -> u64 {
    let mut padded = [0; BLOCK + WINDOW];
    padded[..rest.len()].copy_from_slice(rest);
    passing(&padded, test)
}

/// A bit for each offset in the block that passes.
#[inline]
fn passing<const N: usize>(block: &[u8; BLOCK + WINDOW], test: &impl Fn([u8; N]) -> bool) -> u64 {
    let mut flags = [0_u8; BLOCK];
    for (at, flag) in flags.iter_mut().enumerate() {
        *flag = u8::from(test(std::array::from_fn(|ahead| block[at + ahead])));
    }
    // The product gathers the lowest bits of eight bytes in its highest byte.
    let gathered = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |bits, bytes| bits << 8 | gathered(bytes))
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_finds_what_a_plain_search_does_at_every_length() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in 0..300 {
            let text: Vec<u8> = (0..length).map(|_| random.u8(..3)).collect();
            let plain = (0..length).filter(|&at| text[at] != 1 && text.get(at + 2).is_none_or(|&byte| byte == 0));
            let quick = super::positions(&text, |[first, _, third]| first != 1 && third == 0);
            assert_eq!(quick.collect::<Vec<_>>(), plain.collect::<Vec<_>>());
        }
    }
}

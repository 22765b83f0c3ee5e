//! Temporary words whose number is known at run time only.

/// The most words that [`with_zeros`] lends.
pub const MOST_ZEROS: usize = 3 << 14;

/// Lends `work` so many zeros of the stack, from the start of a cache line.
#[inline]
pub fn with_zeros<T>(len: usize, work: impl FnOnce(&mut [u64]) -> T) -> T {
    // One copy of `work` serves all the sizes of stack frame.
    let mut work = Some(work);
    let mut result = None;
    lend(len, &mut |words| {
        result = work.take().map(|work| work(&mut words[..len]))
    });
    result.expect("the work has run")
}

#[inline]
fn lend(len: usize, work: &mut dyn FnMut(&mut [u64])) {
    match len {
        ..=24 => lend_exactly::<24>(work),
        25..=72 => lend_exactly::<72>(work),
        73..=192 => lend_exactly::<192>(work),
        193..=576 => lend_exactly::<576>(work),
        577..=1536 => lend_exactly::<1536>(work),
        1537..=4608 => lend_exactly::<4608>(work),
        4609..=9216 => lend_exactly::<9216>(work),
        9217..=18432 => lend_exactly::<18432>(work),
        _ => lend_exactly::<MOST_ZEROS>(work),
    }
}

#[repr(align(64))]
struct Aligned<const LEN: usize>([u64; LEN]);

/// Not inlined, so that a small need does not pay for the stack frame of a large one.
#[inline(never)]
fn lend_exactly<const LEN: usize>(work: &mut dyn FnMut(&mut [u64])) {
    let mut words = const { Aligned([0; LEN]) };
    work(&mut words.0);
}

/// The buffer from its first boundary of a cache line, which is at most 8 words in.
#[cfg(feature = "std")]
pub fn aligned(buffer: &mut [u64]) -> &mut [u64] {
    let start = buffer.as_ptr().align_offset(64).min(8);
    &mut buffer[start..]
}

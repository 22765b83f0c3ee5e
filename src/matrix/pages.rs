//! Keeping the allocator's pages from one call to the next.

use core::hint::black_box;
use std::vec::Vec;

/// Smaller matrices need less than glibc keeps in any case.
const LEAST_ENTRIES: usize = 2048;

/// glibc learns nothing from a larger block.
const LARGEST_BLOCK: usize = 31 << 20;

/// Prepares for work on so many entries of type `T`.
///
/// glibc hands free memory back once it is twice the largest block ever freed. A factorization frees
/// many blocks of one size, so each call would touch all its pages afresh, which can take longer than
/// the arithmetic. Freeing one large block, which is never touched, prevents that.
pub fn keep_for<T>(entries: usize) {
    if cfg!(all(target_os = "linux", target_env = "gnu")) && entries >= LEAST_ENTRIES {
        let bytes = entries.saturating_mul(16 * size_of::<T>().max(8));
        let mut block = Vec::<u8>::new();
        // It is only a hint, so a refusal does no harm.
        let _ = block.try_reserve_exact(bytes.min(LARGEST_BLOCK));
        black_box(block);
    }
}

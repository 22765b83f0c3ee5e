//! The one way to move an element to another storage or precision of its ring.

use super::arithmetic::Words;
#[cfg(feature = "std")]
use super::methods::*;
use super::{Raw, Ring};
use crate::kernel::scratch::with_zeros;

/// The element of `to` with the digits that `raw` has in `from`, and then zeros. The two rings differ
/// only in storage or precision. It allocates no scratch if their precisions are the same.
#[inline]
pub fn transfer<A: Ring, B: Ring>(from: A, raw: &Raw<A>, to: B) -> Raw<B> {
    #[cfg(feature = "std")]
    if from.precision() != to.precision() {
        return by_digits(from, raw, to);
    }
    by_words(from.ops(), raw, to.ops())
}

#[cfg(feature = "std")]
#[inline(never)]
fn by_digits<A: Ring, B: Ring>(from: A, raw: &Raw<A>, to: B) -> Raw<B> {
    let ops = from.ops();
    let count = from.precision().min(to.precision());
    // In Z_p the digits are those of an integer, which moves limb by limb.
    if ops.prime_is_uniformizer()
        && ops.residue_degree() == 1
        && let Some(moved) = ops.with_natural(raw, count, |limbs| to.ops().natural_limbs(limbs))
    {
        return moved;
    }
    to.ops().assemble_slice(&ops.digit_list(raw, count))
}

/// The element with the same [`Words`], and then zeros. If `to` extends `from`, that is the embedding.
#[inline]
pub fn by_words<A: Words, B: Words>(from: &A, raw: &A::Raw, to: &B) -> B::Raw {
    from_words(to, |words| {
        from.write_words(raw, &mut words[..from.word_count()])
    })
}

/// The element whose words `write` puts in the place of zeros.
#[inline]
pub fn from_words<A: Words>(ops: &A, write: impl FnOnce(&mut [u64])) -> A::Raw {
    let read = |words: &mut [u64]| {
        write(words);
        ops.read_words(words)
    };
    match ops.word_count() {
        1 => read(&mut [0]),
        count @ ..=8 => read(&mut [0; 8][..count]),
        count => with_zeros(count, read),
    }
}

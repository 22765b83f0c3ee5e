//! The one way to move an element to another storage or precision of its ring.

use super::arithmetic::Words;
use super::methods::*;
use super::{Raw, Ring};
use crate::error::{Result, same_ring};
use crate::kernel::scratch::with_zeros;

/// The element of `to` with the digits that `raw` has in `from`, and then zeros. The two rings differ
/// only in storage or precision. It allocates scratch only between two precisions of an extension.
#[inline]
pub fn transfer<A: Ring, B: Ring>(from: A, raw: &Raw<A>, to: B) -> Raw<B> {
    if from.precision() != to.precision() {
        return by_digits(from, raw, to);
    }
    by_words(from.ops(), raw, to.ops())
}

/// An error unless the rings differ only in storage or precision. The polynomials of extensions must agree
/// on the digits that both have.
pub fn check_same_field(a: impl Ring, b: impl Ring) -> Result<()> {
    same_ring(
        (a.prime(), a.ops().is_series()),
        (b.prime(), b.ops().is_series()),
    )?;
    #[cfg(feature = "std")]
    {
        let [a, b] = [a.ops().describe(), b.ops().describe()];
        let precision = a.precision.min(b.precision);
        same_ring(a.truncated(precision), b.truncated(precision))?;
    }
    Ok(())
}

#[inline]
fn by_digits<A: Ring, B: Ring>(from: A, raw: &Raw<A>, to: B) -> Raw<B> {
    let ops = from.ops();
    #[cfg(feature = "std")]
    if !ops.has_plain_digits() {
        let count = from.precision().min(to.precision());
        return to.ops().assemble_slice(&ops.digit_list(raw, count));
    }
    // In Z_p the digits are those of an integer, which moves limb by limb.
    let as_integer = ops.with_natural(raw, from.precision(), |limbs| to.ops().natural_limbs(limbs));
    as_integer.unwrap_or_else(|| by_coefficients(from, raw, to))
}

/// A series moves in pieces that fit the stack.
#[inline(never)]
fn by_coefficients<A: Ring, B: Ring>(from: A, raw: &Raw<A>, to: B) -> Raw<B> {
    const PIECE: usize = 256;
    let mut sum = to.ops().zero();
    let mut piece = [0; PIECE];
    let count = from.precision().min(to.precision());
    let mut done = 0;
    from.ops().digits(raw, count, &mut |digit| {
        let place = done as usize % PIECE;
        piece[place] = digit;
        done += 1;
        if place + 1 == PIECE || done == count {
            let terms = to.ops().assemble_slice(&piece[..=place]);
            to.ops().add_assign(
                &mut sum,
                &to.ops().shift_up(&terms, done - 1 - place as u32),
            );
        }
    });
    sum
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

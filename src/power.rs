//! Square and multiply.

/// `base` to the power `exponent`, in any ring whose product may fail.
pub fn power<T, E>(
    one: T,
    base: &T,
    exponent: u64,
    product: impl Fn(&T, &T) -> Result<T, E>,
) -> Result<T, E> {
    (0..u64::BITS - exponent.leading_zeros())
        .rev()
        .try_fold(one, |power, bit| {
            let square = product(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                product(&square, base)
            } else {
                Ok(square)
            }
        })
}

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

pub const fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    (a as u128 * b as u128 % modulus as u128) as u64
}

pub const fn pow_mod(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let mut power = 1;
    while exponent > 0 {
        if exponent & 1 == 1 {
            power = mul_mod(power, base, modulus);
        }
        base = mul_mod(base, base, modulus);
        exponent >>= 1;
    }
    power
}

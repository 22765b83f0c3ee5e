//! Our moduli, for crypto-bigint.

use crypto_bigint::modular::{ConstMontyParams, FixedMontyParams};
use crypto_bigint::{U64, Uint};

/// The modulus 5^N.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Power<const N: usize>;

impl<const N: usize, const L: usize> ConstMontyParams<L> for Power<N> {
    const LIMBS: usize = L;
    #[allow(long_running_const_eval)]
    const PARAMS: FixedMontyParams<L> = {
        let modulus = Uint::<L>::from_u8(5).wrapping_pow_vartime(&U64::from_u64(N as u64));
        FixedMontyParams::new_vartime(modulus.to_odd().expect_copied("5 is odd"))
    };
}

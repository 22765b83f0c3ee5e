//! Square roots in a residue field of odd size q, by the method of Tonelli and Shanks.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand_core::SeedableRng;

use crate::kernel::limbs::{self, division::bit_len, product::write_power};
use crate::kernel::scratch::with_zeros;
use crate::power::mul_mod;
use crate::ring::Arithmetic;

/// A y with unit·y² ≡ 1 modulo π, if there is one.
pub fn inverse_residue_root<A: Arithmetic>(ops: &A, unit: &A::Raw) -> Option<A::Raw> {
    let prime = ops.prime();
    let degree = ops.residue_degree();
    if degree == 1 {
        let mut residue = 0;
        ops.digits(unit, 1, &mut |digit| residue = digit);
        return inverse_root(&PrimeField(prime), &[prime - 1], &residue)
            .map(|root| ops.natural(root));
    }
    with_zeros(degree, |order| {
        write_power(order, prime, degree as u32);
        order[0] -= 1;
        inverse_root(&ModuloUniformizer(ops), order, unit)
    })
}

trait Field {
    type Number: Clone;

    fn one(&self) -> Self::Number;
    fn is_one(&self, x: &Self::Number) -> bool;
    fn mul(&self, x: &Self::Number, y: &Self::Number) -> Self::Number;
    fn random(&self, rng: &mut Xoshiro256PlusPlus) -> Self::Number;
}

struct PrimeField(u64);

impl Field for PrimeField {
    type Number = u64;

    fn one(&self) -> u64 {
        1
    }
    fn is_one(&self, x: &u64) -> bool {
        *x == 1
    }
    fn mul(&self, x: &u64, y: &u64) -> u64 {
        mul_mod(*x, *y, self.0)
    }
    fn random(&self, rng: &mut Xoshiro256PlusPlus) -> u64 {
        rng.random_range(2..self.0)
    }
}

/// Elements of the ring, whose digits after the first are ignored.
struct ModuloUniformizer<'a, A>(&'a A);

impl<A: Arithmetic> Field for ModuloUniformizer<'_, A> {
    type Number = A::Raw;

    fn one(&self) -> A::Raw {
        self.0.one()
    }
    fn is_one(&self, x: &A::Raw) -> bool {
        let mut gap = self.one();
        self.0.sub_assign(&mut gap, x);
        self.0.divisible(&gap, 1)
    }
    fn mul(&self, x: &A::Raw, y: &A::Raw) -> A::Raw {
        self.0.mul(x, y)
    }
    fn random(&self, rng: &mut Xoshiro256PlusPlus) -> A::Raw {
        self.0.random(rng)
    }
}

/// `order` has the limbs of q − 1 = 2^twos·t, for an odd t.
fn inverse_root<F: Field>(field: &F, order: &[u64], x: &F::Number) -> Option<F::Number> {
    let twos = limbs::trailing_zeros(order)? as usize;
    let square = |x: &F::Number| field.mul(x, x);
    // The powers (t − 1)/2 and t.
    let powers = |x: &F::Number| {
        let half = (twos + 1..bit_len(order))
            .rev()
            .fold(field.one(), |power, bit| {
                match order[bit / 64] >> (bit % 64) & 1 {
                    1 => field.mul(&square(&power), x),
                    _ => square(&power),
                }
            });
        let whole = field.mul(&square(&half), x);
        (half, whole)
    };
    // The least k with x^(2^k) = 1, which a t-th power has unless it is zero.
    let height = |x: &F::Number| {
        let squares =
            core::iter::successors(Some(x.clone()), |x| (!field.is_one(x)).then(|| square(x)));
        squares.take(twos + 2).count() - 1
    };
    // The error is x·root² throughout.
    let (mut root, mut error) = powers(x);
    let mut left = height(&error);
    if left == 0 || left >= twos {
        return (left == 0).then_some(root);
    }
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut generator = core::iter::repeat_with(|| powers(&field.random(&mut rng)).1)
        .find(|power| height(power) == twos)?;
    let mut of_generator = twos;
    while left > 0 {
        let factor = (left + 1..of_generator).fold(generator, |power, _| square(&power));
        root = field.mul(&root, &factor);
        generator = square(&factor);
        error = field.mul(&error, &generator);
        of_generator = core::mem::replace(&mut left, height(&error));
    }
    Some(root)
}

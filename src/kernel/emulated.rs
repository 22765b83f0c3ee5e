//! Eight lanes in plain Rust, for tests. They take the paths of AVX-512 on any processor, and like its
//! multiply-adds they read only the low 52 bits of an operand.

use core::array::from_fn;

use super::lanes::{Lane, Lanes, MASK52};
use super::portable::Portable;

type Vector = [u64; 8];

#[derive(Clone, Copy)]
pub struct Emulated;

/// Methods that do in each lane what the portable one does.
macro_rules! lane_by_lane {
    ($(fn $name:ident($($vector:ident),* $(; $bits:ident)?);)*) => {$(
        fn $name(self, $($vector: Vector),* $(, $bits: u32)?) -> Vector {
            let mut result = [0; 8];
            let mut lane = 0;
            // A test build would call a function for each step of an iterator.
            while lane < 8 {
                result[lane] = Portable.$name($($vector[lane]),* $(, $bits)?);
                lane += 1;
            }
            result
        }
    )*};
}

impl Lanes for Emulated {
    const WIDTH: usize = 8;
    type Vector = Vector;
    type Operand = Vector;
    /// Columns of weight 1 and 2^52.
    type Wide = [Vector; 2];
    type Modular = super::modular::Montgomery<Self>;

    lane_by_lane! {
        fn add(a, b);
        fn sub(a, b);
        fn and(a, b);
        fn or(a, b);
        fn unless(mask, a);
        fn select(mask, a, b);
        fn shl(a; bits);
        fn shr(a; bits);
        fn at_most(a, b);
        fn sub_mod(a, b, modulus);
        fn wrapping_mul(a, b);
    }

    fn splat(self, value: u64) -> Vector {
        [value; 8]
    }

    fn load<W: Lane>(self, items: &[W]) -> Vector {
        from_fn(|lane| items.get(lane).map_or(0, |item| item.widen()))
    }

    fn store<W: Lane>(self, items: &mut [W], value: Vector) {
        items
            .iter_mut()
            .zip(value)
            .for_each(|(item, lane)| *item = W::narrow(lane));
    }

    fn any(self, a: Vector) -> bool {
        a != [0; 8]
    }

    fn zip(self, a: Vector, b: Vector) -> [Vector; 2] {
        [0, 4].map(|first| from_fn(|lane| [a, b][lane % 2][first + lane / 2]))
    }

    fn small_mul_add(self, sum: Vector, a: Vector, b: Vector) -> Vector {
        self.mul_add([sum, [0; 8]], a, b)[0]
    }

    fn operand(self, a: Vector) -> Vector {
        a
    }

    fn wide_zero(self) -> [Vector; 2] {
        [[0; 8]; 2]
    }

    fn mul_add(self, [mut low, mut high]: [Vector; 2], a: Vector, b: Vector) -> [Vector; 2] {
        let mut lane = 0;
        while lane < 8 {
            let product = (a[lane] & MASK52) as u128 * (b[lane] & MASK52) as u128;
            low[lane] = low[lane].wrapping_add(product as u64 & MASK52);
            high[lane] = high[lane].wrapping_add((product >> 52) as u64);
            lane += 1;
        }
        [low, high]
    }

    fn join(self, low: Vector, high: Vector) -> [Vector; 2] {
        [low, high]
    }

    fn split(self, [low, high]: [Vector; 2]) -> [Vector; 2] {
        [
            self.and(low, self.splat(MASK52)),
            self.add(high, self.shr(low, 52)),
        ]
    }

    fn carryless_mul(self, a: u64, b: u64) -> u128 {
        Portable.carryless_mul(a, b)
    }
}

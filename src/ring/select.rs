//! The choice of storage from `P` and `N`, at compile time.
//!
//! Stable Rust cannot compute a type from generic constants, so a table gives each common prime its
//! bits per digit as a typenum number; that times N picks a rung of a ladder of storages.

use core::ops::{Add, Mul, Shl, Shr};

use typenum::{B0, B1, Const, Shleft, Shright, Sum, ToUInt, U, U1, U10, U29, UInt, UTerm};

use super::Size;
use super::arithmetic::Arithmetic;
use super::ops::limbs::LimbOps;
use super::ops::series::{SeriesOps, field_bits};
use super::ops::word::WordOps;
use super::prime::{is_prime, scaled_log2};
use super::storage::Limbs;

/// The default storage of a static ring: the smallest that holds an element.
///
/// It needs N ≤ 1024, elements of at most 8,192 bits, and a prime that is below 1024 or in a short
/// list of popular ones. [`zp!`](crate::zp) and [`series!`](crate::series) reach the other rings.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Auto;

/// A storage for Z/P^N.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a storage: use `u32`, `u64` or `Limbs<L>`"
)]
pub trait ZpStorage<const P: u64, const N: usize>: 'static {
    type Ops: Arithmetic<Raw: Copy>;
    const OPS: &'static Self::Ops;
}

/// A storage for F_P\[t\]/t^N.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a storage for series: use `Limbs<L>`")]
pub trait SeriesStorage<const P: u64, const N: usize>: 'static {
    type Ops: Arithmetic<Raw: Copy>;
    const OPS: &'static Self::Ops;
}

/// The bits of an element. A bad parameter stops the compilation.
const fn element_bits(prime: u64, precision: usize, series: bool) -> u64 {
    assert!(is_prime(prime), "P is not prime");
    assert!(precision > 0, "the precision N must be at least 1");
    let bits = Size::base_bits(prime, series, precision as u64);
    assert!(
        bits <= crate::limits::constants::ELEMENT_BITS,
        "N is above the limit on the size of an element"
    );
    bits
}

const fn checked_precision(prime: u64, precision: usize, series: bool, bits: usize) -> u32 {
    assert!(
        element_bits(prime, precision, series) <= bits as u64,
        "the storage is too small for this P and N"
    );
    precision as u32
}

/// The rung for the macros: 0 for `u32`, else the number of limbs.
pub const fn rung(prime: u64, precision: usize, series: bool) -> usize {
    let bits = element_bits(prime, precision, series);
    if bits <= 32 && !series {
        0
    } else {
        bits.div_ceil(64) as usize
    }
}

impl<const P: u64, const N: usize> ZpStorage<P, N> for u32 {
    type Ops = WordOps<u32>;
    const OPS: &'static Self::Ops = &WordOps::new(P, checked_precision(P, N, false, 32));
}

impl<const P: u64, const N: usize> ZpStorage<P, N> for u64 {
    type Ops = WordOps<u64>;
    const OPS: &'static Self::Ops = &WordOps::new(P, checked_precision(P, N, false, 64));
}

impl<const P: u64, const N: usize, const L: usize> ZpStorage<P, N> for Limbs<L> {
    type Ops = LimbOps<Self>;
    #[allow(long_running_const_eval)]
    const OPS: &'static Self::Ops = &LimbOps::constant(P, checked_precision(P, N, false, 64 * L));
}

impl<const P: u64, const N: usize, const L: usize> SeriesStorage<P, N> for Limbs<L> {
    type Ops = SeriesOps<Self>;
    const OPS: &'static Self::Ops = &SeriesOps::new(P, checked_precision(P, N, true, 64 * L), L);
}

impl<const P: u64, const N: usize> ZpStorage<P, N> for Auto
where
    Prime<P>: Listed,
    Const<N>: Countable,
    ZpLog<P>: Scale<<Const<N> as Countable>::Count, Halves: Ladder<Zp: ZpStorage<P, N>>>,
{
    type Ops = <AutoZp<P, N> as ZpStorage<P, N>>::Ops;
    const OPS: &'static Self::Ops = <AutoZp<P, N> as ZpStorage<P, N>>::OPS;
}

impl<const P: u64, const N: usize> SeriesStorage<P, N> for Auto
where
    Prime<P>: Listed,
    Const<N>: Countable,
    SeriesLog<P>:
        Scale<<Const<N> as Countable>::Count, Halves: Ladder<Series: SeriesStorage<P, N>>>,
{
    type Ops = <AutoSeries<P, N> as SeriesStorage<P, N>>::Ops;
    const OPS: &'static Self::Ops = <AutoSeries<P, N> as SeriesStorage<P, N>>::OPS;
}

type ZpLog<const P: u64> = <Prime<P> as Listed>::ZpLog;
type SeriesLog<const P: u64> = <Prime<P> as Listed>::SeriesLog;
type Halves<Log, const N: usize> = <Log as Scale<<Const<N> as Countable>::Count>>::Halves;
type AutoZp<const P: u64, const N: usize> = <Halves<ZpLog<P>, N> as Ladder>::Zp;
type AutoSeries<const P: u64, const N: usize> = <Halves<SeriesLog<P>, N> as Ladder>::Series;

#[derive(Debug)]
pub struct Prime<const P: u64>;

/// The bits per digit of a prime, times 2^24 and rounded up.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not listed: P is not prime, or is above 1024, or is generic and lacks the bound `StaticRing` for this N",
    label = "no storage is known for this P",
    note = "for a prime above 1024, write `dvr::zp!(P, N)` or `dvr::series!(P, N)`",
    note = "in generic code, add `where ZpRing<P, N>: StaticRing` or `where SeriesRing<P, N>: StaticRing`",
    note = "each precision needs a bound of its own: `truncate::<4>()` needs `ZpRing<P, 4>: StaticRing` too"
)]
pub trait Listed {
    type ZpLog;
    type SeriesLog;
}

#[diagnostic::on_unimplemented(
    message = "the precision N is above 1024, or is generic and lacks the bound `StaticRing`",
    label = "no storage is known for this N",
    note = "for a precision above 1024, write `dvr::zp!(P, N)` or `dvr::series!(P, N)`",
    note = "in generic code, add `where ZpRing<P, N>: StaticRing` or `where SeriesRing<P, N>: StaticRing`",
    note = "each precision needs a bound of its own: `truncate::<4>()` needs `ZpRing<P, 4>: StaticRing` too"
)]
pub trait Countable {
    type Count;
}

#[diagnostic::do_not_recommend]
impl<const N: usize> Countable for Const<N>
where
    Self: ToUInt,
{
    type Count = U<N>;
}

/// One more than the 32-bit halves of limbs that `Count` digits need. Without its last bit, that is
/// the number of limbs.
pub trait Scale<Count> {
    type Halves;
}

type FiveOnes<High> = UInt<UInt<UInt<UInt<UInt<High, B1>, B1>, B1>, B1>, B1>;
/// 2^30 − 1: it rounds up to a multiple of 2^29, and adds one.
type RoundUp = FiveOnes<FiveOnes<FiveOnes<FiveOnes<FiveOnes<FiveOnes<UTerm>>>>>>;

/// A number in base 1024. It is put together only for the primes in use, which keeps the table
/// cheap.
#[derive(Debug)]
pub struct Pieces<const HIGH: usize, const MIDDLE: usize, const LOW: usize>;

/// 1024·self + `Next`.
pub trait Append<Next> {
    type Number;
}

impl<High: Shl<U10, Output: Add<Next>>, Next> Append<Next> for High {
    type Number = Sum<Shleft<High, U10>, Next>;
}

impl<const HIGH: usize, const MIDDLE: usize, const LOW: usize, Count, Log, Product> Scale<Count>
    for Pieces<HIGH, MIDDLE, LOW>
where
    Const<HIGH>: ToUInt,
    Const<MIDDLE>: ToUInt,
    Const<LOW>: ToUInt,
    U<HIGH>: Append<U<MIDDLE>, Number: Append<U<LOW>, Number = Log>>,
    Log: Mul<Count, Output = Product>,
    Product: Add<RoundUp, Output: Shr<U29>>,
{
    type Halves = Shright<Sum<Product, RoundUp>, U29>;
}

#[diagnostic::on_unimplemented(
    message = "the precision N is 0, or an element would have more than 8,192 bits",
    label = "no storage is known for this N",
    note = "write `dvr::zp!(P, N)` or `dvr::series!(P, N)` for larger elements"
)]
/// The storages that one size of element takes.
pub trait Ladder {
    /// The storage of a p-adic integer.
    type Zp;
    /// The storage of a series.
    type Series;
}

/// Picks the storage of a rung for the macros: `u32`, `u64`, or limbs.
#[derive(Debug)]
pub struct Rung<const KIND: usize, const L: usize>;

impl<const L: usize> Ladder for Rung<0, L> {
    type Zp = u32;
    type Series = Limbs<1>;
}

impl<const L: usize> Ladder for Rung<1, L> {
    type Zp = u64;
    type Series = Limbs<1>;
}

impl<const L: usize> Ladder for Rung<2, L> {
    type Zp = Limbs<L>;
    type Series = Limbs<L>;
}

impl Ladder for UInt<U1, B0> {
    type Zp = u32;
    type Series = Limbs<1>;
}

impl Ladder for UInt<U1, B1> {
    type Zp = u64;
    type Series = Limbs<1>;
}

macro_rules! ladder {
    ($($limbs:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<Bit> Ladder for UInt<typenum::$limbs, Bit> {
            type Zp = Limbs<{ <typenum::$limbs as typenum::Unsigned>::USIZE }>;
            type Series = Self::Zp;
        }
    )*};
}

ladder! {
    U2 U3 U4 U5 U6 U7 U8 U9 U10 U11 U12 U13 U14 U15 U16 U17 U18 U19 U20 U21 U22 U23 U24 U25 U26 U27 U28 U29 U30
    U31 U32 U33 U34 U35 U36 U37 U38 U39 U40 U41 U42 U43 U44 U45 U46 U47 U48 U49 U50 U51 U52 U53 U54 U55 U56 U57
    U58 U59 U60 U61 U62 U63 U64 U65 U66 U67 U68 U69 U70 U71 U72 U73 U74 U75 U76 U77 U78 U79 U80 U81 U82 U83 U84
    U85 U86 U87 U88 U89 U90 U91 U92 U93 U94 U95 U96 U97 U98 U99 U100 U101 U102 U103 U104 U105 U106 U107 U108
    U109 U110 U111 U112 U113 U114 U115 U116 U117 U118 U119 U120 U121 U122 U123 U124 U125 U126 U127 U128
}

/// Ten bits of a prime's scaled logarithm; the top piece may be 1024.
const fn log_piece(prime: u64, piece: u32) -> usize {
    let log = scaled_log2(prime, 24);
    let plain = (prime.ilog2() as u64 + 1) << 24;
    let bits = (if log < plain { log } else { plain }) >> (10 * piece);
    (if piece == 2 { bits } else { bits % 1024 }) as usize
}

macro_rules! primes {
    ($($prime:literal)*) => {$(
        impl Listed for Prime<$prime> {
            type ZpLog = Pieces<{ log_piece($prime, 2) }, { log_piece($prime, 1) }, { log_piece($prime, 0) }>;
            type SeriesLog = Pieces<{ 16 * field_bits($prime) as usize }, 0, 0>;
        }
    )*
        #[cfg(test)]
        #[test]
        fn listed_numbers_are_prime_and_cover_the_small_primes() {
            let listed: &[u64] = &[$($prime),*];
            assert!(listed.iter().all(|&prime| is_prime(prime)));
            assert!((0..1024).all(|n| listed.contains(&n) == is_prime(n)));
        }
    };
}

primes! {
    2 3 5 7 11 13 17 19 23 29 31 37 41 43 47 53 59 61 67 71 73 79 83 89 97 101 103 107 109 113 127 131 137 139
    149 151 157 163 167 173 179 181 191 193 197 199 211 223 227 229 233 239 241 251 257 263 269 271 277 281 283
    293 307 311 313 317 331 337 347 349 353 359 367 373 379 383 389 397 401 409 419 421 431 433 439 443 449 457
    461 463 467 479 487 491 499 503 509 521 523 541 547 557 563 569 571 577 587 593 599 601 607 613 617 619 631
    641 643 647 653 659 661 673 677 683 691 701 709 719 727 733 739 743 751 757 761 769 773 787 797 809 811 821
    823 827 829 839 853 857 859 863 877 881 883 887 907 911 919 929 937 941 947 953 967 971 977 983 991 997 1009
    1013 1019 1021 1031 8191 10007 12289 32003 65521 65537 131071 524287 1000003 998244353 1000000007 2147483647
    4294967291 2305843009213693951 18446744069414584321 18446744073709551557
}

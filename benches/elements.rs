//! Sums, products and inverses of elements, static and run-time, beside crypto-bigint's two
//! Montgomery forms. `cargo bench --bench elements`

#[path = "common/power.rs"]
mod power;

use std::hint::black_box;
use std::ops::{Add, Mul};

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, BenchmarkId, Criterion};
use crypto_bigint::modular::{BoxedMontyForm, BoxedMontyParams, ConstMontyForm, ConstMontyParams};
use crypto_bigint::{BoxedUint, Odd};
use dvr::{DynZpRing, Element, Limbs, Ring, Zp, ZpRing};
use power::Power;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

/// Enough operands that the processor does not learn their branches.
const OPERANDS: usize = 1024;

fn operations<T>(
    group: &mut BenchmarkGroup<'_, WallTime>,
    name: &str,
    units: &[T],
    invert: impl Fn(&T) -> T,
) where
    for<'a> &'a T: Add<Output = T> + Mul<Output = T>,
{
    let mut pairs = units.iter().zip(&units[1..]).cycle();
    let mut next = || black_box(pairs.next().expect("a cycle does not end"));
    group.bench_function(BenchmarkId::new("add", name), |bencher| {
        bencher.iter(|| apply(next(), Add::add))
    });
    group.bench_function(BenchmarkId::new("mul", name), |bencher| {
        bencher.iter(|| apply(next(), Mul::mul))
    });
    group.bench_function(BenchmarkId::new("invert", name), |bencher| {
        bencher.iter(|| invert(next().0))
    });
}

fn apply<'a, T>((a, b): (&'a T, &'a T), operation: impl Fn(&'a T, &'a T) -> T) -> T {
    operation(a, b)
}

fn units<R: Ring>(ring: R) -> Vec<Element<R>> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    std::iter::repeat_with(|| ring.random(&mut rng))
        .filter(Element::is_unit)
        .take(OPERANDS)
        .collect()
}

fn ours<R: Ring>(group: &mut BenchmarkGroup<'_, WallTime>, name: &str, ring: R) {
    operations(group, name, &units(ring), |x| {
        x.inverse().expect("it is a unit")
    });
}

/// 5^N takes L limbs, which `S` holds.
fn compare<const N: usize, const L: usize, S>(criterion: &mut Criterion) -> dvr::Result<()>
where
    ZpRing<5, N, S>: Ring,
{
    let mut group = criterion.benchmark_group(format!("5^{N}"));
    let fixed = ZpRing::<5, N, S>::new();
    ours(&mut group, "Zp", fixed);
    ours(&mut group, "DynZpRing", DynZpRing::new(5, N as u32)?);

    let integers = units(fixed)
        .iter()
        .map(Zp::to_uint::<L>)
        .collect::<dvr::Result<Vec<_>>>()?;
    let constant: Vec<_> = integers
        .iter()
        .map(ConstMontyForm::<Power<N>, L>::new)
        .collect();
    operations(&mut group, "ConstMontyForm", &constant, |x| {
        x.invert_vartime().expect("it is a unit")
    });
    let modulus = BoxedUint::from(**<Power<N> as ConstMontyParams<L>>::PARAMS.modulus());
    let params = BoxedMontyParams::new_vartime(Odd::new(modulus).expect("5 is odd"));
    let boxed: Vec<_> = integers
        .iter()
        .map(|x| BoxedMontyForm::new(x.into(), &params))
        .collect();
    operations(&mut group, "BoxedMontyForm", &boxed, |x| {
        x.invert_vartime().expect("it is a unit")
    });
    Ok(())
}

fn main() -> dvr::Result<()> {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    compare::<20, 1, u64>(&mut criterion)?;
    compare::<55, 2, Limbs<2>>(&mut criterion)?;
    compare::<110, 4, Limbs<4>>(&mut criterion)?;
    compare::<400, 15, Limbs<15>>(&mut criterion)?;
    compare::<1764, 64, Limbs<64>>(&mut criterion)?;
    criterion.final_summary();
    Ok(())
}

//! The operations on matrices, with the ring and the size each fixed at compile time or chosen at
//! run time. `cargo bench --bench static_vs_runtime`

mod common;

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion};
use dvr::{Const, Dim, DynZpRing, Element, Limbs, Matrix, Ring, ZpRing};

type Operation<R, D> = fn(&Matrix<Element<R>, D, D>);

fn operations<R: Ring, D: Dim>(criterion: &mut Criterion, design: &str, ring: R, size: D) {
    let operations: [(&str, Operation<R, D>); 5] = [
        ("product", |m| _ = black_box(m * m)),
        ("lu", |m| _ = black_box(m.lu())),
        ("lv", |m| _ = black_box(m.lv())),
        ("det", |m| _ = black_box(m.det())),
        ("inverse", |m| _ = black_box(m.inverse())),
    ];
    let pool = common::pool(ring, size);
    for (name, operation) in operations {
        let mut group =
            criterion.benchmark_group(format!("{name} {}^{}", ring.prime(), ring.precision()));
        let mut matrices = pool.iter().cycle();
        group.bench_function(BenchmarkId::new(design, size.size()), |bencher| {
            bencher.iter(|| matrices.next().map(operation));
        });
    }
}

fn compare(criterion: &mut Criterion, fixed: impl Ring, named: impl Ring) -> dvr::Result<()> {
    let default = DynZpRing::new(fixed.prime(), fixed.precision())?;
    operations(criterion, "static ring, static size", fixed, Const::<4>);
    operations(criterion, "static ring, static size", fixed, Const::<8>);
    operations(criterion, "static ring, static size", fixed, Const::<16>);
    operations(criterion, "run-time ring, static size", named, Const::<8>);
    for size in [4, 8, 16, 125] {
        operations(criterion, "static ring", fixed, size);
        operations(criterion, "run-time ring", named, size);
        operations(criterion, "run-time ring and storage", default, size);
    }
    Ok(())
}

fn main() -> dvr::Result<()> {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    compare(
        &mut criterion,
        ZpRing::<5, 20>::new(),
        DynZpRing::<u64>::with_storage(5, 20)?,
    )?;
    compare(
        &mut criterion,
        ZpRing::<5, 110>::new(),
        DynZpRing::<Limbs<4>>::with_storage(5, 110)?,
    )?;
    criterion.final_summary();
    Ok(())
}

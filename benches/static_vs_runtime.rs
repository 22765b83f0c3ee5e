//! `lu` with the ring and the size each fixed at compile time or chosen at run time, and the two
//! forms of L'V'. `cargo bench --bench static_vs_runtime`

mod common;

use std::hint::black_box;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, BenchmarkId, Criterion};
use dvr::{Const, Dim, DynZpRing, Limbs, Ring, ZpRing};

fn lu<R: Ring, D: Dim>(group: &mut BenchmarkGroup<'_, WallTime>, name: &str, ring: R, size: D) {
    let pool = common::pool(ring, size);
    let mut matrices = pool.iter().cycle();
    group.bench_function(BenchmarkId::new(name, size.size()), |bencher| {
        bencher.iter(|| _ = black_box(&matrices.next().map(|matrix| matrix.lu())));
    });
}

fn compare<S: Ring, R: Ring>(
    criterion: &mut Criterion,
    title: &str,
    fixed: S,
    chosen: R,
) -> dvr::Result<()> {
    let mut group = criterion.benchmark_group(title);
    let any = DynZpRing::new(fixed.prime(), fixed.precision())?;
    lu(&mut group, "static ring, static size", fixed, Const::<4>);
    lu(&mut group, "static ring, static size", fixed, Const::<8>);
    lu(&mut group, "static ring, static size", fixed, Const::<16>);
    lu(&mut group, "run-time ring, static size", chosen, Const::<8>);
    for size in [4, 8, 16, 125, 500] {
        lu(&mut group, "static ring", fixed, size);
        lu(&mut group, "run-time ring", chosen, size);
        lu(&mut group, "run-time ring and storage", any, size);
    }
    Ok(())
}

fn main() -> dvr::Result<()> {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    compare(
        &mut criterion,
        "lu 5^20",
        ZpRing::<5, 20>::new(),
        DynZpRing::<u64>::with_storage(5, 20)?,
    )?;
    compare(
        &mut criterion,
        "lu 5^110",
        ZpRing::<5, 110>::new(),
        DynZpRing::<Limbs<4>>::with_storage(5, 110)?,
    )?;
    let mut group = criterion.benchmark_group("lv 5^110");
    for size in [32, 64, 128] {
        let matrix = &common::pool(ZpRing::<5, 110>::new(), size)[0];
        group.bench_function(BenchmarkId::new("plain", size), |bencher| {
            bencher.iter(|| matrix.lv_plain())
        });
        group.bench_function(BenchmarkId::new("recursive", size), |bencher| {
            bencher.iter(|| matrix.lv_recursive())
        });
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}

//! Times everyday calls beside a peer, and prints them from the worst ratio down.
//!
//! `cargo bench --features exact,factors --bench everyday`, with words after `--` to keep the rows that have
//! them all. The word `avx2` or `portable` limits the instruction set instead. The peers are `gp`, and python-flint
//! and passagemath under the interpreter that `PYTHON` names; a row whose peer is missing shows
//! our time alone.

mod applications;
mod chains;
mod matrices;
mod numbers;
mod parts;
mod peer;
mod polynomials;
mod spectrum;
mod table;

use dvr::{DynSeriesRing, DynZpRing, Ring, SeriesRing, Simd, ZpRing};
use rand::SeedableRng;
use table::Table;

fn rng() -> rand::rngs::ChaCha8Rng {
    rand::rngs::ChaCha8Rng::seed_from_u64(1)
}

/// A ring, with its name in the table.
#[derive(Clone, Copy)]
struct Named<'a, R> {
    name: &'a str,
    ring: R,
}

impl<R: Ring> Named<'_, R> {
    /// Defines p and N for a peer, and `unit()`, which draws one of the ring.
    fn in_pari(self) -> String {
        let unit = match self.name.contains("[[t]]") {
            true => "Ser(vector(N, k, Mod(if(k > 1, random(p), 1), p)), t)",
            false => "2 + p * random(p^N) + (p == 2) + O(p^N)",
        };
        let ring = self.ring;
        format!(
            "p = {}; N = {};\nunit() = {unit};\n",
            ring.prime(),
            ring.precision()
        )
    }
}

fn named<R>(name: &str, ring: R) -> Named<'_, R> {
    Named { name, ring }
}

fn for_sources<R: Ring>(table: &mut Table, named: Named<'_, R>) -> dvr::Result<()> {
    chains::operations(table, named, dvr::Const::<1>)?;
    chains::operations(table, named, dvr::Const::<4>)?;
    chains::operations(table, named, dvr::Const::<16>)
}

fn main() -> dvr::Result<()> {
    let mut words: Vec<_> = std::env::args().skip(1).collect();
    for (name, simd) in [("avx2", Simd::Avx2), ("portable", Simd::Portable)] {
        if words.iter().any(|word| word == name) {
            Simd::set_limit(simd);
        }
    }
    words.retain(|word| !["--bench", "avx2", "portable"].contains(&word.as_str()));
    let table = &mut Table::new(words);

    let fixed = named("static 5^20", ZpRing::<5, 20>::new());
    let default = named("5^20", DynZpRing::new(5, 20)?);
    numbers::of_ring(table, fixed)?;
    numbers::of_ring(table, named("static 5^1000", ZpRing::<5, 1000>::new()))?;
    for (prime, precision) in [
        (5, 20),
        (5, 1000),
        (5, 10_000),
        (2, 1000),
        (1_000_003, 20),
        (1_000_003, 1000),
    ] {
        let name = format!("{prime}^{precision}");
        numbers::of_ring(table, named(&name, DynZpRing::new(prime, precision)?))?;
    }
    numbers::of_ring(
        table,
        named("static F_5[[t]], N = 20", SeriesRing::<5, 20>::new()),
    )?;
    for precision in [20, 1000] {
        let name = format!("F_5[[t]], N = {precision}");
        numbers::of_ring(table, named(&name, DynSeriesRing::new(5, precision)?))?;
    }
    numbers::of_unramified(table, fixed, dvr::Const::<2>)?;
    numbers::of_unramified(table, fixed, dvr::Const::<20>)?;
    for degree in [2, 20] {
        numbers::of_unramified(table, default, degree)?;
    }
    numbers::of_unramified(table, named("5^1000", DynZpRing::new(5, 1000)?), 5)?;
    numbers::of_eisenstein(table, default)?;
    numbers::of_new_rings(table);

    polynomials::products(table, fixed)?;
    polynomials::products(table, default)?;
    for prime in [5, 101, 1_000_003] {
        polynomials::roots(
            table,
            named(&format!("{prime}^20"), DynZpRing::new(prime, 20)?),
        )?;
    }
    polynomials::quotient_rings(table, default)?;

    matrices::small(table, fixed, dvr::Const::<4>)?;
    matrices::small(table, fixed, dvr::Const::<8>)?;
    matrices::on_heap(table, fixed)?;
    matrices::on_heap(table, default)?;
    spectrum::eigenvalues(table, named("1009^15", DynZpRing::new(1009, 15)?), 60)?;
    for d in [4, 20] {
        spectrum::eigenvalues(table, named("101^9", DynZpRing::new(101, 9)?), d)?;
    }
    spectrum::hecke(table)?;
    for prime in [2, 5, 101, 1_000_003] {
        parts::factor(
            table,
            named(&format!("{prime}^20"), DynZpRing::new(prime, 20)?),
        )?;
    }
    chains::somos(table);
    for_sources(table, fixed)?;
    for_sources(table, named("static 5^100", ZpRing::<5, 100>::new()))?;
    chains::matrices(table, fixed)?;
    parts::split(table, default)?;
    parts::modular(table, default)?;
    parts::modular(table, named("2^32", DynZpRing::new(2, 32)?))?;
    spectrum::exact(table, default)?;
    applications::simultaneous(table, default)?;
    applications::sheaf(table, named("5^100", DynZpRing::new(5, 100)?))?;
    table.print();
    Ok(())
}

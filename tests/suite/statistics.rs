//! The laws, against enumeration and against sampling.

use std::collections::HashMap;

use dvr::stats::Observation::{self, AtLeast, Exact};
use dvr::stats::{Experiment, Goal, Laws, Quantity, Variables};
use dvr::{DMatrix, DynSeriesRing, DynZpRing, Element, Ring};
use rand::RngExt;

use crate::oracle::*;

fn word(p: u64, n: usize) -> DynZpRing<u64> {
    DynZpRing::with_storage(p, n as u32).unwrap()
}

fn all_matrices<R: Ring>(ring: R, d: usize) -> impl Iterator<Item = DMatrix<Element<R>>> {
    let p = ring.prime();
    let len = ring.precision() * ring.residue_degree() as u32;
    let elements: Vec<_> = (0..p.pow(len))
        .map(|n| {
            ring.with_digits(&(0..len).map(|k| n / p.pow(k) % p).collect::<Vec<_>>())
                .unwrap()
        })
        .collect();
    let count = elements.len();
    (0..count.pow((d * d) as u32)).map(move |n| {
        DMatrix::from_fn(ring, d, d, |i, j| {
            elements[n / count.pow((i * d + j) as u32) % count].clone()
        })
    })
}

fn all_v(variables: &Variables, d: usize) -> Vec<Observation> {
    (0..d)
        .flat_map(|j| (0..=j).map(move |i| variables.v(i, j).unwrap()))
        .collect()
}

#[track_caller]
fn assert_near(a: f64, b: f64) {
    assert!((a - b).abs() <= 1e-11 * b.abs(), "{a} and {b}");
}

#[test]
fn enumeration_matches_the_laws_exactly() {
    fn run<R: Ring>(ring: R, d: usize) {
        let laws = Laws::of(ring);
        let n = ring.precision();
        let q = ring.prime().pow(ring.residue_degree() as u32);
        let mut joint = HashMap::new();
        let mut total = 0u64;
        let mut at_most = vec![[0u64; 3]; n as usize];
        for m in all_matrices(ring, d) {
            let variables = m.variables().unwrap();
            *joint.entry(all_v(&variables, d)).or_insert(0u64) += 1;
            assert_eq!(
                variables.det().exact().map(i64::from),
                m.det().unwrap().valuation().filter(|&v| v < n.into())
            );
            for (k, x) in [
                variables.det(),
                variables.minors()[0],
                variables.blocks(&[1, d - 1]).unwrap()[1],
            ]
            .into_iter()
            .enumerate()
            {
                (x.at_least()..n).for_each(|v| at_most[v as usize][k] += 1);
            }
            total += 1;
        }
        // Independent and geometric: the joint law is a product, in integers.
        assert_eq!(joint.len(), (n as usize + 1).pow((d * (d + 1) / 2) as u32));
        for (values, count) in joint {
            let weights = values
                .iter()
                .map(|x| x.exact().map_or(1, |v| (q - 1) * q.pow(n - 1 - v)));
            assert_eq!(
                count * q.pow(n * values.len() as u32),
                total * weights.product::<u64>()
            );
        }
        for (v, counts) in (0..).zip(at_most) {
            counts.iter().zip([d, 1, d - 1]).for_each(|(&count, size)| {
                assert_near(
                    count as f64 / total as f64,
                    laws.det_at_most(size as u64, v),
                )
            });
            assert_near(laws.geometric(v), (q - 1) as f64 / q.pow(v + 1) as f64);
        }
    }
    run(word(2, 4), 2);
    run(word(3, 2), 2);
    run(word(2, 2), 3);
    run(
        polynomials(DynSeriesRing::new(2, 2).unwrap())
            .unramified(2)
            .ring,
        2,
    );
}

#[test]
fn the_mean_pole_at_size_two_is_q_over_q_squared_minus_one() {
    for (q, n) in [(2u64, 4), (3, 2)] {
        let mut sum = 0;
        let mut total = 0;
        // In units of 1/(q² − 1). V_L is censored exactly when the corner is 0 modulo π^N. Its mean
        // is then N + 1/(q − 1) − v for an entry of valuation v below, and the whole mean if that
        // is 0 too.
        for m in all_matrices(word(q, n), 2) {
            sum += match (m.v_l().unwrap(), m[(1, 0)].valuation()) {
                (Exact(pole), _) => u64::from(pole) * (q * q - 1),
                (AtLeast(_), Some(v)) => (n as u64 - u64::from(v)) * (q * q - 1) + q + 1,
                (AtLeast(_), None) => q,
            };
            total += 1;
        }
        assert_eq!(sum, total * q);
        // The printed lower bound of Theorem 1.1 is strict, but here it is attained.
        assert_near(
            Laws::new(q).unwrap().expected_max(2) - 1.0 / (q - 1) as f64,
            q as f64 / (q * q - 1) as f64,
        );
    }
}

/// Pearson's statistics for the law of V_33, and for the independence of V_01 and V_11, in 3
/// classes each.
fn chi_squares(mut sample: impl FnMut() -> DMatrix<Element<DynZpRing<u64>>>) -> [f64; 2] {
    const SAMPLES: f64 = 6000.0;
    let mut single = [0.0; 3];
    let mut pairs = [[0.0; 3]; 3];
    for _ in 0..SAMPLES as usize {
        let variables = sample().variables().unwrap();
        let class = |i, j| variables.v(i, j).unwrap().at_least().min(2) as usize;
        single[class(3, 3)] += 1.0;
        pairs[class(0, 1)][class(1, 1)] += 1.0;
    }
    let term = |seen: f64, expected: f64| (seen - expected).powi(2) / expected;
    let fit = single
        .iter()
        .zip([2.0 / 3.0, 2.0 / 9.0, 1.0 / 9.0])
        .map(|(&seen, share)| term(seen, share * SAMPLES))
        .sum();
    let expected = |a: usize, b: usize| {
        pairs[a].iter().sum::<f64>() * pairs.iter().map(|row| row[b]).sum::<f64>() / SAMPLES
    };
    [
        fit,
        (0..9)
            .map(|k| term(pairs[k / 3][k % 3], expected(k / 3, k % 3)))
            .sum(),
    ]
}

#[test]
fn the_v_ij_pass_tests_that_a_biased_sampler_fails() {
    // The 0.1% points for 2 and 4 degrees of freedom.
    const LIMITS: [f64; 2] = [13.82, 18.47];
    let ring = word(3, 12);
    let mut rng = rng(1);
    let [fit, independence] = chi_squares(|| DMatrix::random(ring, 4, 4, &mut rng));
    assert!(
        fit < LIMITS[0] && independence < LIMITS[1],
        "{fit} {independence}"
    );
    let [fit, independence] = chi_squares(|| {
        let scales = [(); 4].map(|()| ring.integer(if rng.random_bool(0.15) { 3 } else { 1 }));
        DMatrix::from_fn(ring, 4, 4, |_, j| ring.random(&mut rng) * scales[j])
    });
    assert!(
        fit > LIMITS[0] && independence > LIMITS[1],
        "{fit} {independence}"
    );
}

#[test]
fn closed_forms() {
    let two = Laws::new(2).unwrap();
    let five = Laws::new(5).unwrap();
    assert_near(two.expected_max(3), 3.0 - 1.0 + 1.0 / 7.0);
    // H_d/ln 2 − 1/2, up to a ripple of 2·10^−6.
    assert!(
        (two.expected_max(1_000_000_000) - ((1e9f64.ln() + 0.5772156649) / 2f64.ln() - 0.5)).abs()
            < 1e-5
    );
    assert_near(two.pi(), 2.0 * 0.2887880950866024);
    assert_near(two.det_mean(u64::MAX), 1.6066951524152917);
    assert!((6.4..6.5).contains(&two.sigma()) && five.sigma() < two.sigma());
    assert_near(five.expected_block_max(&[1; 25]), five.expected_max(25));
    assert_near(five.expected_block_max(&[7]), five.det_mean(7));
    // The block mean follows the number of blocks, not their size.
    assert!((five.expected_block_max(&[40; 25]) - five.expected_block_max(&[4; 25])).abs() < 0.01);
    assert_eq!(
        (
            five.expected_max(0),
            five.tail_bound(-1.0),
            five.tail_bound(f64::INFINITY)
        ),
        (0.0, 1.0, 0.0)
    );
    assert!(Laws::new(1).is_err());
}

#[test]
fn sampled_means_and_tails_obey_the_bounds() {
    let laws = Laws::new(2).unwrap();
    let tally = Experiment::new(word(2, 60), 24, 1)
        .unwrap()
        .with_blocks(&[4; 6])
        .unwrap()
        .run(0..3000)
        .unwrap();
    let point = |value: f64| value..=value;
    for (quantity, theory) in [
        (Quantity::Vl, laws.mean_vl(24)),
        (Quantity::BlockVl, laws.mean_block_vl(&[4; 6])),
        (Quantity::MaxDiagonal, point(laws.expected_max(24))),
        (Quantity::MaxBlock, point(laws.expected_block_max(&[4; 6]))),
        (Quantity::Det, point(laws.det_mean(24))),
    ] {
        let mean = tally.histogram(quantity).unwrap().mean().unwrap();
        let slack = 2.0 * mean.margin();
        assert!(
            slack < 0.2 && (theory.start() - slack..=theory.end() + slack).contains(&mean.value()),
            "{quantity:?}: {mean:?}"
        );
    }
    let beyond = |tally: &dvr::stats::Tally, centre: f64, distance: f64| {
        let far = |x: Observation| (f64::from(x.at_least()) - centre).abs() > distance + 0.5;
        tally.histogram(Quantity::Vl).unwrap().count(far) as f64 / tally.samples() as f64
    };
    assert!(
        [4.0, 6.0]
            .into_iter()
            .all(|distance| beyond(&tally, laws.centre(24), distance) <= laws.tail_bound(distance))
    );

    // Theorem 1.2 fails about the printed centre, which is one higher.
    let laws = Laws::new(101).unwrap();
    let tally = Experiment::new(word(101, 9), 4, 1)
        .unwrap()
        .run(0..3000)
        .unwrap();
    assert!(beyond(&tally, laws.centre(4) + 1.0, 0.3) > laws.tail_bound(0.3));
    assert!(beyond(&tally, laws.centre(4), 0.3) <= laws.tail_bound(0.3));
}

#[test]
fn the_planned_precision_is_enough_and_not_far_too_much() {
    for (q, d, risk) in [(2, 12, 0.05), (5, 25, 0.01), (3, 2, 0.1)] {
        let planned = Goal::new(d as u64, 6, risk).precision(q);
        let failures = |n: usize| {
            let tally = Experiment::new(word(q, n), d, 2)
                .unwrap()
                .run(0..3000)
                .unwrap();
            tally
                .histogram(Quantity::StableLoss)
                .unwrap()
                .count(|loss| loss.at_least() as usize + 6 > n) as f64
                / 3000.0
        };
        // The bound can be nearly attained, so allow three standard errors.
        assert!(
            failures(planned) <= risk + 3.0 * (risk / 3000.0).sqrt()
                && failures(planned - 4) > risk,
            "N = {planned} for q = {q}"
        );
    }
    assert_eq!(Goal::new(1, 6, 1e-300).precision(2), 6);
    assert!(
        [(1, 6, 0.5), (2, 0, 0.5), (2, 6, 0.0), (2, 6, f64::NAN)]
            .iter()
            .all(|&(q, k, risk)| Goal::new(9, k, risk).checked_precision(q).is_err())
    );
}

#[test]
fn runs_merge_exactly_and_keep_what_is_censored() {
    let experiment = Experiment::new(word(2, 3), 6, 3).unwrap().with_gauss();
    let whole = experiment.run(0..300).unwrap();
    let mut parts = experiment.run(200..300).unwrap();
    parts.merge(&experiment.run(0..77).unwrap()).unwrap();
    assert!(parts.merge(&experiment.run(76..200).unwrap()).is_err());
    assert!(
        parts
            .merge(
                &Experiment::new(word(2, 3), 6, 4)
                    .unwrap()
                    .with_gauss()
                    .run(77..200)
                    .unwrap()
            )
            .is_err()
    );
    parts.merge(&experiment.run(77..200).unwrap()).unwrap();
    assert_eq!(parts, whole);
    #[cfg(feature = "rayon")]
    for threads in [1, 5] {
        assert_eq!(
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| experiment.run(0..300))
                .unwrap(),
            whole
        );
    }
    let det = whole.histogram(Quantity::Det).unwrap();
    let vl = whole.histogram(Quantity::Vl).unwrap();
    assert_eq!((det.total(), vl.total()), (300, 300));
    assert!(
        det.iter()
            .all(|(x, _)| matches!(x, Exact(..3) | AtLeast(3)))
    );
    assert!(vl.mean().unwrap().censored() > 0 && vl.mean().unwrap().interval().end().is_infinite());
}

//! LU, determinants, inverses and solutions, against every corner of small boxes of lifts.

use dvr::{Ball, Const, DMatrix, Dim, DynSeriesRing, DynZpRing, Error, Matrix, Ring, ZpRing};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use crate::oracle::*;

/// One box, and powers of π for its rows and columns, which give it poles and grade it.
struct Case<'a, R: Ring, D: Domain, N: Dim> {
    model: &'a Model<R, D>,
    size: N,
    /// The last column is a right-hand side.
    augmented: DMatrix<Ball<R>>,
    row_shifts: Vec<i64>,
    col_shifts: Vec<i64>,
}

#[derive(Debug, Default)]
struct Counts {
    answered: usize,
    refused: usize,
}

impl Counts {
    fn add(&mut self, is_answered: bool) {
        *if is_answered {
            &mut self.answered
        } else {
            &mut self.refused
        } += 1;
    }
}

impl<'a, R: Ring, D: Domain, N: Dim> Case<'a, R, D, N> {
    fn new(model: &'a Model<R, D>, size: N, keeps_exact: bool, rng: &mut ChaCha8Rng) -> Self {
        let d = size.size();
        let errors = rng.random_range(if keeps_exact { 1 } else { d }..=5);
        let spread = [0, 0, 40][rng.random_range(0..3)];
        Self {
            model,
            size,
            augmented: model.small_box(d, d + 1, errors, keeps_exact, rng),
            row_shifts: (0..d).map(|_| rng.random_range(-spread..=spread)).collect(),
            col_shifts: (0..=d)
                .map(|_| rng.random_range(-spread..=spread))
                .collect(),
        }
    }

    fn shifted(&self, i: usize, j: usize) -> Ball<R> {
        self.augmented[(i, j)]
            .shifted(self.row_shifts[i] + self.col_shifts[j])
            .unwrap()
    }

    fn matrix(&self) -> Matrix<Ball<R>, N, N> {
        Matrix::from_fn(self.model.ring, self.size, self.size, |i, j| {
            self.shifted(i, j)
        })
    }

    fn square_corners(&self) -> Vec<Rows<D::X>> {
        self.model.corners(
            &self
                .augmented
                .view(.., ..self.size.size())
                .unwrap()
                .to_dynamic(),
        )
    }

    /// Each result is sound, and has its best precision or N significant digits. A static matrix
    /// has no working digits to reach N where the best precision is ∞.
    #[track_caller]
    fn assert_best<B: Dim, C: Dim>(
        &self,
        got: &Matrix<Ball<R>, B, C>,
        shift: impl Fn(usize, usize) -> i64,
        best: &Rows<Best<D::X>>,
    ) {
        let model = self.model;
        for (i, row) in best.iter().enumerate() {
            for (j, value) in row.iter().enumerate() {
                let ball = got[(i, j)].shifted(-shift(i, j)).unwrap();
                let precision = ball.precision().unwrap_or(INF);
                let valuation = model.valuation_of(value);
                let required = match value.precision {
                    INF if self.is_static() => -INF,
                    INF if valuation == INF => model.precision(),
                    best => best.min(valuation + model.precision()),
                };
                assert!(
                    model.contains(&ball, value)
                        && (required..=value.precision).contains(&precision),
                    "({i}, {j}) is {ball}, not {value:?}, over {:?} for\n{}",
                    model.ring,
                    self.augmented
                );
            }
        }
    }

    fn is_static(&self) -> bool {
        size_of::<N>() == 0
    }

    fn check_lu(&self, blocks: &[usize]) -> bool {
        let model = self.model;
        let corners = self.square_corners();
        let ends = (1..blocks.len()).map(|count| blocks[..count].iter().sum());
        let failure = ends
            .into_iter()
            .find(|&end| !model.is_never_singular(&corners, end));
        let matrix = self.matrix();
        let lu = match (matrix.block_lu(blocks), failure) {
            (Ok(lu), None) => lu,
            (Err(Error::Minor { size, .. }), Some(end)) if size == end => return false,
            (got, _) => panic!(
                "{got:?}, but the first bad corner is {failure:?} for {blocks:?} and\n{matrix}"
            ),
        };
        let factors: Vec<_> = corners
            .iter()
            .map(|corner| linear::block_lu(&model.domain, corner, INF, blocks).unwrap())
            .collect();
        let [l, u] = [0, 1].map(|side| model.shared(factors.iter().map(|pair| pair[side].clone())));
        self.assert_best(
            &lu.l().to_matrix(),
            |i, j| self.row_shifts[i] - self.row_shifts[j],
            &l,
        );
        self.assert_best(
            &lu.u().to_matrix(),
            |i, j| self.row_shifts[i] + self.col_shifts[j],
            &u,
        );
        if blocks.len() == matrix.nrows() {
            self.assert_best(
                &matrix.l_factor().unwrap(),
                |i, j| self.row_shifts[i] - self.row_shifts[j],
                &l,
            );
        }
        true
    }

    fn check_det(&self) {
        let d = self.size.size();
        let det = self.matrix().det().unwrap();
        let shift = self.row_shifts.iter().chain(&self.col_shifts[..d]).sum();
        let best = vec![vec![self.model.shared_minor(&self.square_corners(), d)]];
        self.assert_best(
            &DMatrix::from_fn(det.ring(), 1, 1, |_, _| det.clone()),
            |_, _| shift,
            &best,
        );
    }

    fn check_solutions(&self) -> bool {
        let model = self.model;
        let d = self.size.size();
        let matrix = self.matrix();
        let rhs = Matrix::from_fn(model.ring, self.size, Const::<1>, |i, _| self.shifted(i, d));
        let corners = self.square_corners();
        let is_invertible = model.is_never_singular(&corners, d);
        assert_eq!(
            matrix.rank().unwrap().at_least() == d,
            is_invertible,
            "{matrix}"
        );
        if !is_invertible {
            assert!(
                matches!(matrix.inverse(), Err(Error::Singular { rank, .. }) if rank < d),
                "{matrix}"
            );
            assert!(
                matches!(matrix.solve(&rhs), Err(Error::Singular { .. })),
                "{matrix}"
            );
            return false;
        }
        let identity = model.rows(&DMatrix::identity(model.ring, d));
        let inverse = model.shared(
            corners
                .iter()
                .map(|corner| linear::solve(&model.domain, corner, &identity, INF).unwrap()),
        );
        self.assert_best(
            &matrix.inverse().unwrap(),
            |i, k| -self.col_shifts[i] - self.row_shifts[k],
            &inverse,
        );
        let solution = |corner: &Rows<D::X>| {
            let (left, right) = corner
                .iter()
                .map(|row| (row[..d].to_vec(), row[d..].to_vec()))
                .unzip();
            linear::solve(&model.domain, &left, &right, INF).unwrap()
        };
        let x = model.shared(model.corners(&self.augmented).iter().map(solution));
        self.assert_best(
            &matrix.solve(&rhs).unwrap(),
            |i, _| self.col_shifts[d] - self.col_shifts[i],
            &x,
        );
        true
    }
}

fn check<R: Ring, D: Domain, N: Dim>(
    model: &Model<R, D>,
    sizes: &[N],
    keeps_exact: bool,
    rounds: usize,
) {
    let mut rng = rng(11);
    let mut counts = Counts::default();
    for &size in sizes.iter().cycle().take(rounds) {
        let case = Case::new(model, size, keeps_exact, &mut rng);
        case.check_det();
        counts.add(case.check_solutions());
        counts.add(case.check_lu(&vec![1; size.size()]));
        counts.add(case.check_lu(&partition(size.size(), &mut rng)));
    }
    assert!(
        counts.answered > rounds / 2 && counts.refused > rounds / 8,
        "{counts:?}"
    );
}

#[test]
fn heap_matrices_are_tight() {
    for (prime, precision) in [(2, 6), (2, 70), (3, 6), (5, 20)] {
        check(
            &integers(DynZpRing::new(prime, precision).unwrap()),
            &[1, 2, 3, 3, 4, 5],
            true,
            150,
        );
    }
    check(
        &polynomials(DynSeriesRing::new(2, 6).unwrap()),
        &[2, 3, 4],
        true,
        60,
    );
    check(
        &polynomials(DynSeriesRing::new(3, 8).unwrap()),
        &[2, 3, 4],
        true,
        60,
    );
}

#[test]
fn they_are_tight_over_extensions() {
    let base = integers(DynZpRing::new(2, 6).unwrap());
    check(&base.unramified(2), &[2, 3], true, 30);
    check(&base.eisenstein(2), &[2, 3], false, 30);
    check(
        &polynomials(DynSeriesRing::new(2, 3).unwrap())
            .unramified(2)
            .eisenstein(2),
        &[2, 3],
        true,
        16,
    );
}

#[test]
fn static_matrices_are_tight_with_digits_to_spare() {
    check(&integers(ZpRing::<2, 60>::new()), &[Const::<4>], true, 200);
    check(
        &integers(ZpRing::<3, 20>::new()).eisenstein(Const::<2>),
        &[Const::<3>],
        false,
        16,
    );
}

#[test]
fn zeros_that_the_pattern_forces_are_exact() {
    let model = integers(DynZpRing::new(65537, 3).unwrap());
    let mut rng = rng(12);
    let mut zeros = 0;
    for d in (2..8).cycle().take(400) {
        let blocks = partition(d, &mut rng);
        let m = DMatrix::from_fn(model.ring, d, d, |_, _| match rng.random_bool(0.5) {
            true => Ball::from(model.ring.random(&mut rng)).with_precision(rng.random_range(1..4)),
            false => Ball::exact_zero(model.ring),
        });
        // Random numbers of this size do not cancel by chance.
        let lift = model.lift_of_box(&m, &mut rng);
        let mut compare = |got: DMatrix<Ball<_>>, values: Rows<Best<_>>| {
            for (ball, value) in got.iter().zip(values.iter().flatten()) {
                assert_eq!(
                    ball.is_exact_zero(),
                    model.valuation_of(value) == INF,
                    "{blocks:?}\n{m}"
                );
                zeros += usize::from(ball.is_exact_zero());
            }
        };
        let det = m.det().unwrap();
        compare(
            DMatrix::from_fn(model.ring, 1, 1, |_, _| det.clone()),
            vec![vec![linear::smith(&model.domain, &lift, INF).1]],
        );
        if let Some(inverse) = linear::solve(
            &model.domain,
            &lift,
            &model.rows(&DMatrix::identity(model.ring, d)),
            INF,
        ) {
            compare(m.inverse().unwrap(), inverse);
        }
        if let Ok([l, u]) = linear::block_lu(&model.domain, &lift, INF, &blocks) {
            let lu = m.block_lu(&blocks).unwrap();
            compare(lu.l().to_matrix(), l);
            compare(lu.u().to_matrix(), u);
        }
    }
    assert!(zeros > 1000);
}

/// Sizes past those of the panels and the vector kernels, where only random lifts can be had.
#[test]
fn larger_matrices_share_the_digits_claimed_and_no_more() {
    let model = integers(DynZpRing::new(3, 14).unwrap());
    let mut rng = rng(13);
    let d = 13;
    let identity = model.rows(&DMatrix::identity(model.ring, d));
    for family in [Family::Random, Family::Skewed, Family::Antidiagonal] {
        let m = model
            .matrix(family, d, d, &mut rng)
            .to_balls()
            .map(|x| x.with_precision(rng.random_range(9..15)));
        let lu = m.lu().unwrap();
        let inverse = m.inverse().unwrap();
        let det = m.det().unwrap();
        let balls: Vec<_> = lu
            .l()
            .iter()
            .chain(lu.u().iter())
            .chain(&inverse)
            .chain([&det])
            .collect();
        let mut least = vec![INF; balls.len()];
        for _ in 0..14 {
            let lift = model.lift_of_box(&m, &mut rng);
            let [l, u] = linear::block_lu(&model.domain, &lift, INF, &vec![1; d]).unwrap();
            let inverse = linear::solve(&model.domain, &lift, &identity, INF).unwrap();
            let values = [l, u, inverse]
                .into_iter()
                .flatten()
                .flatten()
                .chain([linear::smith(&model.domain, &lift, INF).1]);
            for ((least, ball), value) in least.iter_mut().zip(&balls).zip(values) {
                *least = model.agreement(ball, &value).min(*least);
            }
        }
        assert_eq!(
            least,
            balls
                .iter()
                .map(|ball| ball.precision().unwrap_or(INF))
                .collect::<Vec<_>>(),
            "{m}"
        );
    }
}

#[test]
fn static_matrices_with_no_digit_to_spare_are_sound_and_beat_lowering() {
    let model = integers(ZpRing::<2, 6>::new());
    let mut rng = rng(14);
    let identity = model.rows(&DMatrix::identity(model.ring, 4));
    let mut compared = 0;
    for family in FAMILIES.into_iter().cycle().take(600) {
        let m = model
            .matrix(family, 4, 4, &mut rng)
            .to_static::<4, 4>()
            .unwrap();
        let m = m
            .to_balls()
            .map(|x| x.with_precision(rng.random_range(4..9)));
        let lowered = m.map(|x| x.with_precision(m.precision().unwrap()));
        let lift = model.lift_of_box(&m, &mut rng);
        let mut compare = |got: Option<Vec<Ball<_>>>,
                           lowered: Option<Vec<Ball<_>>>,
                           values: Option<Rows<Best<_>>>| {
            let Some(got) = got else {
                return assert!(lowered.is_none(), "{m}");
            };
            model.assert_sound(&got, &values.unwrap(), &m);
            for (got, lowered) in got.iter().zip(lowered.iter().flatten()) {
                assert!(
                    got.precision().unwrap_or(INF) >= lowered.precision().unwrap_or(INF),
                    "{m}"
                );
                compared += 1;
            }
        };
        let [got, low] = [m, lowered].map(|m| m.det().ok().map(|det| vec![det]));
        compare(
            got,
            low,
            Some(vec![vec![linear::smith(&model.domain, &lift, INF).1]]),
        );
        let [got, low] =
            [m, lowered].map(|m| m.inverse().ok().map(|inverse| inverse.as_slice().to_vec()));
        assert_eq!(got.is_some(), m.rank().unwrap().exact() == Some(4), "{m}");
        compare(
            got,
            low,
            linear::solve(&model.domain, &lift, &identity, INF),
        );
        let [got, low] = [m, lowered].map(|m| {
            m.lu()
                .ok()
                .map(|lu| lu.l().iter().chain(lu.u().iter()).copied().collect())
        });
        compare(
            got,
            low,
            linear::block_lu(&model.domain, &lift, INF, &[1; 4])
                .ok()
                .map(|factors| factors.concat()),
        );
    }
    assert!(compared > 5000);
}

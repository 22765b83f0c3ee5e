"""Each operation, without Sage, against exact arithmetic."""

import random
from fractions import Fraction

import dvr
import oracle
import pytest
from oracle import all_hold, holds

RING = {"prime": 5, "prec": 8}
M = [[5, 1, 2], [1, -1, 7], [3, Fraction(4, 3), 25]]
SINGULAR = [[1, 2, 3], [2, 4, 6], [1, 0, -5]]


def vague_matrix(rng, d):
    """Balls of unequal precisions, and a function that draws a lift of them."""
    centres = [[Fraction(rng.randrange(5**9), 5 ** rng.randrange(2)) for _ in range(d)] for _ in range(d)]
    precisions = [[rng.randrange(7, 11) for _ in range(d)] for _ in range(d)]
    entries = [list(zip(*rows, strict=True)) for rows in zip(centres, precisions, strict=True)]
    balls = [[dvr.Ball(f"{x} + O(5^{n})") for x, n in row] for row in entries]
    return balls, lambda: [[x + rng.randrange(125) * 5**n for x, n in row] for row in entries]


@pytest.mark.parametrize("seed", range(6))
def test_results_hold_for_every_lift_and_the_determinant_is_tight(seed):
    balls, draw = vague_matrix(random.Random(seed), 3)
    det, inverse, adjugate = dvr.det(balls), dvr.inverse(balls), dvr.adjugate(balls)
    (lower, upper), charpoly, x = dvr.lu(balls), dvr.charpoly(balls), dvr.solve(balls, [1, 0, -2])
    lifts = [draw() for _ in range(12)]
    for lift in lifts:
        assert holds(det, oracle.det(lift))
        assert all_hold(inverse, oracle.inverse(lift))
        assert all_hold(adjugate, oracle.adjugate(lift))
        assert all_hold(lower, oracle.l_factor(lift))
        assert all_hold(upper, oracle.product(oracle.inverse(oracle.l_factor(lift)), lift))
        assert all_hold([charpoly], [oracle.charpoly(lift)])
        assert all_hold([[entry] for entry in x], oracle.product(oracle.inverse(lift), [[1], [0], [-2]]))
    assert det.precision() == min(oracle.valuation(oracle.det(lift) - oracle.det(lifts[0]), 5) for lift in lifts)


def test_numbers_are_exact_unless_the_caller_says_not():
    m = [[1, -1], [-1, 1 + 5**20]]
    assert dvr.det(m, **RING) == 5**20
    assert repr(dvr.det(m, **RING, exact=False)) == "O(5^8)"
    assert dvr.rank(SINGULAR, **RING) == 2 and dvr.rank(SINGULAR, **RING, exact=False) != 1
    assert dvr.rank(SINGULAR, **RING, exact=False) == dvr.Rank(2, 3)
    inverse = dvr.inverse(M, **RING)
    assert all_hold(inverse, oracle.inverse(M))
    assert all(ball.precision() is None or ball.relative_precision() >= 8 for row in inverse for ball in row)
    assert dvr.show([[Fraction(1, 75)]], **RING, exact=False).precision() == 8


def test_factorizations_multiply_back():
    m = dvr.Matrix(M, **RING, exact=False)
    p, lower, upper = dvr.plu(m)
    assert (p * m).overlaps(lower * upper) and upper.precision() == 8
    assert dvr.plu(m, certified=True).P == p
    for method in (None, "plain", "recursive"):
        form = dvr.lv(m, method=method)
        assert (m * form.V).overlaps(form.L) and (m * form.W).overlaps(form.H) and not form.degenerate
    form = dvr.hessenberg(m)
    assert (m * form.T).overlaps(form.T * form.H) and 0 in form.H[2, 0]
    for keywords in ({"method": "gauss"}, {"method": "lifted"}, {}):
        assert all_hold(dvr.lu(m, **keywords).L, oracle.l_factor(M))
    assert all_hold(dvr.lu(m, l_only=True), oracle.l_factor(M))
    for method in ("stable", "unit-lower"):
        lower, upper = dvr.lu(m, blocks=[2, 1], method=method)
        assert (lower * upper).overlaps(m) and upper[1, 0].precision() is not None


def test_normal_forms():
    m = [[5, 0], [5, 25]]
    smith = dvr.smith(m, transforms=True, **RING)
    assert smith.valuations == [1, 2] and (smith.left * dvr.Matrix(m, **RING) * smith.right).overlaps(smith.S)
    assert tuple(smith) == (smith.S, smith.left, smith.right)
    assert dvr.smith(SINGULAR, **RING) == dvr.Smith([0, 0, None])
    assert dvr.hermite([[10, 5], [35, 5]], **RING).H.lift() == m
    assert dvr.hermite([[5], [0]], prime=5, prec=2, modular=True).H.lift() == [[5, 0], [0, 0]]


def test_kernels_and_systems():
    assert dvr.kernel(SINGULAR, **RING).kernel.shape == (3, 1)
    [x] = dvr.kernel(SINGULAR, left=True, **RING).kernel.rational_reconstruction()
    assert any(x) and oracle.product([x], SINGULAR) == [[0, 0, 0]]
    assert all_hold([dvr.solve(M, [1, 2, 3], left=True, **RING)], oracle.product([[1, 2, 3]], oracle.inverse(M)))
    assert all_hold(dvr.solve(M, SINGULAR, **RING), oracle.product(oracle.inverse(M), SINGULAR))
    solutions = dvr.solve(SINGULAR, [1, 2, 1], general=True, **RING)
    x = [[entry.rational_reconstruction()] for entry in solutions.X]
    assert oracle.product(SINGULAR, x) == [[1], [2], [1]] and solutions.certain and solutions.rank_at_most == 2


def test_modular_calls():
    m, ring = [[3, 6], [0, 9]], {"prime": 3, "prec": 3, "modular": True}
    assert dvr.kernel(m, **ring).order_exponents == [1, 2]
    x = [[int(entry)] for entry in dvr.solve(m, [6, 9], **ring).X]
    assert [row[0] % 27 for row in oracle.product(m, x)] == [6, 9]
    with pytest.raises(dvr.NoAnswerError, match="no solution"):
        dvr.solve(m, [6, 3], **ring)
    with pytest.warns(dvr.Note, match="modular=True"):
        dvr.kernel("[Mod(3, 27), Mod(6, 27); Mod(0, 27), Mod(9, 27)]")


def test_the_spectrum_of_a_planted_matrix():
    blocks = [[2, 0, 0, 0], [0, 25, 0, 0], [0, 0, 0, 5], [0, 0, 1, 0]]
    change = [[1, 2, 0, 1], [0, 1, 3, 0], [1, 2, 1, 1], [0, 0, 2, 1]]
    m = oracle.product(oracle.product(change, blocks), oracle.inverse(change))
    slopes = [0, Fraction(1, 2), 2]
    assert dvr.slopes(m, **RING) == dvr.Slopes(list(zip(slopes, [1, 2, 1], strict=True)), 0, None, 0)
    eigen = dvr.eigen(m, **RING)
    assert (sorted(map(int, eigen.values)), eigen.others) == ([2, 25], 2)
    balls = dvr.Matrix(m, **RING)
    for k, value in enumerate(eigen.values):
        assert (balls * eigen.vectors[:, k : k + 1]).overlaps(eigen.vectors[:, k : k + 1] * value)
        assert (eigen.left_vectors[k : k + 1] * balls).overlaps(eigen.left_vectors[k : k + 1] * value)
    assert dvr.eigen(m, values=True, **RING).vectors is None
    parts = sorted(dvr.split(m, by="slope", **RING), key=lambda part: part.slope)
    assert [(part.slope, part.factor.lift_centered()) for part in parts] == [
        (0, [-2, 1]),
        (Fraction(1, 2), [-5, 0, 1]),
        (2, [-25, 1]),
    ]
    assert all_hold(parts[0].basis, [[1], [0], [1], [0]])
    charpoly = dvr.charpoly(m, reversed=True, tight=True, **RING)
    assert all_hold([charpoly.charpoly], [oracle.charpoly(m)[::-1]]) and all(charpoly.tight)


@pytest.mark.parametrize(
    "f", ["(x - 3)^2*(x - 1/5)*(x^2 - 5)", [9, -51, Fraction(146, 5), Fraction(26, 5), Fraction(-31, 5), 1]]
)
def test_polynomials(f):
    roots = dvr.roots(f, **RING)
    assert (roots.roots, roots.clusters, roots.multiple, roots.outside) == ([Fraction(1, 5)], [3], [True], 2)
    assert [tuple(slope) for slope in dvr.slopes(f, **RING).slopes] == [(-1, 1), (0, 2), (Fraction(1, 2), 2)]
    assert sorted(part.factor.degree() for part in dvr.factor(f, by="slope", **RING)) == [1, 2, 2]


def test_a_vague_leading_coefficient():
    f = "O(5^3)*x^2 + (1 + O(5^3))*x + 2 + O(5^3)"
    assert (dvr.roots(f).distant, dvr.roots(f).distant_at_most) == (1, -3)
    with pytest.raises(dvr.UndecidedError, match="degree is not known"):
        dvr.factor(f)


@pytest.mark.parametrize("ring", [RING, {**RING, "unramified": 2}, {**RING, "eisenstein": "X^2 - 5"}])
@pytest.mark.parametrize("blocks", [None, [2, 1], [[2, 1], [1, 2]]])
def test_simultaneous(ring, blocks):
    matrices = [dvr.Matrix(m, **ring, exact=False) for m in ([[0, 1, 0], [0, 0, 1], [1, 0, 0]], M)]
    result = dvr.simultaneous(matrices, blocks=blocks, seed=3)
    assert (result.Omega * result.Omega_inverse).overlaps(result.Omega**0)
    for m, (lower, upper) in zip(matrices, result.factors, strict=True):
        assert (result.Omega * m).overlaps(lower * upper) and lower.precision() > 2


def test_sheaf():
    x = dvr.Polynomial("X", prime=5, prec=30)
    stalks = [dvr.Stalk([-5, 0, 1], [[1, "X"], [x + 3, 2]], [0, 2]), dvr.Stalk("X - 1", "[X - 1, 0; 0, 1]")]
    basis = dvr.sheaf(stalks, verify=True)
    assert basis.D[0].lift() == [1] and basis.D[1].lift_centered() == [-25, 25, 10, -10, -1, 1]
    assert basis.verified_digits > 20
    # The first column is in the first stalk, so it is a multiple of (1, X + 3) at a root of X^2 - 5.
    root = dvr.Ball("pi", prime=5, prec=40, eisenstein="X^2 - 5")
    top, bottom = (sum(c * root**k for k, c in enumerate(row[0].lift())) for row in basis.M)
    assert top.valuation() < 5 and 0 in (bottom - (root + 3) * top).with_precision(30)

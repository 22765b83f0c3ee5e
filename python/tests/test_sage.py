"""Sage in, Sage out. The oracle is Sage's own arithmetic, without divisions, on lifts with many more digits."""

import random
import re
from pathlib import Path

import dvr
import pytest

pytest.importorskip("passagemath_modules")

from passagemath_modules import (  # noqa: E402
    GF,
    QQ,
    RR,
    ZZ,
    LaurentSeriesRing,
    PowerSeriesRing,
    Qp,
    QpFP,
    Qq,
    Zmod,
    Zp,
    ZpCA,
    ZpFM,
    Zq,
    ZqCA,
    ZqFM,
    infinity,
    matrix,
    pari,
    polygen,
    vector,
)

x = polygen(ZZ)


def tower(n):
    base = Qq(ZZ(9), n, names="b")
    y = polygen(base.exact_field())
    return base.extension(y**2 + 3 * y - 3 * base.exact_field().gen(), names="w")


# Each takes the precision of its base.
RINGS = {
    "Qp": lambda n: Qp(5, n),
    "Zp": lambda n: Zp(2, 3 * n),
    "long Zp": lambda n: Zp(2**61 - 1, n),
    "ZpCA": lambda n: ZpCA(5, n),
    "Qq": lambda n: Qq(ZZ(25), n, names="b"),
    "Zq by a polynomial": lambda n: Zp(3, n).extension(x**3 + 29 * x + QQ(1) / 4, names="g"),
    "ZqCA": lambda n: ZqCA(ZZ(8), 2 * n, names="b"),
    "Zq": lambda n: Zq(ZZ(4), 2 * n, names="b"),
    "Eisenstein": lambda n: Qp(5, n).extension(x**2 + 5 * x - 10, names="w"),
    "wild Eisenstein": lambda n: Zp(3, n).extension(x**3 + 3 * x - 6, names="w"),
    "Eisenstein CA": lambda n: ZpCA(5, n).extension(x**3 - 5, names="w"),
    "tower": tower,
    "power series": lambda n: PowerSeriesRing(GF(5), "u", default_prec=n),
    "Laurent series": lambda n: LaurentSeriesRing(GF(9, "z", modulus=x**2 + x + 2), "u", default_prec=n),
}
DIGITS = 10


def is_series(ring):
    return hasattr(ring, "default_prec")


def precision(number):
    return number.prec() if is_series(number.parent()) else number.precision_absolute()


def uniformizer(ring):
    return ring.gen() if is_series(ring) else ring.uniformizer()


def generator(ring):
    """That of the residue field."""
    if is_series(ring):
        return ring(ring.base_ring().gen())
    step = ring.base_ring() if ring.absolute_e() > 1 else ring
    return ring(step.gen()) if ring.absolute_f() > 1 else ring.one()


def draw(ring, rng):
    a, pi = generator(ring), uniformizer(ring)
    return sum((rng.randrange(7) + rng.randrange(7) * a) * pi**k for k in range(DIGITS))


def lift(number, big):
    """The number that has its printed digits, in a field with more of them."""
    if is_series(big):
        return (
            big(big.base_ring()["u"](number.shift(-number.valuation()).list())).shift(number.valuation())
            if number
            else big(0)
        )
    a, pi = generator(big), uniformizer(big)
    digits = number.unit_part().expansion() if number else []
    terms = (sum(c * a**i for i, c in enumerate(digit if isinstance(digit, list) else [digit])) for digit in digits)
    return sum((term * pi ** (number.valuation() + k) for k, term in enumerate(terms)), big(0))


def holds(ball, value):
    assert precision(value) >= min(precision(ball), 3 * DIGITS), "the oracle has too few digits"
    difference = lift(ball, value.parent()) - value
    return not difference or difference.valuation() >= precision(ball)


def all_hold(balls, values):
    return all(holds(ball, value) for ball, value in zip(balls.list(), values.list(), strict=True))


def vague_matrix(ring, rng):
    def entry():
        shift = rng.choice([-1, 0, 0, 1] if ring.is_field() else [0, 0, 1])
        return (draw(ring, rng) * uniformizer(ring) ** shift).add_bigoh(rng.randrange(DIGITS - 3, DIGITS))

    entries = [entry() for _ in range(9)]
    entries[2], entries[6] = ring(0), ring(0).add_bigoh(DIGITS - 2)
    return matrix(ring, 3, 3, entries)


def cofactor(m, i, j):
    (a, b), (c, d) = ([m[(i + s) % 3, (j + t) % 3] for t in (1, 2)] for s in (1, 2))
    return a * d - b * c


@pytest.mark.parametrize("name", RINGS)
def test_results_hold_for_every_lift_and_are_tight(name):
    ring, big, rng = RINGS[name](DIGITS), RINGS[name](6 * DIGITS).fraction_field(), random.Random(name)
    for _ in range(3):
        m = vague_matrix(ring, rng)
        shown = dvr.show(m)
        assert shown.parent() is m.parent() and list(map(repr, shown.list())) == list(map(repr, m.list()))
        det, inverse, charpoly = dvr.det(m), dvr.inverse(m), dvr.charpoly(m, "T")
        assert det.parent() is ring and inverse.base_ring() is ring.fraction_field() and charpoly.parent() is ring["T"]
        dets = []
        for _ in range(12):
            errors = [
                0 if precision(e) is infinity else draw(big, rng) * uniformizer(big) ** precision(e) for e in m.list()
            ]
            a = matrix(big, 3, 3, [lift(e, big) + error for e, error in zip(m.list(), errors, strict=True)])
            dets.append(sum(a[0, j] * cofactor(a, 0, j) for j in range(3)))
            assert holds(det, dets[-1])
            assert all_hold(inverse, matrix(big, 3, 3, lambda i, j, a=a, det=dets[-1]: cofactor(a, j, i) / det))
            assert all_hold(charpoly, vector(big, [-dets[-1], sum(cofactor(a, i, i) for i in range(3)), -a.trace(), 1]))
        spread = min((other - dets[0]).valuation() for other in dets[1:])
        assert precision(det) == (min(spread, ring.precision_cap()) if "CA" in name else spread)


@pytest.mark.parametrize("name", RINGS)
def test_every_operation_gives_sage_objects(name):
    ring = RINGS[name](DIGITS)
    pi, a = uniformizer(ring), generator(ring)
    m = matrix(ring, 2, 2, [e.add_bigoh(DIGITS - 1) for e in (a + pi, pi, pi, pi)])
    field = ring.fraction_field()
    lower, upper = dvr.lu(m)
    assert lower * upper == m and lower.base_ring() is field
    p, lower, upper = dvr.plu(m)
    assert p * m == lower * upper and upper.base_ring() is ring
    assert m * dvr.lv(m).V == dvr.lv(m).L
    assert m * dvr.hermite(m).W == dvr.hermite(m).H == matrix(ring, [[1, 0], [0, pi]])
    smith = dvr.smith(m, transforms=True)
    assert smith.left * m * smith.right == smith.S and smith.valuations == [0, 1]
    assert m * dvr.hessenberg(m).T == dvr.hessenberg(m).T * dvr.hessenberg(m).H
    assert dvr.adjugate(m) == matrix([[pi, -pi], [-pi, a + pi]])
    assert int(dvr.rank(m)) == 2 and m[:1] * dvr.kernel(m[:1]).kernel == 0 and dvr.kernel(m).kernel.ncols() == 0
    b = vector(ZZ, [1, -1])
    assert m * dvr.solve(m, b) == b == dvr.solve(m, b, left=True) * m and dvr.solve(m, b).base_ring() is field
    assert dvr.slopes(m).slopes == dvr.slopes(dvr.charpoly(m)).slopes == [(0, 1), (1, 1)]
    eigen = dvr.eigen(m)
    assert [m * v for v in eigen.vectors.columns()] == [
        e * v for e, v in zip(eigen.values, eigen.vectors.columns(), strict=True)
    ]
    assert sorted(root.valuation() for root in dvr.roots(dvr.charpoly(m)).roots) == [0, 1]
    first, second = (part.factor for part in dvr.factor(dvr.charpoly(m, "y")))
    assert first * second == dvr.charpoly(m, "y")
    assert [m * part.basis == part.basis * part.matrix for part in dvr.split(m)] == [True, True]
    result = dvr.simultaneous([m])
    assert result.Omega * m == result.factors[0].L * result.factors[0].U
    y = polygen(field, "y")
    basis = dvr.sheaf([dvr.Stalk(y - 1, matrix([[y**0, y], [a * y, pi]]), [0, 1])], verify=True)
    assert basis.D == [1, y - 1] and basis.M.base_ring() is y.parent()
    assert basis.M[1, 0](1) == a * basis.M[0, 0](1) != 0


def test_from_frobenius_to_the_zeta_function_and_the_unit_root_plane():
    curve = x**5 + 2 * x**3 + x**2 + 3 * x + 2
    frobenius = pari(f"hyperellpadicfrobenius({curve}, 7, 5)").sage()
    numerator = [c.residue(precision(c)).lift_centered() for c in dvr.charpoly(frobenius, reversed=True).list()]
    assert numerator == pari(f"Vec(hyperellcharpoly(Mod(1, 7)*({curve})))").sage()
    [plane] = [part for part in dvr.split(frobenius, by="slope") if part.slope == 0]
    assert plane.slope.parent() is QQ and min(map(precision, plane.basis.list())) == 5
    power = frobenius**32
    assert plane.basis * power[plane.pivots] == power


def test_integers_and_fractions_are_exact():
    m = matrix(ZZ, [[1, -1], [-1, 1 + 5**30]])
    det = dvr.det(m, prime=ZZ(5), prec=ZZ(4))
    assert det.parent() is Qp(5, 4) and repr(det) == "5^30 + O(5^34)"
    assert repr(dvr.det(m, prime=5, prec=4, exact=False)) == "O(5^4)"
    assert dvr.inverse(m / 3, prime=5, prec=4) == ~(m / 3)
    assert dvr.rank(matrix(QQ, [[QQ(1) / 3, 1], [1, 3]]), prime=5, prec=4) == dvr.Rank(1, 1)
    assert dvr.kernel(matrix(ZZ, 0, 3), prime=5, prec=4).kernel == 1
    first, second = dvr.roots((x - 2) * (x - 2 - 5**30), prime=5, prec=4).roots
    assert (first - second).valuation() == 30 and first != second
    assert dvr.solve(m, vector(Qp(5, 40), [1, 1]))[1].valuation() == -30
    assert isinstance(dvr.det([[ZZ(2), QQ(1) / 3], [0, 1]], prime=5, prec=4), dvr.Ball)


def test_exact_series_keep_their_zeros():
    t = PowerSeriesRing(GF(5), "t", default_prec=4).gen()
    assert repr(dvr.det(matrix([[1 + t, t**0], [(1 + t) ** 2, 1 + t + t**30]]))) == "t^30 + t^31"
    assert repr(dvr.det(matrix([[t**0, t**0], [t**0, (1 + t**9).add_bigoh(12)]]))) == "t^9 + O(t^12)"
    assert repr(dvr.det(matrix([[t**0, (t**9).add_bigoh(10)], [t**0, t**0]]))) == "1 + 4*t^9 + O(t^10)"
    assert precision(dvr.inverse(matrix([[1 + t]]), prec=50)[0, 0]) == 50
    with pytest.raises(dvr.NoAnswerError):
        dvr.inverse(matrix([[1 + t, t**0], [(1 + t) ** 2, 1 + t]]))


def test_residues_stay_residues_while_they_have_every_digit():
    ring = Zmod(27)
    unit, m = matrix(ring, [[1, 3], [2, 1]]), matrix(ring, [[3, 6], [0, 3]])
    assert dvr.inverse(unit).parent() is unit.parent() and dvr.inverse(unit) == ~unit
    assert dvr.charpoly(m) == m.charpoly() and dvr.det(m).parent() is ring
    assert repr(dvr.inverse(m)[0, 0]) == "3^-1 + O(3)"
    kernel = dvr.kernel(m, modular=True)
    assert m * kernel.kernel == 0 and kernel.kernel.base_ring() is ring and kernel.order_exponents == [1, 1]
    assert m * dvr.solve(m, vector(ring, [6, 9]), modular=True).X == vector(ring, [6, 9])
    assert repr(dvr.det([[ring(3), 1], [0, ring(9)]], exact=False)) == "0"
    with pytest.warns(dvr.Note, match="modular=True"):
        dvr.kernel(m)


def test_no_ring_of_a_result_claims_a_digit():
    assert repr(dvr.eigen(matrix(ZpFM(5, 4), [[0, 25], [1, 0]])).values[0]).endswith("O(5^3)")
    reversed_charpoly = dvr.charpoly(matrix(ZpCA(5, 4), [[0, 0], [0, 1]]), reversed=True)
    assert list(map(precision, reversed_charpoly.list())) == [4, 4, 4]
    assert dvr.factor(Zp(5, 9)["x"]([1, 5]))[0].factor[0].valuation() == -1


def test_a_leading_coefficient_past_the_cap_is_kept():
    f = dvr.charpoly(matrix(ZpCA(5, 6), [[125, 0], [0, 125]]), reversed=True)
    assert [c.valuation() for c in f.list()] == [0, 3, 6]


@pytest.mark.parametrize("name", ["Qp", "Qq", "Eisenstein", "tower", "Laurent series"])
def test_zeros_of_every_precision_come_back(name):
    ring = RINGS[name](DIGITS)
    m = matrix(ring, [[ring(0).add_bigoh(n) for n in (-3, -1, 0, 1, 40)]])
    assert list(map(precision, dvr.show(m).list())) == [-3, -1, 0, 1, 40] and dvr.show(m) == 0


def test_a_matrix_of_several_batches_comes_back():
    m = matrix(Qp(5, 3), 130, 130, range(130**2))
    assert list(map(repr, dvr.show(m).list())) == list(map(repr, m.list()))


def test_extensions_of_fixed_modulus():
    unramified, rng = ZqFM(ZZ(25), 4, names="b"), random.Random(1)
    for ring in (
        unramified,
        ZpFM(5, 4).extension(x**2 + 5 * x - 10, names="w"),
        unramified.extension(x**2 - 5, names="w"),
    ):
        for shift in range(3):
            a, b, c, d = (draw(ring, rng) * uniformizer(ring) ** shift for _ in range(4))
            det = dvr.det(matrix(ring, [[a, b], [c, d]]))
            assert precision(det) == ring.precision_cap()
            assert repr(det) == f"{a * d - b * c} + {det.parent()(0)}".removeprefix("0 + ")


def test_the_modulus_of_series_is_their_o_term():
    t = PowerSeriesRing(GF(5), "t").gen()
    m = matrix([[t.add_bigoh(4), 0], [0, 1 + t**30]])
    assert repr(dvr.kernel(m, modular=True).kernel[0, 0]) == "t^3 + O(t^4)"
    with pytest.raises(dvr.NoAnswerError):
        dvr.solve(matrix([[(t**3).add_bigoh(4)]]), vector([(t**2).add_bigoh(4)]), modular=True)
    with pytest.raises(dvr.InputError, match="no precision"):
        dvr.kernel(matrix([[t]]), modular=True)


def test_our_results_move_to_sage():
    inverse = dvr.inverse([[5, 1], [1, 1]], prime=5, prec=4, exact=False)
    assert inverse.sage() == matrix(inverse) == matrix(Qp(5, 9), inverse) == ~matrix([[5, 1], [1, 1]])
    assert inverse.sage().base_ring() is Qp(5, 4) and precision(inverse[0, 0].sage(Zp(5, 9))) == 4
    assert repr(dvr.Polynomial("X - t", prime=5, prec=3, series=True).sage()) == "x + 4*t"
    field, ball = Qq(ZZ(25), 4, names="b"), dvr.Ball("a + 1", prime=5, prec=4, unramified="X^2 + 4*X + 2")
    assert ball.sage(field) == field.gen() + 1
    for wrong in (ball.sage, lambda: ball.sage(Qp(5, 4).extension(x**2 + 2, names="b")), lambda: inverse.sage(Qp(7))):
        with pytest.raises(dvr.InputError):
            wrong()


def test_inputs_of_several_rings():
    field = Qq(ZZ(25), 5, names="b")
    m = matrix(field, [[field.gen(), 1], [0, 1]])
    assert m * dvr.solve(m, vector(Zp(5, 5), [1, 2])) == vector([1, 2]) == m * dvr.solve(m, [1, 2])
    assert dvr.det([[field.gen(), 1], [2, field(3)]]) == 3 * field.gen() - 2
    assert dvr.det(list(m)) == field.gen()


@pytest.mark.parametrize(
    ("m", "message"),
    [
        (matrix(QpFP(5), [[1]]), "floating-point"),
        (matrix(Qq(ZZ(25), 4, names="b", implementation="NTL"), 0, 0), "NTL"),
        (matrix(RR, [[1]]), "not supported"),
        ([[RR(1)]], "rounding"),
        (matrix(Zmod(6), [[1]]), "not a power of a prime"),
        (matrix(PowerSeriesRing(QQ, "t"), [[1]]), "not supported"),
        (matrix(Qp(2**89 - 1, 2), [[1]]), "2.64"),
        (matrix(ZZ, [[1]]), "no prime"),
        ([[Qp(5)(1), Qp(7)(1)]], "different rings"),
        (pari("[1, 2; 3, 4]"), "sage()"),
    ],
)
def test_refusals_name_their_cause(m, message):
    with pytest.raises(dvr.InputError, match=message):
        dvr.rank(m)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual(page):
    blocks = re.findall(r"```python\n(.*?)```", (Path(__file__).parents[2] / page).read_text(), re.DOTALL)
    assert blocks
    exec("import dvr\nfrom passagemath_modules import *\n" + "".join(blocks), {})

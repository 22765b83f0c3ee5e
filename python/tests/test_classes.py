"""Ball, Matrix and Polynomial."""

import copy
import doctest
import operator
import pickle
import random
from fractions import Fraction

import dvr
import numpy as np
import oracle
import pytest
from oracle import all_hold, holds

RING = {"prime": 5, "prec": 6}


def test_a_ball_tells_its_digits():
    x = dvr.Ball("-7/25 + O(5^3)")
    assert (x.prime, x.valuation(), x.precision(), x.relative_precision()) == (5, -2, 3, 5)
    assert (repr(x), x.digits()) == ("3*5^-2 + 3*5^-1 + 4 + 4*5 + 4*5^2 + O(5^3)", [3, 3, 4, 4, 4])
    assert (x.lift(), x.lift_centered()) == (Fraction(5**5 - 7, 25), Fraction(-7, 25))
    assert dvr.Ball(Fraction(-2, 15), **RING).rational_reconstruction() == Fraction(-2, 15)
    assert int(x * 25) == 5**5 - 7 and (x - x).valuation() is None
    assert dvr.Ball("a + 5", **RING, unramified="X^2 + 2").digits() == [[0, 1], [1, 0]]
    with pytest.raises(dvr.NoAnswerError):
        int(x)


def test_equality_never_claims_a_digit():
    x = dvr.Ball("3 + O(5^2)")
    assert 28 in x and 4 not in x and x != 4 and x and x.overlaps(dvr.Ball("28 + O(5^3)"))
    assert dvr.Ball("28 + O(5^3)") in x and x not in dvr.Ball("28 + O(5^3)")
    assert x == dvr.Ball(28, prime=5, prec=9).with_precision(2) != dvr.Ball("3 + O(7^2)")
    assert dvr.Ball(3, **RING) == 3 and dvr.Ball(3, **RING) != 3 + 5**9 and 3 + 5**9 not in dvr.Ball(3, **RING)
    assert not dvr.Ball(1, prime=5, prec=4).overlaps(626)
    square = dvr.Ball("pi^2", **RING, eisenstein="X^2 - 5")
    for question in (lambda: square == 5, lambda: x == 3, lambda: bool(x - x), lambda: 1 / (x - x)):
        with pytest.raises(dvr.UndecidedError):
            question()


@pytest.mark.parametrize("operate", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_holds_for_every_lift(operate):
    rng = random.Random(1)
    for _ in range(50):
        a, b = (Fraction(rng.randrange(1, 125), rng.choice([1, 3, 5])) for _ in range(2))
        x, y = dvr.Ball(f"{a} + O(5^5)"), dvr.Ball(f"{b} + O(5^9)")
        lift_a, lift_b = a + rng.randrange(25) * 5**5, b + rng.randrange(25) * 5**9
        assert holds(operate(x, y), operate(lift_a, lift_b)) and operate(x, y).precision() >= -1
        assert holds(operate(x, b), operate(lift_a, b)) and holds(operate(a, y), operate(a, lift_b))
        assert holds((-x) ** -3, (-lift_a) ** -3)


def test_matrix_arithmetic_and_indexing():
    rows = [[5, 1], [-1, 7]]
    m = dvr.Matrix(rows, **RING, exact=False)
    assert (m.shape, len(m), m.precision(), m.valuation()) == ((2, 2), 2, 6, 0)
    assert (m * m).lift_centered() == (m @ m).lift_centered() == (m**2).lift_centered() == oracle.product(rows, rows)
    assert all_hold(m**-1, oracle.inverse(rows))
    assert (1 - m).lift_centered() == [[-4, -1], [1, -6]] == (-m + 1).lift_centered()
    assert (np.int64(2) * m - m / 5).rational_reconstruction()[0] == [9, Fraction(9, 5)]
    assert [x.lift_centered() for x in m * [1, -1]] == [4, -8]
    assert m[-1, 0] == m.transpose()[0][1] == m[:, 0][1] == m[::-1, :1][0, 0] and -1 in m[1, 0]
    assert dvr.Matrix(repr(m)) == m != m.with_precision(2)
    assert repr(m.with_precision(1)) == "[    O(5), 1 + O(5);\n 4 + O(5), 2 + O(5)]"
    assert "30x30" in repr(dvr.Matrix([[0] * 30] * 30, **RING))
    with pytest.raises(IndexError):
        m[2, 0]
    for wrong in (lambda: m * m[:1], lambda: m + m[:1], lambda: m[:1] + 1, lambda: m * dvr.Ball(1, prime=7, prec=1)):
        with pytest.raises(dvr.InputError):
            wrong()


def test_polynomial_arithmetic():
    x = dvr.Polynomial("y", **RING)
    f = (x - 2) * (x + Fraction(1, 5)) + x**3
    assert f.rational_reconstruction() == [Fraction(-2, 5), Fraction(-9, 5), 1, 1]
    assert x.precision() is None and dvr.Polynomial("x^2 + 5 + O(5^3)")[1] == 0
    assert (f.degree(), f[9], (-f).precision()) == (3, 0, 5) and 8 in f(2)
    assert dvr.Polynomial(repr(f)) == f and dvr.Polynomial(f.coefficients()) == f


@pytest.mark.parametrize(
    "ring",
    [
        RING,
        {"prime": 2**61 - 1, "prec": 5},
        {**RING, "series": True, "unramified": "X^2 + 2"},
        {**RING, "series": True, "eisenstein": "X^2 - t"},
        {**RING, "unramified": "X^2 + 2", "eisenstein": "X^3 - 5*a"},
    ],
)
def test_pickles_keep_every_digit(ring):
    symbol = "pi" if "eisenstein" in ring else "t" if "series" in ring else ring["prime"]
    m = dvr.Matrix(f"[-1/3 + {symbol}^-2, 0; O({symbol}^-1), 1 + {symbol}]", **ring)
    for value in (m, m[:0], m[0, 0], dvr.charpoly(m), dvr.smith(m, transforms=True), dvr.UndecidedError):
        for twin in (pickle.loads(pickle.dumps(value)), copy.deepcopy(value)):
            assert twin == value and repr(twin) == repr(value)


def test_pickles_of_format_1_open():
    stored = (
        b"cdvr._native\nrestore\n(I1\n((I5\nI00\nVX^2 + 2\nVX^2 - 5\nI4\nt(I1\nI2\nt"
        b"(((I1\nI2\nI3\nI0\nl(I1\nI0\nI0\nI0\nll(I-1\nI2\nl(I1\nNltttR."
    )
    expected = "[(1 + 2*a)*pi^-1 + 3 + O(pi), pi^2]"
    assert pickle.loads(stored) == dvr.Matrix(expected, prime=5, prec=4, unramified="X^2 + 2", eisenstein="X^2 - 5")
    with pytest.raises(dvr.InputError, match="format 2"):
        pickle.loads(stored.replace(b"(I1\n((", b"(I2\n(("))


def test_the_docstrings():
    assert doctest.testmod(dvr) == (0, 2)
    for name in dvr.__all__:
        value = getattr(dvr, name)
        methods = vars(value).items() if value in (dvr.Ball, dvr.Matrix, dvr.Polynomial) else []
        assert value.__doc__ and all(method.__doc__ for key, method in methods if not key.startswith("_")), name

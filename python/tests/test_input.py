"""The forms of input, and what is refused."""

import warnings
from decimal import Decimal
from fractions import Fraction

import dvr
import numpy as np
import pytest

RING = {"prime": 5, "prec": 6}
ROWS = [[5, 1], [-1, 7]]


@pytest.mark.parametrize(
    "m",
    [
        ((5, 1), (-1, 7)),
        np.array(ROWS),
        np.array(ROWS, dtype=np.int8),
        list(np.array(ROWS)),
        [[np.int64(5), True], [Fraction(-1), "7"]],
        np.array([[Fraction(5), 1], [-1, 7]], dtype=object),
        "[5, 1; -1, 7]",
        "5,1\r\n-1,7\r\n",
        "[ 5  1]\n[-1  7]",
        "\ufeff5 1\n-1 7".encode("utf-16-le"),
        dvr.Matrix(ROWS, prime=5, prec=9),
        dvr.Matrix(ROWS, **RING).tolist(),
    ],
)
def test_each_form_gives_the_matrix(m):
    assert dvr.show(m, **RING).lift_centered() == ROWS


def test_long_integers_are_whole():
    assert dvr.det(np.array([[2**64 - 1]], dtype=np.uint64), prime=2, prec=70) == 2**64 - 1
    assert dvr.det([[Fraction(7**9000, 5**40)]], **RING).valuation() == -40


def test_a_text_states_its_ring():
    assert repr(dvr.det("[1 + O(7^3), 0; 2, 7^-1 + O(7^5)]")) == "7^-1 + O(7^2)"
    assert dvr.det("A = [2]; B = [3];", name="B", **RING) == 3
    with pytest.warns(dvr.Note, match="series over F_5"):
        assert repr(dvr.det("[t + O(t^4), 1; 2, 1]", prime=5)) == "3 + t + O(t^4)"
    with pytest.warns(dvr.Note, match="unramified='X"):
        assert -2 in dvr.det("[Mod(y, y^2 + 2), 0; 0, Mod(y, y^2 + 2)]", **RING, exact=False)


def test_a_warning_points_at_the_caller():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        dvr.solve(ROWS, [[1, 2]], **RING)
    assert [(warning.filename, "row is taken as a column" in str(warning.message)) for warning in caught] == [
        (__file__, True)
    ]


def test_results_go_back_in_with_their_ring():
    inverse = dvr.inverse("[a, 1; pi, 3]", **RING, unramified="X^2 + 2", eisenstein="X^2 - 5*a", exact=False)
    assert repr(dvr.inverse(inverse)[1, 0]) == "pi + O(pi^6)"
    assert dvr.det(dvr.Matrix(ROWS, prime=5, prec=9, exact=False), prec=3).precision() == 3
    assert dvr.det(dvr.Matrix(ROWS, prime=5, prec=9, exact=False), prec=30).precision() == 9
    assert dvr.show([[dvr.Ball("5^-4 + O(5^6)")]], prec=5).precision() == 5


@pytest.mark.parametrize("entry", [0.5, 2.0, 1j, Decimal(1), np.float32(1)])
def test_floats_are_refused_with_the_reason(entry):
    for m in ([[1, entry]], np.array([[entry]])):
        with pytest.raises(dvr.InputTypeError, match="rounding changes every p-adic digit"):
            dvr.rank(m, **RING)
    with pytest.raises(TypeError, match="rounding"):
        dvr.Ball(1, **RING) + entry


def test_the_three_kinds_of_failure_differ():
    with pytest.raises(dvr.NoAnswerError, match="singular"):
        dvr.inverse([[1, 2], [2, 4]], **RING)
    with pytest.raises(dvr.UndecidedError, match="they prove rank 1 of 2"):
        dvr.inverse([[1, 2], [2, 4]], **RING, exact=False)
    with pytest.raises(dvr.UndecidedError, match="between 1 and 2"):
        int(dvr.rank([[1, 2], [2, 4]], **RING, exact=False))
    with pytest.raises(dvr.UndecidedError):
        assert dvr.rank([[1, 2], [2, 4]], **RING, exact=False) == 1
    with pytest.raises(dvr.InputError, match="mismatched sizes"):
        dvr.inverse([[1, 2]], **RING)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dvr.det(ROWS), "no prime: give prime="),
        (lambda: dvr.det(ROWS, prime=5), "no precision: give prec="),
        (lambda: dvr.det(ROWS, prime=6, prec=2), "6 is not prime"),
        (lambda: dvr.det(ROWS, prime=-5, prec=2), "`prime` must be at least 0"),
        (lambda: dvr.det(ROWS, prime=2**89 - 1, prec=2), "below 2.64"),
        (lambda: dvr.det(ROWS, prime=5.0, prec=2), "`prime` takes integers"),
        (lambda: dvr.det(ROWS, prime=5, prec=0), "at least 1"),
        (lambda: dvr.det(ROWS, prime=5, prec=2**62), "above the limit"),
        (lambda: dvr.det(ROWS, prime=5, precision=2), "unexpected keyword `precision`"),
        (lambda: dvr.det(ROWS, **RING, eisenstein="X^2 - 1"), "Eisenstein"),
        (lambda: dvr.det(dvr.Matrix(ROWS, **RING), prime=7), "conflicts"),
        (lambda: dvr.det([[1, 2], [3]], **RING), "row 2"),
        (lambda: dvr.det([[1, 2], 3], **RING), "must be a list"),
        (lambda: dvr.det([[None]], **RING), "NoneType"),
        (lambda: dvr.det(np.zeros((2, 2, 2), dtype=int), **RING), "an entry"),
        (lambda: dvr.det(5, **RING), "nested lists"),
        (lambda: dvr.det("[1, 2; 3", **RING), "line 1"),
        (lambda: dvr.det([['1", "2']], **RING), "quotation mark"),
        (lambda: dvr.det([[0] * 30000] * 30000, **RING), "above the limit"),
        (lambda: dvr.det(range(10**30), **RING), "above the limit"),
        (lambda: dvr.det([[5**200000]], **RING), "digits of an integer"),
        (lambda: tuple(dvr.smith(ROWS, **RING)), "transforms=True"),
        (lambda: dvr.kernel([range(30000)], **RING), "above the limit"),
        (lambda: dvr.det(dvr.Polynomial([1], **RING)), "takes a matrix"),
        (lambda: dvr.roots(ROWS, **RING), "expected a polynomial"),
        (lambda: dvr.lu(ROWS, method="fast", **RING), "must be one of 'stable'"),
        (lambda: dvr.lu(ROWS, blocks=[3], **RING), "block"),
        (lambda: dvr.lu(ROWS, blocks=2, **RING), "list of integers"),
        (lambda: dvr.lu(ROWS, blocks=[2], l_only=True, **RING), "l_only=True takes no blocks="),
        (lambda: dvr.solve([[1, 2]], [1], **RING), "general=True takes any shape"),
        (lambda: dvr.solve(dvr.Matrix(ROWS, **RING), dvr.Matrix(ROWS, prime=7, prec=2)), "different rings"),
        (lambda: dvr.kernel(ROWS, modular=True, exact=True, **RING), "exclude each other"),
        (lambda: dvr.simultaneous([], **RING), "no matrices"),
        (lambda: dvr.simultaneous([ROWS], risk=2, **RING), "between 0 and 1"),
        (lambda: dvr.sheaf([], **RING), "no points"),
        (lambda: dvr.sheaf([dvr.Stalk("X", [[0.5]], [1])], **RING), "a coefficient must be"),
        (lambda: dvr.sheaf([dvr.Stalk("X", [[1]], [-1])], **RING), "`exponents`"),
    ],
)
def test_bad_arguments_name_their_cause(call, message):
    with pytest.raises(dvr.InputError, match=message):
        call()


def test_fields_that_differ_are_never_taken_for_one():
    def root(of, prec):
        return dvr.Ball("pi", prime=5, prec=prec, eisenstein=f"X^2 - {of}")

    a, b = root(5, 3), root(630, 3)
    assert a != b and a == root("10/2", 20)
    for mix in (
        lambda: a - b,
        lambda: dvr.Matrix([a]) + dvr.Matrix([b]),
        lambda: dvr.Polynomial([a]) * dvr.Polynomial([b]),
        lambda: dvr.rank([[a, b]]),
        lambda: dvr.rank([[a, b, "1"]]),
        lambda: dvr.rank([[dvr.Ball(7, **RING), "t"]], series=True),
        lambda: dvr.sheaf([dvr.Stalk([a, 1], [[1]], [1]), dvr.Stalk([b + 1, 1], [[1]], [1])]),
    ):
        with pytest.raises(dvr.InputError, match="different rings"):
            mix()


def test_fractions_stay_exact_beside_balls():
    block = [[0, 1, -1], [0, -1, 1 + 5**6]]
    assert repr(dvr.det([[dvr.Ball("1 + O(5^6)"), 0, 0], *block])) == "5^6 + O(5^12)"
    assert dvr.det([[dvr.Ball(1, prime=5, prec=4), -1], [-1, 1 + 5**30]]) == 5**30


def test_empty_input_keeps_its_shape():
    assert dvr.kernel(np.zeros((0, 2), dtype=int), **RING).kernel.lift() == [[1, 0], [0, 1]]
    assert dvr.solve([], [], **RING) == []


def test_a_sheaf_takes_long_integers_and_a_point_that_is_not_monic():
    stalk = dvr.Stalk(["2", dvr.Ball("2 + O(5^6)")], [[10**5000 + 1]], [1])
    assert dvr.sheaf([stalk]).D[0].lift() == [1, 1]


def test_a_lower_precision_does_not_hide_digits_of_the_polynomial():
    m = dvr.Matrix("[a, 0, 0; 0, a, 0; 0, 0, 1 + O(5^9)]", prec=9, unramified="X^2 + 2 + 5^6")
    assert -2 - 5**6 in dvr.adjugate(m, prec=3)[2, 2]
    m = dvr.Matrix("[a, 2, 0; 4, 3*a, 0; 0, 0, 1 + O(5^9)]", prec=9, unramified="X^2 + 2 + 5^6")
    assert 3 * (-2 - 5**6) - 8 in dvr.adjugate(m, prec=3)[2, 2]


def test_a_loop_over_an_extension_keeps_its_ring():
    x = dvr.Ball("1 + pi + O(pi^6)", prime=5, eisenstein="X^2 - 5")
    for _ in range(30):
        x = dvr.det([[x, 0], [0, 1]])
    assert repr(x) == "1 + pi + O(pi^6)"

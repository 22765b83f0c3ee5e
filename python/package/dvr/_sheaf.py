"""Bases of sheaves. Their stalks reach the library as text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._errors import InputTypeError
from ._native import Ball, Polynomial
from ._results import SheafBasis
from ._session import Options, Results, Session, session_for

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Stalk:
    """The stalk at a monic irreducible polynomial `point`, which the columns of matrix*diag(point^exponents) generate.

    The exponents must not decrease, and the matrix must be invertible at the point. Without exponents, its columns are
    any generators. A polynomial is ours or Sage's, a text in X, a number, or a list of coefficients with the constant
    term first. The matrix is Sage's, a list of rows, or a text.
    """

    point: Any
    matrix: Any
    exponents: Sequence[int] | None = None


class _WrittenStalk(NamedTuple):
    point: str
    matrix: str
    exponents: Sequence[int] | None


class _Writer:
    def __init__(self, session: Session) -> None:
        self.session = session
        # The balls that it has written, whose field the texts do not state.
        self.balls: list[Ball] = []

    def coefficients(self, polynomial: Any) -> list[Any]:
        polynomial = self.session.take(polynomial)
        coefficients = list(polynomial) if isinstance(polynomial, (Polynomial, list, tuple)) else [polynomial]
        for c in coefficients:
            if not isinstance(c, (Rational, Ball, str)):
                raise InputTypeError(f"a coefficient must be an integer, a fraction, a ball or a text, and not {c!r}")
        self.balls += [c for c in coefficients if isinstance(c, Ball)]
        return coefficients

    def point(self, point: Any) -> str:
        coefficients = self.coefficients(point)
        leading = coefficients[-1] if coefficients else None
        # Sage has no exact 1, and a point is the same for every multiple of its polynomial.
        if isinstance(leading, Ball) and leading.precision() is not None:
            coefficients = [f"({_number_text(c)})/({leading})" for c in coefficients[:-1]] + [1]
        return _text(coefficients)

    def matrix(self, rows: str | list[list[Any]]) -> str:
        if isinstance(rows, str):
            return rows
        written = (", ".join(f'"{_text(self.coefficients(entry))}"' for entry in row) for row in rows)
        return "Mat([" + ", ".join(f"[{row}]" for row in written) + "])"


def _number_text(number: Any) -> str:
    if isinstance(number, (int, Fraction)):
        # Python's `str` refuses a long integer.
        return f"{Decimal(number.numerator):f}/{Decimal(number.denominator):f}"
    return str(number)


def _text(coefficients: list[Any]) -> str:
    return "0" + "".join(f" + ({_number_text(c)})*X^{power}" for power, c in enumerate(coefficients))


def _rows(matrix: Any) -> str | list[list[Any]]:
    if isinstance(matrix, str):
        return matrix
    try:
        return [list(row) for row in matrix]
    except TypeError:
        raise InputTypeError("the matrix of a stalk must be Sage's, a list of rows, or a text") from None


def sheaf(stalks: Sequence[Stalk], *, verify: bool = False, seed: int = 0, **options: Unpack[Options]) -> SheafBasis:
    """A basis of the sheaf on the affine line that has these stalks, and is everything at the other points.

    `verify` checks it against the paper's four conditions. `seed` fixes the random choices.
    """
    if not isinstance(stalks, (list, tuple)) or not all(isinstance(stalk, Stalk) for stalk in stalks):
        raise InputTypeError("`stalks` must be a list of dvr.Stalk")
    return SheafBasis(**_basis(stalks, options, verify=verify, seed=seed))


def _basis(stalks: Sequence[Stalk], options: Options, **flags: Any) -> Results:
    points, matrices = [stalk.point for stalk in stalks], [_rows(stalk.matrix) for stalk in stalks]
    session = session_for(points + matrices)
    writer = _Writer(session)
    written = [
        _WrittenStalk(writer.point(stalk.point), writer.matrix(rows), stalk.exponents)
        for stalk, rows in zip(stalks, matrices, strict=True)
    ]
    results = session.give(_native.sheaf(written, writer.balls, flags, options), "field")
    results["M"] = session.matrix(results["M"])
    return results

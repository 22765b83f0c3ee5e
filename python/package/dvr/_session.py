"""The inputs of one call, and the form that its results take."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Any, Literal, TypedDict

from ._errors import InputError

Results = dict[str, Any]


class Options(TypedDict, total=False):
    """The keywords that every function takes. They say how its input is read.

    prime: p, unless the input states it.
    prec: N. Results from exact input get N significant digits, and other input is lowered to O(p^N).
    exact: by default a number with no O-term is exact. With False, it is known modulo p^N.
    series: work over F_p[[t]].
    unramified: a degree, or a polynomial such as 'X^2 + 2', whose root is `a`.
    eisenstein: a polynomial such as 'X^2 - 5', whose root is `pi`. N then counts digits in pi.
    name: which matrix to read, in a text that has several.
    """

    prime: int
    prec: int
    exact: bool
    series: bool
    unramified: int | str
    eisenstein: str
    name: str


# Whether an operation's results are integral for integral input.
Range = Literal["ring", "field"]


class Session:
    """Passes the package's own objects, lists and texts as they are."""

    def __init__(self) -> None:
        self.has_residues = False
        self.variable = "x"

    def take(self, value: Any) -> Any:
        """An input, as the compiled half reads it."""
        return value

    def give(self, results: Results, within: Range) -> Results:
        """The results, as the caller expects them."""
        return results

    def vector(self, numbers: list[Any]) -> Any:
        """A list among the results that were given, as a vector."""
        return numbers

    def matrix(self, rows: list[list[Any]]) -> Any:
        """Rows of polynomials among the results that were given, as a matrix."""
        return rows


def _has_sage() -> bool:
    """Sage's objects exist only if Sage has been imported, so nothing of it is loaded otherwise."""
    return "sage.structure.element" in sys.modules


def to_sage(value: Any, ring: Any) -> Any:
    """The method `sage` of a ball, a matrix or a polynomial."""
    if not _has_sage():
        raise InputError("import Sage first")
    from . import _sage

    return _sage.SageSession([] if ring is None else [ring]).give({"value": value}, "ring")["value"]


def session_for(inputs: Iterable[Any]) -> Session:
    if _has_sage():
        from . import _sage

        parents = [parent for value in inputs for parent in _sage.parents_in(value)]
        if parents:
            return _sage.SageSession(parents)
    return Session()

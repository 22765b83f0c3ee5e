"""Sage's matrices, vectors and polynomials, in and out. It is imported only once Sage has been."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from numbers import Number
from typing import Any

from sage.matrix.matrix_space import MatrixSpace
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial as SagePolynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Vector
from sage.structure.element import Matrix as SageMatrix

from . import _native
from ._errors import InputError
from ._native import Ball, Matrix, Polynomial
from ._sage_rings import Coder, Written, coder_for, coder_of
from ._session import Range, Results, Session

_PLAIN_NUMBERS = {int, Fraction, Integer, Rational}
# That of the coefficients of a matrix of polynomials. The reader refuses deeper lists.
_MOST_DEPTH = 3


def parents_in(value: Any, depth: int = 0) -> Iterator[Any]:
    """The base rings of the Sage objects in a value. In a list, integers, fractions and floats are just numbers."""
    if isinstance(value, (SageMatrix, Vector, SagePolynomial)):
        yield value.base_ring()
    elif isinstance(value, Element) and not isinstance(value, Number):
        yield value.parent()
    elif isinstance(value, (list, tuple)) and depth < _MOST_DEPTH and not _PLAIN_NUMBERS.issuperset(map(type, value)):
        # A short expression can repeat one long row many times.
        items = {id(item): item for item in value}.values()
        yield from {parent for item in items for parent in parents_in(item, depth + 1)}


def _holds_sage(value: Any) -> bool:
    return any(True for _ in parents_in(value))


def _numbers_in(value: Any) -> Iterator[Ball | Matrix | Polynomial]:
    if isinstance(value, (Ball, Matrix, Polynomial)):
        yield value
    elif isinstance(value, (list, dict)):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers_in(item)


class SageSession(Session):
    """A call with some input from Sage. Its results are over the largest ring of that input."""

    def __init__(self, parents: list[Any]) -> None:
        super().__init__()
        coders = [coder_for(parent) for parent in parents if parent is not ZZ and parent is not QQ]
        # With exact input alone, it is chosen once the results are known.
        self.coder: Coder | None = max(coders, key=lambda coder: (coder.degree, coder.digits), default=None)
        self.has_residues = self.coder is not None and self.coder.has_residues
        self.parent: Any = ZZ

    def take(self, value: Any) -> Any:
        if isinstance(value, SageMatrix):
            return self._take_entries(value.base_ring(), value.list(), value.nrows(), value.ncols())
        if isinstance(value, SagePolynomial):
            self.variable = value.variable_name()
            return self._take_line(value.base_ring(), value.list() or [value.base_ring().zero()])
        if isinstance(value, Vector):
            return self._take_line(value.base_ring(), value.list())
        if not _holds_sage(value):
            return value
        if isinstance(value, Element):
            return self._take_line(value.parent(), [value])[0]
        return [self.take(item) for item in value]

    def _take_line(self, ring: Any, entries: list[Any]) -> Any:
        return self._take_entries(ring, entries, 1, len(entries))[0]

    def _take_entries(self, ring: Any, entries: list[Any], rows: int, cols: int) -> Any:
        if ring is ZZ or ring is QQ:
            numbers = list(map(int, entries)) if ring is ZZ else entries
            # Lists cannot show the columns of a matrix that has no rows.
            return [numbers[i * cols : (i + 1) * cols] for i in range(rows)] or f"matrix(0, {cols})"
        coder = coder_for(ring)
        if self.coder is not None and coder.degree < self.coder.degree and self.coder.field.has_coerce_map_from(ring):
            coder, entries = self.coder, list(map(self.coder.field, entries))
        return coder.encode(entries, rows, cols)

    def give(self, results: Results, within: Range) -> Results:
        values = list(_numbers_in(results))
        written = {id(value): Written(*_native.write(value)) for value in values}
        if written:
            # Exact input may need more digits than were asked for, to tell its roots apart.
            ring = max((each.ring for each in written.values()), key=lambda ring: ring.digits)
            self.coder = self.coder or coder_of(ring)
            _native.check_same_field(ring, self.coder.description(ring.digits))
        if self.coder is not None:
            may_stay = self.coder.ring is not self.coder.field and (within == "ring" or self.has_residues)
            stays = may_stay and all(self.coder.holds(value, written[id(value)]) for value in values)
            self.parent = self.coder.ring if stays else self.coder.field
        return {name: self._build(value, written) for name, value in results.items()}

    def _build(self, value: Any, written: dict[int, Written]) -> Any:
        if isinstance(value, list):
            return [self._build(item, written) for item in value]
        if isinstance(value, dict):
            return {name: self._build(item, written) for name, item in value.items()}
        if isinstance(value, Fraction):
            return QQ((value.numerator, value.denominator))
        if self.coder is None or id(value) not in written:
            return value
        entries = self.coder.decode(written[id(value)], self.parent)
        if isinstance(value, Matrix):
            return MatrixSpace(self.parent, *value.shape)(entries)
        return self._polynomials()(entries) if isinstance(value, Polynomial) else entries[0]

    def _polynomials(self) -> Any:
        name = self.variable
        if not (isinstance(name, str) and name.isidentifier() and name[0].isalpha()):
            raise InputError(f"{name!r} is not the name of a variable")
        return self.parent[name]

    def vector(self, numbers: list[Any]) -> Any:
        return vector(self.parent, numbers)

    def matrix(self, rows: list[list[Any]]) -> Any:
        return MatrixSpace(self._polynomials(), len(rows))(rows)

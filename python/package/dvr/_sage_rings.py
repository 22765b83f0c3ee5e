"""The numbers of Sage's rings, to and from their units, valuations and precisions."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import lru_cache
from math import inf
from operator import mul
from typing import Any, NamedTuple

from sage.rings.abc import IntegerModRing, pAdicField, pAdicRing
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.power_series_ring import PowerSeriesRing_generic

from . import _native
from ._errors import InputError, InputTypeError
from ._native import Ball, Matrix, Polynomial

# A `map` over Sage's methods does not look for Ctrl-C, so it takes this many entries at a time.
_BATCH = 1 << 14


class RingDescription(NamedTuple):
    """A ring, as the compiled half knows it."""

    prime: int
    is_series: bool
    unramified: str | None
    eisenstein: str | None
    digits: int


class Columns(NamedTuple):
    """Entry k is pi^valuations[k]*units[k] + O(pi^precisions[k]), or exact if its precision is None.

    A unit is an integer over Q_p, a list of coordinates over an extension, and a list of digits over series.
    """

    units: list[Any]
    valuations: list[int]
    precisions: list[int | None]


class Written:
    """Some numbers, and their ring."""

    def __init__(self, ring: tuple[Any, ...], columns: tuple[Any, ...]) -> None:
        self.ring = RingDescription(*ring)
        self.columns = Columns(*columns)


class Coder(ABC):
    """The numbers of one ring of Sage."""

    # The ring of integral results, and the field of the others. Both keep each number's precision.
    ring: Any
    field: Any
    prime: int
    digits: int
    # That over Q_p or F_p((t)).
    degree = 1
    is_series = False
    unramified: str | None = None
    eisenstein: str | None = None
    has_residues = False
    # No number of `ring` has a digit from here on.
    absolute_cap: float = inf

    def encode(self, entries: list[Any], rows: int, cols: int) -> Matrix:
        columns = Columns([], [], [])
        for start in range(0, len(entries), _BATCH):
            batch = self._columns(entries[start : start + _BATCH])
            columns.units.extend(batch.units)
            columns.valuations.extend(batch.valuations)
            columns.precisions.extend(batch.precisions)
        return _native.read_written(self.description(self._digits_for(columns)), (rows, cols), columns)

    def description(self, digits: int) -> RingDescription:
        return RingDescription(self.prime, self.is_series, self.unramified, self.eisenstein, digits)

    @abstractmethod
    def _columns(self, entries: list[Any]) -> Columns: ...

    def _digits_for(self, columns: Columns) -> int:
        return self.digits

    @abstractmethod
    def decode(self, written: Written, parent: Any) -> list[Any]:
        """The numbers over `ring` or `field`."""

    def holds(self, value: Ball | Matrix | Polynomial, written: Written) -> bool:
        """Whether `ring` can have the value without claiming a digit."""
        _, valuations, precisions = written.columns
        # Over some rings, Sage takes a leading coefficient with no known digit for an exact zero.
        if isinstance(value, Polynomial) and valuations:
            if valuations[-1] == precisions[-1] or valuations[-1] >= self.absolute_cap:
                return False
        return min(valuations, default=0) >= 0


def _polynomial_text(coefficients: list[Any], variable: str) -> str:
    return " + ".join(f"({c})*{variable}^{power}" for power, c in enumerate(coefficients))


class PadicCoder(Coder):
    """Z_p or Q_p."""

    def __init__(self, ring: Any) -> None:
        kind = ring._prec_type()
        if kind not in ("capped-rel", "capped-abs", "fixed-mod"):
            raise InputTypeError(
                f"the precision of type '{kind}' is not supported: use change_ring with one that is capped"
            )
        # A fixed modulus cannot say that a result has fewer digits.
        self.ring = ring.change(type="capped-abs", show_prec=True) if kind == "fixed-mod" else ring
        self.field = self.ring.fraction_field()
        self.zero = ring.zero()
        self.number_class = type(self.zero)
        self.prime = int(ring.prime())
        self.digits = int(ring.precision_cap())
        self.absolute_cap = inf if kind == "capped-rel" else self.digits

    def _columns(self, entries: list[Any]) -> Columns:
        # These loops are most of the time of a determinant, and are fastest with the methods of the class.
        precisions = list(map(self.number_class.precision_absolute, entries))
        valuations = list(map(self.number_class.valuation, entries))
        if type(infinity) in set(map(type, precisions)):
            # These are the exact zeros.
            valuations = [0 if v is infinity else v for v in valuations]
            precisions = [None if precision is infinity else precision for precision in precisions]
        zero = self.zero
        units = [(x.unit_part() if x else zero) if v else x for x, v in zip(entries, valuations, strict=True)]
        return Columns(self._lifts(units), valuations, precisions)

    def _lifts(self, units: list[Any]) -> list[Any]:
        return list(map(self.number_class.lift, units))

    def decode(self, written: Written, parent: Any) -> list[Any]:
        numbers = []
        for unit, v, precision in zip(*written.columns, strict=True):
            number = parent(Integer(unit)) if precision is None else parent(Integer(unit), precision - v)
            numbers.append(number << v if v else number)
        return numbers


class ExtensionCoder(PadicCoder):
    """An unramified extension, an Eisenstein one, or the second over the first."""

    def __init__(self, ring: Any) -> None:
        super().__init__(ring)
        self.degree = int(ring.absolute_degree())
        self.residue_degree = int(ring.absolute_f())
        step = ring
        if ring.absolute_e() > 1:
            coefficients = step.defining_polynomial(exact=True).list()
            if self.residue_degree > 1:
                coefficients = [_polynomial_text(c.list(), "a") for c in coefficients]
            self.eisenstein = _polynomial_text(coefficients, "X")
            step = step.base_ring()
        if self.residue_degree > 1:
            # Sage itself crashes there, on a product with an integer.
            if getattr(step, "_implementation", None) == "NTL":
                raise InputTypeError("an unramified extension must have Sage's default implementation, and not NTL")
            self.unramified = _polynomial_text(step.defining_polynomial(exact=True).list(), "X")

    def _basis(self, parent: Any) -> list[Any]:
        """That of the coordinates: the a^i*pi^j, with i running fastest."""
        index = self.degree // self.residue_degree
        a = parent(parent.base_ring().gen()) if index > 1 else parent.gen()
        return [a**i * parent.uniformizer() ** j for j in range(index) for i in range(self.residue_degree)]

    def _lifts(self, units: list[Any]) -> list[Any]:
        steps = [degree for degree in (self.degree // self.residue_degree, self.residue_degree) if degree > 1]
        return [_coordinates(unit, steps) if unit else [0] * self.degree for unit in units]

    def decode(self, written: Written, parent: Any) -> list[Any]:
        basis, zero = self._basis(parent), parent.zero()
        numbers = []
        for unit, v, precision in zip(*written.columns, strict=True):
            number = sum(map(mul, basis, map(Integer, unit)), zero)
            if precision is not None:
                number = number.add_bigoh(precision - v) if any(unit) else parent(0, precision - v)
            elif any(unit):
                # The coordinates of an exact number are right to the ring's digits only.
                number = number.add_bigoh(written.ring.digits)
            numbers.append(number << v if v else number)
        return numbers


def _coordinates(x: Any, steps: list[int]) -> list[Any]:
    """Those of an integral number over Z_p. `steps` are the degrees of its tower, from the top down."""
    if not steps:
        # With a fixed modulus, they are integers already.
        return [x if isinstance(x, Integer) else x.lift()]
    # The public `polynomial` takes ten times as long.
    coefficients = x._polynomial_list(pad=True)[: steps[0]]
    return [coordinate for c in coefficients for coordinate in _coordinates(c, steps[1:])]


class ResidueCoder(PadicCoder):
    """Zmod(p^n), whose elements are the first digits of p-adic integers."""

    has_residues = True

    def __init__(self, ring: Any) -> None:
        prime, exponent = ring.order().is_prime_power(get_data=True)
        if exponent == 0:
            raise InputError(f"the modulus {ring.order()} is not a power of a prime")
        super().__init__(_padic_field(prime, exponent))
        self.ring = ring

    def _columns(self, entries: list[Any]) -> Columns:
        return Columns([x.lift() for x in entries], [0] * len(entries), [self.digits] * len(entries))

    def holds(self, value: Ball | Matrix | Polynomial, written: Written) -> bool:
        _, valuations, precisions = written.columns
        is_known = all(precision is None or precision >= self.digits for precision in precisions)
        return is_known and min(valuations, default=0) >= 0

    def decode(self, written: Written, parent: Any) -> list[Any]:
        if parent is self.field:
            return super().decode(written, parent)
        units, valuations, _ = written.columns
        return [parent(unit * self.prime ** min(v, self.digits)) for unit, v in zip(units, valuations, strict=True)]


class SeriesCoder(Coder):
    """Power series or Laurent series over a finite field."""

    is_series = True

    def __init__(self, ring: Any) -> None:
        self.ring = ring
        self.field = ring if isinstance(ring, LaurentSeriesRing) else ring.laurent_series_ring()
        self.constants = ring.base_ring()
        self.prime = int(self.constants.characteristic())
        self.digits = int(ring.default_prec())
        self.degree = int(self.constants.degree())
        # Sage numbers a constant by its coordinates, as digits in base p.
        self.weights = [self.prime**i for i in range(self.degree)]
        if self.degree > 1:
            self.unramified = _polynomial_text(self.constants.modulus().list(), "X")

    def _columns(self, entries: list[Any]) -> Columns:
        columns = Columns([], [], [])
        for x in entries:
            precision = None if x.prec() is infinity else int(x.prec())
            v = int(x.valuation()) if x else precision or 0
            columns.units.append(self._digits(x.shift(-v).list()) if x else [])
            columns.valuations.append(v)
            columns.precisions.append(precision)
        return columns

    def _digits(self, coefficients: list[Any]) -> list[int]:
        if self.degree == 1:
            return list(map(int, coefficients))
        numbers = [int(c.to_integer()) for c in coefficients]
        return [n // weight % self.prime for n in numbers for weight in self.weights]

    def _digits_for(self, columns: Columns) -> int:
        entries = list(zip(*columns, strict=True))
        exact = [len(unit) // self.degree for unit, _, precision in entries if precision is None and unit]
        # As for a text: from the units or the deepest pole up to the greatest precision.
        start = min([0, *columns.valuations])
        reach = max((precision for precision in columns.precisions if precision is not None), default=start)
        return max(1, reach - start, *exact, self.digits if exact else 1)

    def _constants(self, digits: list[int]) -> list[Any]:
        if self.degree == 1:
            return digits
        starts = range(0, len(digits), self.degree)
        return [self.constants.from_integer(sum(map(mul, self.weights, digits[i : i + self.degree]))) for i in starts]

    def decode(self, written: Written, parent: Any) -> list[Any]:
        series = self.field.power_series_ring()
        numbers = []
        for unit, v, precision in zip(*written.columns, strict=True):
            number = series(self._constants(unit), infinity if precision is None else precision - v)
            numbers.append(parent(number, v) if parent is self.field else number << v)
        return numbers


def _padic_field(prime: Any, digits: Any) -> Any:
    # In a modular installation, those who use only series may lack it.
    from sage.rings.padics.factory import Qp

    return Qp(Integer(prime), Integer(digits))


def coder_of(ring: RingDescription) -> Coder:
    """That of a field for results, where no input has one."""
    if ring.unramified or ring.eisenstein:
        raise InputError(
            "over an extension, Sage's ring must be given: by `change_ring` on an input, or as `sage(ring)`"
        )
    if ring.is_series:
        return coder_for(LaurentSeriesRing(GF(ring.prime), "t", default_prec=ring.digits))
    return coder_for(_padic_field(ring.prime, ring.digits))


def coder_for(ring: Any) -> Coder:
    # Rings that Sage calls equal may differ in their names or their precision.
    return _coder_for(ring, id(ring))


@lru_cache(maxsize=32)
def _coder_for(ring: Any, identity: int) -> Coder:
    coder: Coder
    if isinstance(ring, (pAdicRing, pAdicField)):
        coder = PadicCoder(ring) if ring.absolute_degree() == 1 else ExtensionCoder(ring)
    elif isinstance(ring, IntegerModRing):
        coder = ResidueCoder(ring)
    elif (
        isinstance(ring, (PowerSeriesRing_generic, LaurentSeriesRing))
        and ring.ngens() == 1
        and isinstance(ring.base_ring(), FiniteField)
    ):
        coder = SeriesCoder(ring)
    else:
        raise InputTypeError(
            f"{ring} is not supported: the ring must be p-adic, Zmod(p^n), power or Laurent series over a finite "
            "field, ZZ or QQ"
        )
    if coder.prime >> 64:
        raise InputError("the prime is above the limit of 2^64")
    return coder

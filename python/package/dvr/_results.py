"""The results that have several parts. Their fields have the names that the command prints."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import astuple, dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

from ._errors import InputError, UndecidedError
from ._native import Ball, Matrix, Polynomial

# Ours, or Sage's for Sage's input.
AnyNumber: TypeAlias = Ball | Any
AnyMatrix: TypeAlias = Matrix | Any
AnyPolynomial: TypeAlias = Polynomial | Any
AnyFraction: TypeAlias = Fraction | Any


@dataclass(frozen=True)
class LU:
    """M = L*U. It unpacks as L, U."""

    L: AnyMatrix
    U: AnyMatrix

    def __iter__(self) -> Iterator[AnyMatrix]:
        return iter((self.L, self.U))


@dataclass(frozen=True)
class PLU:
    """P*M = L*U, with a permutation matrix P. It unpacks as P, L, U."""

    P: AnyMatrix
    L: AnyMatrix
    U: AnyMatrix

    def __iter__(self) -> Iterator[AnyMatrix]:
        return iter((self.P, self.L, self.U))


@dataclass(frozen=True)
class LV:
    """The paper's L = M*V and H = M*W, to the least precision of M. `degenerate` says that a pivot had no digit."""

    L: AnyMatrix
    V: AnyMatrix
    H: AnyMatrix
    W: AnyMatrix
    degenerate: bool


@dataclass(frozen=True)
class Hermite:
    """H = M*W is lower triangular, and W is unimodular. With `modular=True`, W is None."""

    H: AnyMatrix
    W: AnyMatrix = None


@dataclass(frozen=True)
class Hessenberg:
    """M*T = T*H, and T is unimodular."""

    H: AnyMatrix
    T: AnyMatrix


@dataclass(frozen=True)
class Smith:
    """The valuations that every lift has; None is a zero, or one that the digits do not decide.

    With `transforms=True`, S = left*M*right. It then unpacks as S, left, right; otherwise those are None.
    """

    valuations: list[int | None]
    S: AnyMatrix = None
    left: AnyMatrix = None
    right: AnyMatrix = None

    def __iter__(self) -> Iterator[AnyMatrix]:
        if self.S is None:
            raise InputError("the Smith form has only `valuations`; transforms=True adds S, left and right")
        return iter((self.S, self.left, self.right))


@dataclass(frozen=True)
class Rank:
    """Bounds on the rank of every lift.

    `int(rank)` and `rank == n` raise UndecidedError if the bounds leave the answer open.
    """

    rank_at_least: int
    rank_at_most: int

    def __int__(self) -> int:
        if self.rank_at_least != self.rank_at_most:
            raise UndecidedError(f"the digits leave the rank between {self.rank_at_least} and {self.rank_at_most}")
        return self.rank_at_least

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Rank):
            return astuple(self) == astuple(other)
        if isinstance(other, Integral):
            return self.rank_at_least <= int(other) <= self.rank_at_most and int(self) == int(other)
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self.rank_at_least)


@dataclass(frozen=True)
class Kernel:
    """A basis of the kernel of each lift of the least rank: in columns, or with `left=True` in rows."""

    kernel: AnyMatrix
    rank_at_least: int
    rank_at_most: int


@dataclass(frozen=True)
class ModularKernel:
    """The fewest generators of the kernel modulo p^N. Generator k has the order p^order_exponents[k]."""

    kernel: AnyMatrix
    order_exponents: list[int]


@dataclass(frozen=True)
class Solutions:
    """One solution X, and the kernel.

    They are those of each lift of the least rank that has a solution. `certain` says that all lifts are such.
    """

    X: AnyMatrix
    kernel: AnyMatrix
    rank_at_least: int
    rank_at_most: int
    certain: bool


@dataclass(frozen=True)
class ModularSolutions:
    """One solution X modulo p^N, and the fields of ModularKernel."""

    X: AnyMatrix
    kernel: AnyMatrix
    order_exponents: list[int]


@dataclass(frozen=True)
class Charpoly:
    """`tight` says which coefficients are known to have all their digits, constant term first."""

    charpoly: AnyPolynomial
    tight: list[bool]


class Slope(NamedTuple):
    """A valuation, and the number of roots that have it."""

    valuation: AnyFraction
    multiplicity: int


@dataclass(frozen=True)
class Slopes:
    """The valuations of roots that every lift has, from the least up.

    `undecided` counts the other roots. `zeros` of those are exactly 0, and the rest have valuations of at least
    `undecided_at_least`.
    """

    slopes: list[Slope]
    undecided: int
    undecided_at_least: AnyFraction | None
    zeros: int


@dataclass(frozen=True)
class Eigen:
    """The simple eigenvalues in the field, with `vectors` in columns and `left_vectors` in rows.

    `others` counts the other eigenvalues, which are outside the field or in `clusters`; see Roots. With `values=True`,
    the vectors are None.
    """

    values: list[AnyNumber]
    clusters: list[AnyNumber]
    cluster_sizes: list[int]
    multiple: list[bool]
    others: int
    vectors: AnyMatrix = None
    left_vectors: AnyMatrix = None


@dataclass(frozen=True)
class Roots:
    """The simple roots in the field, and `clusters`: balls with `cluster_sizes` roots that the digits do not part.

    `multiple` says which clusters are known to be one root. `outside` counts the roots outside the field. If the
    leading coefficient has no known digit, a lift has up to `distant` more, of valuations at most `distant_at_most`.
    """

    roots: list[AnyNumber]
    clusters: list[AnyNumber]
    cluster_sizes: list[int]
    multiple: list[bool]
    outside: int
    distant: int = 0
    distant_at_most: AnyFraction | None = None


@dataclass(frozen=True)
class Factor:
    """A monic factor. `slope` is the valuation of its roots, or None if they are zero or may differ.

    `irreducible` says that it is so for every lift.
    """

    factor: AnyPolynomial
    slope: AnyFraction | None
    irreducible: bool


@dataclass(frozen=True)
class Subspace(Factor):
    """The invariant subspace of a factor: M*basis = basis*matrix, and `basis` is the identity on the rows `pivots`."""

    pivots: list[int]
    basis: AnyMatrix
    matrix: AnyMatrix


@dataclass(frozen=True)
class Simultaneous:
    """Omega*M = L*U for each matrix M, with its `factors` in the same order.

    `bound` is the paper's bound on the valuations of the minors, `reached` the greatest of them, and `attempts` the
    number of draws.
    """

    Omega: AnyMatrix
    Omega_inverse: AnyMatrix
    factors: list[LU]
    bound: int
    reached: int
    attempts: int


@dataclass(frozen=True)
class SheafBasis:
    """The columns of M*diag(D) generate the sheaf. M is a list of rows, or a Sage matrix.

    `loss` counts the digits lost, and `bound` is the paper's bound on it, or None outside its setting. With
    `verify=True`, `verified_digits` says to how many digits the basis was checked, and is None if it holds exactly.
    """

    M: list[list[Polynomial]] | Any
    D: list[AnyPolynomial]
    loss: int
    bound: int | None
    verified_digits: int | None = None

"""The operations on matrices and polynomials, under the names that the command has."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _native
from ._errors import InputTypeError
from ._results import (
    LU,
    LV,
    PLU,
    AnyMatrix,
    AnyNumber,
    AnyPolynomial,
    Charpoly,
    Eigen,
    Factor,
    Hermite,
    Hessenberg,
    Kernel,
    ModularKernel,
    ModularSolutions,
    Rank,
    Roots,
    Simultaneous,
    Slope,
    Slopes,
    Smith,
    Solutions,
    Subspace,
)
from ._session import Options, Range, Results, session_for

if TYPE_CHECKING:
    from typing_extensions import Unpack

By = Literal["irreducible", "slope"]
LuMethod = Literal["stable", "unit-lower", "gauss", "lifted"]


def _call(name: str, value: Any, options: Options, within: Range, variable: str = "x", **flags: Any) -> Results:
    session = session_for([value])
    session.variable = variable
    flags["residues"] = session.has_residues
    return session.give(_native.run(name, session.take(value), flags, options), within)


def show(m: Any, **options: Unpack[Options]) -> AnyMatrix:
    """The matrix as it was read."""
    return _call("show", m, options, "ring")["M"]


def det(m: Any, **options: Unpack[Options]) -> AnyNumber:
    """The determinant, with every digit that the matrix determines."""
    return _call("det", m, options, "ring")["det"]


def inverse(m: Any, **options: Unpack[Options]) -> AnyMatrix:
    """The inverse, with every digit that the matrix determines.

    It raises UndecidedError if some lift is singular, and NoAnswerError if an exact matrix is.
    """
    return _call("inverse", m, options, "field")["inverse"]


def adjugate(m: Any, **options: Unpack[Options]) -> AnyMatrix:
    """The adjugate, which a singular matrix has too."""
    return _call("adjugate", m, options, "ring")["adjugate"]


@overload
def lu(m: Any, *, l_only: Literal[True], **options: Unpack[Options]) -> AnyMatrix: ...
@overload
def lu(
    m: Any,
    *,
    blocks: Sequence[int] | None = None,
    method: LuMethod = "stable",
    l_only: Literal[False] = False,
    **options: Unpack[Options],
) -> LU: ...
def lu(
    m: Any,
    *,
    blocks: Sequence[int] | None = None,
    method: LuMethod = "stable",
    l_only: bool = False,
    **options: Unpack[Options],
) -> LU | AnyMatrix:
    """M = L*U without exchanging rows, with every digit that M determines.

    `blocks` has the sizes of the blocks of a block LU. With them, the method "unit-lower" makes L unit lower triangular
    and U block upper triangular. "gauss" and "lifted" are baselines, which lose more digits. `l_only` gives L alone.
    """
    results = _call("lu", m, options, "field", blocks=blocks, method=method, l_only=l_only)
    return results["L"] if l_only else LU(**results)


def plu(m: Any, *, certified: bool = False, **options: Unpack[Options]) -> PLU:
    """P*M = L*U to the least precision of M, which every matrix has.

    L and U are those of one lift of M. With `certified`, they have the digits that all lifts of a square M share.
    """
    return PLU(**_call("plu", m, options, "field" if certified else "ring", certified=certified))


def lv(m: Any, *, method: Literal["plain", "recursive"] | None = None, **options: Unpack[Options]) -> LV:
    """The paper's L' = M*V' and H' = M*W', by the faster method unless one is named."""
    return LV(**_call("lv", m, options, "ring", method=method))


def hermite(m: Any, *, modular: bool = False, **options: Unpack[Options]) -> Hermite:
    """The reduced Hermite form of the lattice that the columns span.

    With `modular`, it is the square form of their span modulo p^N, and a zero on its diagonal stands for p^N.
    """
    return Hermite(**_call("hermite", m, options, "ring", modular=modular))


def smith(m: Any, *, transforms: bool = False, **options: Unpack[Options]) -> Smith:
    """The valuations of the Smith form, from the least up, and with `transforms` its matrices."""
    return Smith(**_call("smith", m, options, "ring", transforms=transforms))


def rank(m: Any, **options: Unpack[Options]) -> Rank:
    """Bounds on the rank. O(p^n) is never taken for zero, so they may differ."""
    return Rank(**_call("rank", m, options, "ring"))


@overload
def kernel(m: Any, *, left: bool = False, modular: Literal[False] = False, **options: Unpack[Options]) -> Kernel: ...
@overload
def kernel(m: Any, *, left: bool = False, modular: Literal[True], **options: Unpack[Options]) -> ModularKernel: ...
def kernel(m: Any, *, left: bool = False, modular: bool = False, **options: Unpack[Options]) -> Kernel | ModularKernel:
    """The columns x with M*x = 0, or with `left` the rows with x*M = 0, which is Sage's `kernel`.

    With `modular`, the equations are modulo p^N.
    """
    results = _call("kernel", m, options, "ring", left=left, modular=modular)
    return ModularKernel(**results) if modular else Kernel(**results)


@overload
def solve(
    m: Any,
    b: Any,
    *,
    left: bool = False,
    general: Literal[False] = False,
    modular: Literal[False] = False,
    **options: Unpack[Options],
) -> AnyMatrix: ...
@overload
def solve(
    m: Any,
    b: Any,
    *,
    left: bool = False,
    general: Literal[True],
    modular: Literal[False] = False,
    **options: Unpack[Options],
) -> Solutions: ...
@overload
def solve(
    m: Any, b: Any, *, left: bool = False, general: bool = False, modular: Literal[True], **options: Unpack[Options]
) -> ModularSolutions: ...
def solve(
    m: Any, b: Any, *, left: bool = False, general: bool = False, modular: bool = False, **options: Unpack[Options]
) -> AnyMatrix | Solutions | ModularSolutions:
    """The X with M*X = B, or with `left` X*M = B. If B is a vector or a flat list, so is X.

    `general` takes an M of any shape and rank, and gives one solution with the kernel. `modular` does that modulo p^N.
    """
    results = _solve(m, b, options, left=left, general=general, modular=modular)
    if modular:
        return ModularSolutions(**results)
    return Solutions(**results) if general else results["X"]


def _solve(m: Any, b: Any, options: Options, **flags: bool) -> Results:
    session = session_for([m, b])
    flags["residues"] = session.has_residues
    results = _native.solve(session.take(m), session.take(b), flags, options)
    results = session.give(results, "ring" if flags["modular"] else "field")
    if isinstance(results["X"], list):
        results["X"] = session.vector(results["X"])
    return results


def hessenberg(m: Any, **options: Unpack[Options]) -> Hessenberg:
    """An upper Hessenberg matrix that is conjugate to M."""
    return Hessenberg(**_call("hessenberg", m, options, "ring"))


@overload
def charpoly(
    m: Any, var: str = "x", *, reversed: bool = False, tight: Literal[False] = False, **options: Unpack[Options]
) -> AnyPolynomial: ...
@overload
def charpoly(
    m: Any, var: str = "x", *, reversed: bool = False, tight: Literal[True], **options: Unpack[Options]
) -> Charpoly: ...
def charpoly(
    m: Any, var: str = "x", *, reversed: bool = False, tight: bool = False, **options: Unpack[Options]
) -> AnyPolynomial | Charpoly:
    """det(X - M), or if `reversed` det(1 - X*M): for Frobenius, the numerator of the zeta function.

    `var` names the variable of a Sage polynomial. With `tight`, the result also says which coefficients are known to
    have every digit that M determines.
    """
    results = _call("charpoly", m, options, "ring", var, reversed=reversed)
    return Charpoly(**results) if tight else results["charpoly"]


def slopes(m: Any, **options: Unpack[Options]) -> Slopes:
    """The valuations of the eigenvalues of a matrix, or of the roots of a polynomial."""
    results = _call("slopes", m, options, "ring")
    results["slopes"] = [Slope(*slope) for slope in results["slopes"]]
    return Slopes(**results)


def eigen(m: Any, *, values: bool = False, **options: Unpack[Options]) -> Eigen:
    """The simple eigenvalues in the field with their eigenvectors, or with `values` without, and clusters of others."""
    return Eigen(**_call("eigen", m, options, "ring", values=values))


def split(m: Any, *, by: By = "irreducible", **options: Unpack[Options]) -> list[Subspace]:
    """The invariant subspaces that the digits separate: one for each irreducible factor, or one for each slope.

    A basis is in columns. The part of slope 0 is the unit-root, or ordinary, subspace.
    """
    return [Subspace(**part) for part in _call("split", m, options, "ring", by=by)["parts"]]


def roots(f: Any, **options: Unpack[Options]) -> Roots:
    """The roots in the field of a polynomial, or of a list of coefficients with the constant term first."""
    return Roots(**_call("roots", f, options, "field"))


def factor(f: Any, *, by: By = "irreducible", **options: Unpack[Options]) -> list[Factor]:
    """The monic factors of a polynomial that the digits separate: irreducible ones, or one for each slope."""
    return [Factor(**part) for part in _call("factor", f, options, "ring", by=by)["factors"]]


def simultaneous(
    matrices: Sequence[Any],
    *,
    blocks: Sequence[int] | Sequence[Sequence[int]] | None = None,
    risk: float = 0.5,
    seed: int = 0,
    **options: Unpack[Options],
) -> Simultaneous:
    """One matrix Omega for which each Omega*M has a block LU.

    `blocks` has the sizes of the blocks, for all matrices or in one list for each; by default they are 1. `risk` is the
    chance allowed that one random draw fails.
    """
    if not isinstance(matrices, (list, tuple)):
        raise InputTypeError("`matrices` must be a list of matrices")
    is_nested = isinstance(blocks, (list, tuple)) and all(isinstance(sizes, (list, tuple)) for sizes in blocks)
    partitions = blocks if is_nested or blocks is None else [blocks]
    results = _simultaneous(matrices, options, blocks=partitions, risk=risk, seed=seed)
    factors = [LU(results.pop(f"L{k}"), results.pop(f"U{k}")) for k in range(1, len(matrices) + 1)]
    return Simultaneous(factors=factors, **results)


def _simultaneous(matrices: Sequence[Any], options: Options, **flags: Any) -> Results:
    session = session_for(matrices)
    return session.give(_native.simultaneous(list(map(session.take, matrices)), flags, options), "field")

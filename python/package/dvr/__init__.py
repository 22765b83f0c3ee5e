"""Linear algebra over Z_p, F_q[[t]] and their extensions, with every digit certified.

Sage's matrices, vectors and polynomials give Sage's. Lists, NumPy arrays and texts give Ball, Matrix and Polynomial.

    >>> import dvr
    >>> dvr.det([[5, 1], [1, 1]], prime=5, prec=4, exact=False)
    4 + O(5^4)

A result holds for every *lift* of the input: every matrix that has its digits. Each function takes the keywords of
`dvr.Options`, such as `prime` and `prec`.
"""

from ._errors import Error, InputError, InputTypeError, NoAnswerError, Note, UndecidedError
from ._native import VERSION as _VERSION
from ._native import Ball, Matrix, Polynomial
from ._operations import (
    adjugate,
    charpoly,
    det,
    eigen,
    factor,
    hermite,
    hessenberg,
    inverse,
    kernel,
    lu,
    lv,
    plu,
    rank,
    roots,
    show,
    simultaneous,
    slopes,
    smith,
    solve,
    split,
)
from ._results import (
    LU,
    LV,
    PLU,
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
    SheafBasis,
    Simultaneous,
    Slope,
    Slopes,
    Smith,
    Solutions,
    Subspace,
)
from ._session import Options
from ._sheaf import Stalk, sheaf

__version__: str = _VERSION

__all__ = [
    "Ball",
    "Charpoly",
    "Eigen",
    "Error",
    "Factor",
    "Hermite",
    "Hessenberg",
    "InputError",
    "InputTypeError",
    "Kernel",
    "LU",
    "LV",
    "Matrix",
    "ModularKernel",
    "ModularSolutions",
    "NoAnswerError",
    "Note",
    "Options",
    "PLU",
    "Polynomial",
    "Rank",
    "Roots",
    "SheafBasis",
    "Simultaneous",
    "Slope",
    "Slopes",
    "Smith",
    "Solutions",
    "Stalk",
    "Subspace",
    "UndecidedError",
    "adjugate",
    "charpoly",
    "det",
    "eigen",
    "factor",
    "hermite",
    "hessenberg",
    "inverse",
    "kernel",
    "lu",
    "lv",
    "plu",
    "rank",
    "roots",
    "sheaf",
    "show",
    "simultaneous",
    "slopes",
    "smith",
    "solve",
    "split",
]

# Tracebacks and pickles then have the public names, which stay when a file moves.
for _name in __all__:
    if globals()[_name].__module__ != __name__:
        globals()[_name].__module__ = __name__

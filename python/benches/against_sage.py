"""Times each function beside Sage's own, conversions included, and prints a table.

    python python/benches/against_sage.py [words that a row must have]

The sides take turns. Each time is the least of its runs, on a fresh copy of the matrix, as Sage keeps its results.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from copy import copy
from functools import partial
from operator import methodcaller
from typing import Any, NamedTuple

import dvr
import passagemath_modules as sage

# A row takes turns until it has had this many, or so many seconds.
TURNS = 15
SECONDS = 8


class Row(NamedTuple):
    name: str
    make: Callable[[], Any]
    ours: Callable[[Any], Any]
    theirs: Callable[[Any], Any]


def seconds(call: Callable[[Any], Any], value: Any) -> float:
    fresh = copy(value)
    start = time.perf_counter()
    call(fresh)
    return time.perf_counter() - start


def haar(ring: Any, d: int) -> Callable[[], Any]:
    """Uniform entries of the ring of integers. Over Qp, each has 20 significant digits, so their precisions differ."""
    integers = ring.integer_ring() if hasattr(ring, "integer_ring") else ring
    return lambda: sage.matrix(ring, d, d, [integers.random_element() for _ in range(d * d)])


def rows() -> Iterator[Row]:
    field = sage.Qp(5, 20)

    def on(name: str, d: int, theirs: Callable[[Any], Any], ours: Callable[[Any], Any] | None = None) -> Row:
        return Row(f"`{name}`, d = {d}", haar(field, d), ours or getattr(dvr, name), theirs)

    for d in (100, 10, 4):
        yield on("det", d, lambda m: m.det())
        yield on("inverse", d, lambda m: m.inverse())
    for d in (40, 10, 4):
        yield on("charpoly", d, lambda m: m.charpoly())
    yield on("solve", 40, lambda m: m.solve_right(m[0], check=False), lambda m: dvr.solve(m, m[0]))
    # Sage has none of these over Q_p, so its own elimination stands in.
    for name in ("lu", "plu", "lv", "hermite"):
        yield on(name, 40, lambda m: m.echelon_form())
    yield on("simultaneous", 40, lambda m: m.echelon_form(), lambda m: dvr.simultaneous([m]))
    yield on("smith", 40, lambda m: m.smith_form(integral=True), lambda m: dvr.smith(m, transforms=True))
    yield on("rank", 40, lambda m: m.rank())
    yield on("kernel", 40, lambda m: m[1:].right_kernel_matrix(), lambda m: dvr.kernel(m[1:]))
    yield on("hessenberg", 40, lambda m: m.hessenberg_form())
    yield on("adjugate", 40, lambda m: m.adjugate())
    yield on("slopes", 40, lambda m: m.charpoly())
    yield on("eigen", 40, lambda m: m.charpoly().roots())
    yield on("split", 40, lambda m: m.charpoly().factor())

    def stalk_matrix(m: Any) -> Any:
        return m + haar(field, m.nrows())() * sage.polygen(field)

    # Sage has no sheaves. Its time is that of the inverse at the point, which any method needs.
    stalk = dvr.Stalk(sage.polygen(field) - 1, stalk_matrix(haar(field, 10)()), [0] * 5 + [2] * 5)
    yield on("sheaf", 10, lambda _: ~stalk.matrix(1), lambda _: dvr.sheaf([stalk]))

    # Sage draws valuations in the thousands for these. It refuses to invert them, and keeps few digits or none.
    for name, d in (("det", 100), ("charpoly", 20)):
        make = partial(sage.random_matrix, field, d)
        yield Row(f"`{name}` of `random_matrix`, d = {d}", make, getattr(dvr, name), methodcaller(name))

    def polynomial() -> Any:
        return field["x"]([*haar(field, 7)().list(), 1])

    yield Row("`roots`, degree 49", polynomial, dvr.roots, lambda f: f.roots())
    yield Row("`factor`, degree 49", polynomial, dvr.factor, lambda f: f.factor())
    x = sage.polygen(sage.ZZ)
    others = {
        "Qq(25, 20)": sage.Qq(sage.ZZ(25), 20, names="a"),
        "Q_5(sqrt(5))": field.extension(x**2 - 5, names="w"),
        "F_5[[t]]": sage.PowerSeriesRing(sage.GF(5), "t"),
        "Zmod(5^20)": sage.Zmod(5**20),
    }
    for name, ring in others.items():
        yield Row(f"`charpoly` over {name}, d = 40", haar(ring, 40), dvr.charpoly, lambda m: m.charpoly())
        if name != "Zmod(5^20)":
            yield Row(f"`inverse` over {name}, d = 40", haar(ring, 40), dvr.inverse, lambda m: ~m)


def main() -> None:
    print("| call | dvr, ms | Sage, ms | times faster |\n|---|---|---|---|")
    for row in rows():
        if all(word in row.name for word in sys.argv[1:]):
            sage.set_random_seed(1)
            value = row.make()
            ours: list[float] = []
            theirs: list[float] = []
            while len(ours) < TURNS and sum(ours + theirs) < SECONDS:
                ours.append(seconds(row.ours, value))
                theirs.append(seconds(row.theirs, value))
            cells = (f"{x:.3g}" for x in (1e3 * min(ours), 1e3 * min(theirs), min(theirs) / min(ours)))
            print("|", " | ".join([row.name, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()

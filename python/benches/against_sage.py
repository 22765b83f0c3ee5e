"""Times each function beside Sage's own, conversions included, and prints a table.

    python python/benches/against_sage.py [words that a row must have]

Each time is the least of several runs, on a fresh copy of the matrix, as Sage keeps its results.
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

# A timing takes runs until it has three and this many seconds, or one and ten times as many.
SECONDS = 0.5


class Row(NamedTuple):
    name: str
    make: Callable[[], Any]
    ours: Callable[[Any], Any]
    theirs: Callable[[Any], Any]


def least_seconds(call: Callable[[Any], Any], value: Any) -> float:
    times: list[float] = []
    while sum(times) < (SECONDS if len(times) >= 3 else 10 * SECONDS):
        fresh = copy(value)
        start = time.perf_counter()
        call(fresh)
        times.append(time.perf_counter() - start)
    return min(times)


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
        "F_5((t))": sage.PowerSeriesRing(sage.GF(5), "t"),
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
            ours = least_seconds(row.ours, value)
            try:
                theirs = least_seconds(row.theirs, value)
            except Exception as error:
                print(f"| {row.name} | {1e3 * ours:.3g} | {type(error).__name__} | |", flush=True)
            else:
                print(f"| {row.name} | {1e3 * ours:.3g} | {1e3 * theirs:.3g} | {theirs / ours:.3g} |", flush=True)


if __name__ == "__main__":
    main()

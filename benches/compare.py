#!/usr/bin/env python3
"""Runs dvr beside its peers and prints the tables of docs/performance.md.

Needs cargo, a C compiler and `pip install python-flint`, on Linux. Rows for PARI/GP need `gp`; those for
Sage and FFLAS-FFPACK need `pip install passagemath-{modules,linbox,pari,flint,ntl}`.
"""
import argparse
import json
import statistics
import subprocess
from pathlib import Path

import peers

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("tables", nargs="*", help="any of: small peers long unequal runtime structure operations scale command [default: all]")
parser.add_argument("--rounds", type=int, default=5, help="how often the sides of a ratio take turns")
options = parser.parse_args()


def build(command):
    lines = subprocess.run([*command.split(), "--message-format", "json"], cwd=Path(__file__).parent, stdout=subprocess.PIPE, text=True, check=True).stdout
    return next(path for line in lines.splitlines() if (path := json.loads(line).get("executable")))


PROGRAM = build("cargo bench --bench timings --features rayon --no-run")


def measure(ring, prime, precision, size, operation="lu", family="random", threads=1, simd="best"):
    case = f"{operation} {ring} {prime} {precision} {size} {family} {threads} {simd}\n"
    answer = subprocess.run([PROGRAM, "--serve"], input=case, stdout=subprocess.PIPE, text=True, check=True).stdout
    return [float(word) for word in answer.split()]


def ours(*case, **choices):
    return lambda: measure(*case, **choices)[0]


def in_turns(*timers):
    """The median time of each timer, and the median of its ratios to the first, round by round."""
    rounds = [[timer() for timer in timers] for _ in range(options.rounds)]
    return ([statistics.median(times[k] for times in rounds) for k in range(len(timers))],
            [statistics.median(times[k] / times[0] for times in rounds) for k in range(len(timers))])


def shown(seconds):
    scale, unit = next(pair for pair in [(1, "s"), (1e3, "ms"), (1e6, "µs"), (1e9, "ns")] if seconds * pair[0] >= 0.9995)
    return f"{seconds * scale:.3g} {unit}"


def times(ratio):
    return f"{ratio:.0f}×" if ratio >= 20 else f"{ratio:.1f}×" if ratio >= 5 else f"{ratio:.2f}×"


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def head(*cells):
    print()
    row(*cells)
    print("|" + "---|" * len(cells))


def lead(peer, *timers):
    """A cell for each of our timers: its time, and how many times faster than the peer it is."""
    (theirs, *mine), (_, *ratios) = in_turns(peer, *timers)
    return [shown(theirs), *(f"{shown(seconds)}, {times(1 / ratio)}" for seconds, ratio in zip(mine, ratios))]


def small():
    head("`SMatrix`", "FLINT's", "d = 4", "d = 8", "d = 16")
    for name, prime, precision, operation, simd in [
        ("lu, 5^20", 5, 20, "lu", "avx2"), ("the same, AVX-512", 5, 20, "lu", "best"), ("the same, portable", 5, 20, "lu", "portable"),
        ("lu_each, 5^20", 5, 20, "lu-each", "avx2"), ("the same, AVX-512", 5, 20, "lu-each", "best"),
        ("lu, 2^47", 2, 47, "lu", "avx2"), ("lu, 5^27", 5, 27, "lu", "avx2"),
        *((f"{operation}, 5^20", 5, 20, operation, "avx2") for operation in ["lv", "det", "inverse", "solve"]),
    ]:
        theirs = operation if operation in ["det", "inverse", "solve"] else "lu"
        cells = (lead(peers.flint_lu(prime, precision, size, operation=theirs), ours("stack", prime, precision, size, operation, simd=simd))[1] for size in [4, 8, 16])
        row(name, theirs, *cells)


def against_peers():
    head("`DMatrix` over `DynZpRing`", "FLINT modular", "AVX2", "AVX-512", "portable")
    for operation, prime, precision, size in [
        ("lu", 5, 20, 125), ("lu", 5, 20, 1000), ("lu", 5, 9, 1000), ("lu", 2, 64, 500), ("lu", 5, 27, 500),
        ("lu", 5, 55, 125), ("lu", 5, 110, 125), ("lu", 5, 400, 125), ("lu-read", 5, 20, 125), ("lu-read", 5, 20, 1000),
        ("charpoly", 5, 20, 100), ("charpoly", 5, 20, 500),
    ]:
        peer = peers.flint_charpoly if operation == "charpoly" else peers.flint_lu
        timers = (ours("heap", prime, precision, size, operation, simd=simd) for simd in ["avx2", "best", "portable"])
        row(f"{operation}, {prime}^{precision}, d = {size}", *lead(peer(prime, precision, size), *timers))

    head("work", "peer", "its time", "AVX2", "AVX-512")

    def line(case, name="FLINT modular", peer=peers.flint_lu, operation="lu"):
        ring, prime, precision, size = case
        work = f"{operation}, {prime}^{precision}, d = {size}" + ", `SMatrix`" * (ring == "stack")
        timer = peer(prime, precision, size)
        row(work, name, *(lead(timer, *(ours(*case, operation=operation, simd=simd) for simd in ["avx2", "best"])) if timer else ["not installed", "", ""]))

    for precision in [55, 110, 400]:
        line(("stack", 5, precision, 8))
    line(("heap", 5, 9, 1000), "FFLAS-FFPACK", peers.fflas_lu)
    line(("static", 5, 20, 25), "FLINT p-adic", lambda *ring: peers.flint_lu(*ring, padic=True))
    line(("static", 5, 20, 125), "PARI/GP", peers.pari, "det")
    line(("static", 5, 20, 125), "Sage", peers.sage_det, "det")
    row("lu, 5^20, d = 1000, two threads", "our one thread", *lead(ours("heap", 5, 20, 1000, simd="avx2"), ours("heap", 5, 20, 1000, threads=2, simd="avx2")), "")


def long():
    head("inverse, d = 10", "PARI/GP", "AVX2", "AVX-512", "portable")
    cases = [(f"5^{precision}", "heap", 5, precision, peers.pari) for precision in [1000, 4000, 16000, 50000]]
    for name, kind, prime, precision, peer in [*cases, ("F_65537[[t]], N = 1000", "heap-series", 65537, 1000, peers.pari_series)]:
        if not (timer := peer(prime, precision, 10, "M^-1")):
            return row(name, "not installed", "", "", "")
        row(name, *lead(timer, *(ours(kind, prime, precision, 10, "inverse", simd=simd) for simd in ["avx2", "best", "portable"])))
    head("d = 10", "N, up to the limit", "time at the first", "each doubling of N")
    for name, kind, prime, limit, operations in [("5^N", "heap", 5, 56448, ["lu", "det", "inverse"]), ("F_65537[[t]]", "heap-series", 65537, 2048, ["lu"]),
                                                 ("F_5[[t]]", "heap-series", 5, 8192, ["lu"]), ("F_2[[t]]", "heap-series", 2, 131072, ["lu"])]:
        precisions = [limit >> halvings for halvings in range(6, -1, -1)]
        for operation in operations:
            (first, *_), ratios = in_turns(*(ours(kind, prime, precision, 10, operation) for precision in precisions))
            steps = (f"{later / earlier:.1f}" for earlier, later in zip(ratios, ratios[1:]))
            row(f"{operation}, {name}", f"{precisions[0]} to {limit}", shown(first), ", ".join(steps))


def unequal():
    head("5^20, precisions from 15 to 20, d = 125", "dvr", "PARI/GP", "its time", "we are faster by")
    for operation, call in [("det", "matdet(M)"), ("inverse", "M^-1"), ("lu", "matdet(M)")]:
        if not (timer := peers.pari(5, 20, 125, call, spread=5)):
            return row(operation, "", "not installed", "", "")
        (mine, theirs), (_, ratio) = in_turns(ours("static", 5, 20, 125, operation, "scattered"), timer)
        row(operation, shown(mine), f"`{call}`", shown(theirs), times(ratio))
    head("the same", "d = 250", "d = 500", "d = 1000", "peak memory at d = 1000, in inputs")
    for operation in ["det", "inverse", "lu"]:
        (seconds, *_), (_, *ratios) = in_turns(*(ours("static", 5, 20, size, operation, "scattered") for size in [250, 500, 1000]))
        row(operation, shown(seconds), *map(times, ratios), times(measure("static", 5, 20, 1000, operation, "scattered")[1]))


def runtime():
    head("lu, 5^20", "`ZpRing`", "`DynZpRing<u64>`", "`DynZpRing`", "`AnyRing`")
    for shape, sizes, kinds in [("SMatrix", [4, 16], ["stack", "runtime-stack", "heap-stack"]), ("DMatrix", [4, 16, 125, 1000], ["static", "runtime", "heap", "any"])]:
        for size in sizes:
            (seconds, *_), (_, *ratios) = in_turns(*(ours(kind, 5, 20, size, simd="avx2") for kind in kinds))
            row(f"`{shape}`, d = {size}", shown(seconds), *map(times, ratios), *[""] * (4 - len(kinds)))


def structure():
    head("lu", "random", "π × random", "half the columns × π", "antidiagonal + π × random")
    for prime, precision, size in [(5, 20, 300), (5, 20, 600), (5, 20, 1200), (2, 64, 300), (5, 27, 300), (5, 55, 300)]:
        families = ["random", "scaled", "half", "antidiagonal"]
        (seconds, *_), (_, *ratios) = in_turns(*(ours("static", prime, precision, size, family=name) for name in families))
        row(f"{prime}^{precision}, d = {size}", shown(seconds), *map(times, ratios))
    head("lu, d = 300", "time", "against 5^20")
    for name, prime, precision, kind in [("F_2[[t]], N = 64", 2, 64, "heap-series"), ("F_5[[t]], N = 20", 5, 20, "heap-series"), ("Z_25, N = 20", 5, 20, "heap-quadratic")]:
        (_, seconds), (_, ratio) = in_turns(ours("heap", 5, 20, 300), ours(kind, prime, precision, 300))
        row(name, shown(seconds), times(ratio))


def operations():
    head("work", "time", "against", "ratio")
    for operation, other, precision, size in [
        ("det", "lu", 20, 500), ("inverse", "lu", 20, 500), ("block-lu", "lu", 20, 500),
        ("lv", "lu", 20, 500), ("hermite", "lu", 20, 500),
        ("unit-lower", "block-lu", 20, 20), ("unit-lower", "block-lu", 20, 500),
        ("lv-plain", "lv", 20, 500), ("lv-recursive", "lv", 20, 500), ("lv-recursive", "lv", 110, 250),
    ]:
        (_, seconds), (_, ratio) = in_turns(*(ours("static", 5, precision, size, operation=name) for name in [other, operation]))
        row(f"{operation}, 5^{precision}, d = {size}", shown(seconds), other, times(ratio))
    for family, name in [("scaled", "π × random"), ("half", "half the columns × π"), ("antidiagonal", "antidiagonal + π × random")]:
        (_, seconds), (_, ratio) = in_turns(ours("static", 5, 20, 100, "product"), ours("static", 5, 20, 100, "charpoly", family))
        row(f"charpoly, 5^20, d = 100, {name}", shown(seconds), "product", times(ratio))
    row("charpoly, d = 100, 20 digits times 5^(2i + j)", shown(in_turns(ours("heap", 5, 20, 100, "charpoly", "graded"))[0][0]), "", "")
    row("sheaf, 5^100, d = 30, ten points", shown(in_turns(ours("heap", 5, 100, 30, operation="sheaf"))[0][0]), "", "")


def scale():
    head("at 5^20", "measured")
    (_, seconds), (_, ratio) = in_turns(ours("static", 5, 20, 1000), ours("static", 5, 20, 4000))
    row("lu, d = 4000", f"{shown(seconds)}: {times(ratio)} the time at d = 1000, where d³ gives 64×")
    row("peak memory of the process, d = 4000", f"{times(measure('static', 5, 20, 4000)[1])} the input, which it includes")
    peak = peers.libraries()[1].multiply_add_peak
    if peak():
        # A pair of products of 47-bit numbers is two 52-bit multiply-adds.
        (ideal, seconds), (_, ratio) = in_turns(lambda: 1e9 / peak(), ours("static", 5, 20, 1000, operation="product"))
        row("product, d = 1000", f"{1 / seconds:.1f} G entry products a second: {100 / ratio:.0f}% of the peak of {1 / ideal:.1f} G multiply-adds")


def command():
    program = build("cargo build --release --features cli")

    def once(size):
        arguments = f"lu --prime 5 --prec 20 --random {size} --threads 1 --time --quiet".split()
        report = subprocess.run([program, *arguments], stderr=subprocess.PIPE, text=True, check=True).stderr
        return float(report.split("seconds:")[1].split()[0])

    head("lu, 5^20", "FLINT, warm", "one run of the command")
    for size in [125, 500, 1000]:
        row(f"d = {size}", *lead(peers.flint_lu(5, 20, size), lambda: once(size)))


TABLES = {"small": small, "peers": against_peers, "long": long, "unequal": unequal, "runtime": runtime, "structure": structure,
          "operations": operations, "scale": scale, "command": command}
for table in options.tables or TABLES:
    TABLES[table]()

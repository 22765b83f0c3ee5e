"""The systems that compare.py measures against. Each function returns a timer: call it for seconds."""
import ctypes
import functools
import importlib.util
import os
import random
import shutil
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import flint

SLOT = 128
long = ctypes.c_long


@functools.cache
def libraries():
    """The FLINT inside python-flint's wheel, and native.c."""
    wheel = Path(flint.__file__).parents[1] / "python_flint.libs"
    library = ctypes.CDLL(str(min(wheel.glob("libflint*"))), mode=ctypes.RTLD_GLOBAL)
    library.gr_mat_entry_ptr.restype = ctypes.c_void_p
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder) / "native.so"
        subprocess.run(["cc", "-O2", "-fPIC", "-shared", "-o", built, Path(__file__).with_name("native.c")], check=True)
        native = ctypes.CDLL(str(built))
    native.time_lu.restype = native.time_other.restype = native.multiply_add_peak.restype = ctypes.c_double
    return library, native


def big(value):
    number = long(0)
    libraries()[0].fmpz_set_str(ctypes.byref(number), b"%d" % value, 10)
    return ctypes.byref(number)


def largest_prime(bound):
    return next(n for n in range(bound - 1, 1, -1) if flint.fmpz(n).is_probable_prime())


@functools.cache
def flint_lu(prime, precision, size, padic=False, operation="lu"):
    """LU modulo the largest prime below the modulus, or over FLINT's p-adic balls. Modulo one word, the
    operation may also be det, inverse, or solve with one column."""
    library, native = libraries()
    modulus, context = prime**precision, ctypes.create_string_buffer(1024)
    if padic:
        library.gr_ctx_init_padic_radix(context, ctypes.c_ulong(prime), long(sys.maxsize), long(precision), 0)
    elif (modulus := largest_prime(modulus)).bit_length() > 64:
        assert library.gr_ctx_init_mpn_mod(context, big(modulus)) == 0
        library.gr_ctx_set_is_field(context, 0)
    else:
        context = None
    # On a pool of 100 the processor learns the branches of the inversions, and FLINT looks three times faster.
    # Its p-adic LU gives up on some matrices of a large pool.
    count, draw = max(1, min(2000, (20_000 if padic else 130_000) // size**2)), random.Random(1)
    slots = ctypes.create_string_buffer(SLOT * (count + 1))
    for index in range(count + 1):
        matrix = ctypes.byref(slots, SLOT * index)
        if context:
            library.gr_mat_init(matrix, long(size), long(size), context)
        else:
            library.nmod_mat_init(matrix, long(size), long(size), ctypes.c_ulong(modulus))
        for i, j in ((long(i), long(j)) for i in range(size) for j in range(size)):
            if context:
                # A value past the modulus is cut to it, which gives a p-adic entry its O-term.
                entry = ctypes.c_void_p(library.gr_mat_entry_ptr(matrix, i, j, context))
                library.gr_set_fmpz(entry, big(draw.randrange(modulus, 2 * modulus)), context)
            else:
                library.nmod_mat_set_entry(matrix, i, j, ctypes.c_ulong(draw.randrange(modulus)))
    result, permutation = ctypes.byref(slots, SLOT * count), (long * size)()

    right = ctypes.create_string_buffer(SLOT)
    if operation == "solve":
        result = ctypes.create_string_buffer(SLOT)
        for column in [right, result]:
            library.nmod_mat_init(column, long(size), long(1), ctypes.c_ulong(modulus))
        for i in range(size):
            library.nmod_mat_set_entry(right, long(i), long(0), ctypes.c_ulong(draw.randrange(modulus)))

    def mean(passes):
        pool = slots, long(count), long(passes), result
        if operation == "lu":
            seconds = native.time_lu(*pool, permutation, context)
        else:
            seconds = native.time_other(*pool, right, ["det", "inverse", "solve"].index(operation))
        assert seconds > 0, "FLINT gave up"
        return seconds

    def timer():
        first = mean(1)
        return min(first, *(mean(int(0.01 / (first * count)) + 1) for _ in range(3)))

    return timer


def flint_charpoly(prime, precision, size):
    """Modulo the largest prime below the modulus. A call takes a millisecond, so Python's part is negligible."""
    modulus, draw = largest_prime(prime**precision), random.Random(1)
    matrix = flint.nmod_mat(size, size, [draw.randrange(modulus) for _ in range(size**2)], modulus)
    return lambda: min(timeit.repeat(matrix.charpoly, number=1, repeat=4))


def script(command, text):
    single = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    return lambda: float(subprocess.run(command, input=text, env=single, text=True, capture_output=True, check=True).stdout)


def in_pari(size, entry, call):
    """The best of three means over 100 ms, or one call if that is long. PARI's clock counts milliseconds."""
    text = f"""M = matrix({size}, {size}, i, j, {entry});
        once() = my(start = getabstime(), calls = 0); until(getabstime() - start >= 100, {call}; calls++); (getabstime() - start) / calls;
        first = once(); print(if(first > 300, first, vecmin([first, once(), once()])) / 1000.)"""
    return shutil.which("gp") and script(["gp", "-q", "-f", "-s", "1G", "-D", "nbthreads=1"], text)


def pari(prime, precision, size, call="matdet(M)", spread=0):
    """Each entry's precision is up to `spread` below the one given."""
    return in_pari(size, f"random({prime}^{precision}) + O({prime}^({precision} - random({spread + 1})))", call)


def pari_series(prime, precision, size, call):
    return in_pari(size, f"Ser(vector({precision}, k, Mod(random({prime}), {prime})), t)", call)


def sage(matrix, operation):
    """A fresh matrix each time, as Sage caches results."""
    text = f"""
import time
from passagemath_modules import *
from passagemath_linbox import *
from passagemath_pari import *
def once():
    M = {matrix}
    start = time.perf_counter()
    M.{operation}()
    return time.perf_counter() - start
print(min(once() for _ in range(4)))"""
    is_installed = all(importlib.util.find_spec(f"passagemath_{part}") for part in ["modules", "linbox", "pari"])
    return is_installed and script([sys.executable, "-"], text)


def sage_det(prime, precision, size):
    return sage(f"random_matrix(Zp({prime}, {precision}), {size})", "det")


def fflas_lu(prime, precision, size):
    """Sage's rank is one elimination by FFLAS-FFPACK."""
    field = f"GF({largest_prime(prime**precision)})"
    return sage(f"MatrixSpace({field}, {size}, implementation='linbox-double').random_element()", "rank")

"""What the package does to its interpreter, each in a process of its own."""

import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it forks, and counts threads in /proc")

PRELUDE = """
import os, random, signal, sys, threading, time
import dvr

def matrix(d, **ring):
    random.seed(d)
    return dvr.Matrix([[random.randrange(1000) for _ in range(d)] for _ in range(d)], exact=False, **ring)

def threads():
    return len(os.listdir("/proc/self/task"))
"""


def run(script):
    done = subprocess.run([sys.executable, "-c", PRELUDE + textwrap.dedent(script)], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr.decode()) == (0, "")


def test_sage_and_numpy_are_not_imported():
    run("""
        dvr.split(matrix(3, prime=5, prec=5))
        assert not [name for name in sys.modules if name.split(".")[0] in ("sage", "numpy")]
    """)


@pytest.mark.parametrize(
    "call",
    [
        "dvr.charpoly(matrix(80, prime=5, prec=20000))",
        "dvr.roots([random.randrange(2**60) for _ in range(30000)], prime=2**61 - 1, prec=5)",
        "matrix(1000, prime=5, prec=20) ** (2**63 - 1)",
    ],
)
def test_other_threads_run_and_ctrl_c_ends_the_call_and_its_work(call):
    # The sender needs the GIL while a worker runs. Left alone, that worker would outlast the timeout.
    run(f"""
        def interrupt():
            seen = 0
            while seen < 150:
                seen = seen + 1 if threads() == 3 else 0
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=interrupt, daemon=True).start()
        try:
            while True:
                {call}
        except KeyboardInterrupt:
            pass
        while threads() > 1:
            time.sleep(0.01)
        assert dvr.det("[3]", prime=5, prec=20000) == 3
    """)


def test_forked_workers_compute_and_return_results_and_errors():
    run("""
        import multiprocessing
        matrices = [matrix(d, prime=5, prec=20) for d in (2, 12, 20)]
        expected = list(map(dvr.lu, matrices))
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map(dvr.lu, matrices) == expected
            try:
                pool.map(dvr.inverse, [matrices[0] - matrices[0]])
            except dvr.UndecidedError:
                sys.exit()
        sys.exit("no error")
    """)


def test_too_little_memory_is_an_exception():
    run("""
        import resource
        row = dvr.Matrix([range(4000)], prime=5, prec=20)
        resource.setrlimit(resource.RLIMIT_AS, (500 << 20, 500 << 20))
        for call in (lambda: dvr.kernel(row), lambda: row.transpose() * row, lambda: dvr.det([[0] * 4000] * 4000)):
            try:
                call()
            except MemoryError:
                continue
            sys.exit("no error")
    """)

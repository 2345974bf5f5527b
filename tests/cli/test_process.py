"""Limits, signals and pipes, in a real process with a cap on memory and on processor time."""

import gzip
import io
import os
import signal
import subprocess
import sys

import openpyxl
import pytest

from exactcanon import limits
from tests.support import PROGRAM

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's resource limits")


def capped(*arguments, size=None, **environment):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**31,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
        if size:
            resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"} | environment
    command = [*PROGRAM, *map(str, arguments)]
    return subprocess.run(command, preexec_fn=cap, env=environment, capture_output=True, text=True)


def far_cell():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(data)
    return data.getvalue()


SMALL = "A,y\n1,1\n2,2\n"
PAST = {
    "FILE_BYTES": (lambda: gzip.compress(b"0" * 2**24, 1) * 200, "anatomy", "~ A"),
    "FILE_BYTES of a sheet": (far_cell, "anatomy", "~ A"),
    "FILE_BYTES of XML": (
        lambda: gzip.compress(b"<list_of_designs>") + gzip.compress(b" " * 2**24, 1) * 200,
        "design",
    ),
    "FORMULA_LENGTH": (lambda: SMALL, "anatomy", "~ A" + " + A" * 3000),
    "FORMULA_DEPTH": (lambda: SMALL, "anatomy", "~" + "(" * 2000 + "A" + ")" * 2000),
    "TERMS": (lambda: SMALL, "anatomy", "~" + "*".join(f"x{n}" for n in range(60))),
    "EXPONENT": (lambda: SMALL + "2,1e999999999999\n", "anova", "y ~ A"),
    "PLOTS": (lambda: "0 1 3", "design", "--cyclic", 10**12),
    "DIMENSION": (lambda: "0 1 3", "design", "--cyclic", 50_000),
    "DIMENSION of a model": (
        lambda: "A,y\n" + "".join(f"{n},1\n" for n in range(9000)),
        "estimable",
        "y ~ A",
    ),
    "MATRIX_BYTES": (
        lambda: "A,y\n" + "".join(f"1,1/{10**9 + n}\n" for n in range(99_999)),
        "anova",
        "y ~ A",
    ),
}


def test_every_limit_is_tried():
    # Past these a command leaves part of its answer out, or only Python can get there.
    elsewhere = {"CLASSES", "DEGREE", "DUAL_BLOCKS", "SEARCH_STEPS"}
    assert {name.split()[0] for name in PAST} == limits.DEFAULTS.keys() - elsewhere


@pytest.mark.parametrize("name", PAST)
def test_past_a_limit(name, write):
    content, command, *rest = PAST[name]
    done = capped(command, write(content()), *rest)
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    assert f"EXACTCANON_MAX_{name.split()[0]}" in done.stderr or "more memory" in done.stderr


def test_a_limit_can_be_raised_but_not_past_the_memory(write):
    done = capped("anova", write(SMALL + "2,1e10001\n"), "y ~ A", EXACTCANON_MAX_EXPONENT="20000")
    assert done.returncode == 0 and "e+20001" in done.stdout
    raised = {f"EXACTCANON_MAX_{name}": str(10**15) for name in ("DIMENSION", "MATRIX_BYTES")}
    done = capped("design", write("0 1 3"), "--cyclic", 50_000, **raised)
    assert done.returncode == 2 and "more memory" in done.stderr


def test_an_output_file_is_whole_or_as_it_was(write, tmp_path):
    old = write("old", "out.json")
    done = capped("design", write("0 1 3"), "--cyclic", 31, "--format", "json", "-o", old, size=500)
    assert done.returncode == 2 and "cannot write" in done.stderr
    assert old.read_text() == "old" and len(list(tmp_path.iterdir())) == 2


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*PROGRAM, "example", "pbibd2"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_terminal_shows_progress_and_ctrl_c_ends_the_work(write):
    import fcntl
    import pty
    import struct
    import termios

    terminal, side = pty.openpty()
    fcntl.ioctl(side, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    process = subprocess.Popen(
        [*PROGRAM, "design", write("0 1 9 30"), "--cyclic", "2500", "--only", "efficiency"],
        stderr=side,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(side)
    shown = os.read(terminal, 1000)
    process.send_signal(signal.SIGINT)
    assert process.wait() == -signal.SIGINT and b"working" in shown
    os.close(terminal)

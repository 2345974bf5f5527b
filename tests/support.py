"""Reference data, random designs and other helpers of the tests."""

import json
import os
import random
import sys
from pathlib import Path

import pytest

import exactcanon as ec

ROOT = Path(__file__).parent.parent
REFERENCE = (ROOT / os.environ.get("EXACTCANON_REFERENCE", "../shared/reference")).resolve()
PROGRAM = [sys.executable, "-m", "exactcanon"]
FANO = [[1, 2, 4], [2, 3, 5], [3, 4, 6], [4, 5, 7], [5, 6, 1], [6, 7, 2], [7, 1, 3]]

needs_reference = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="no reference data; set EXACTCANON_REFERENCE"
)


def reference_cases(pattern):
    """Parametrize a test over reference files, as `path`."""
    paths = sorted(REFERENCE.glob(pattern))
    absent = [pytest.param(None, marks=needs_reference)]
    return pytest.mark.parametrize("path", paths or absent, ids=lambda p: p and p.stem)


def load(path):
    return json.loads(path.read_text())


def seeds(count):
    """Parametrize a test over seeded generators, as `rng`."""
    return pytest.mark.parametrize(
        "rng", [random.Random(n) for n in range(count)], ids=range(count)
    )


def random_design(rng, most=7):
    """Return a design that may be unequal, non-binary and disconnected."""
    v = rng.randint(2, most)
    blocks = [rng.choices(range(v), k=rng.randint(1, 4)) for _ in range(rng.randint(1, most))]
    return ec.BlockDesign([*blocks, [0, 1]])


def layout_of(blocks):
    plots = [(b, p, x) for b, block in enumerate(blocks) for p, x in enumerate(block)]
    return dict(zip(("Block", "Plot", "trt"), map(list, zip(*plots))))

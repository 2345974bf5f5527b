"""The benchmarks are not run here, but they must still find what they import."""

import importlib
import pkgutil
import warnings

import pytest

import benchmarks


@pytest.mark.parametrize("name", [x.name for x in pkgutil.iter_modules(benchmarks.__path__)])
def test_a_benchmark_imports(name):
    with warnings.catch_warnings():  # they set filters of their own
        assert importlib.import_module(f"benchmarks.{name}").__doc__

"""Helpers that choose which tests run, and find real data and programs for those that need them.

A test is slow if it is marked so, or if it asks for real data or a program such as Chromium or
QGIS. Slow tests run in CI, or with --slow. CI fails if anything that they need is missing.
"""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
TEST_DATA = Path(os.environ.get("ABRP_GEO_TEST_DATA", ROOT.parent / "shared"))
SLOW_REASON = "slow tests (browser, QGIS, real data, further seeds). Add --slow to run them."

# Set by `conftest.pytest_configure`.
runs_slow_tests = False


def seeds(count, quick=2):
    """Return the seeds 0 to `count` - 1 for `parametrize`. All but the first `quick` are slow."""
    return [
        seed if seed < quick else pytest.param(seed, marks=pytest.mark.slow)
        for seed in range(count)
    ]


def skip_as_slow():
    """Skip the current test, unless this run includes the slow tests."""
    if not runs_slow_tests:
        pytest.skip(SLOW_REASON)


def missing(reason):
    """Skip the current test for want of something, or fail it in CI."""
    if os.environ.get("CI"):
        pytest.fail(f"CI must run this test, but {reason}")
    pytest.skip(reason)


def real_data(relative_path):
    """Return the path of a file in the real data set. This makes the test slow."""
    skip_as_slow()
    path = TEST_DATA / relative_path
    if not path.exists():
        missing(f"the real data set has no {relative_path}; ABRP_GEO_TEST_DATA names its folder")
    return path


def program(*names):
    """Return the path of the first of these programs that is on PATH. This makes the test slow."""
    skip_as_slow()
    for name in names:
        if found := shutil.which(name):
            return found
    return missing(f"{names[0]} is not on PATH")

"""Finding what some tests need: real data, a browser, QGIS. CI must have them all."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
TEST_DATA = Path(os.environ.get("ABRP_GEO_TEST_DATA", ROOT.parent / "shared"))


def missing(reason):
    if os.environ.get("CI"):
        pytest.fail(f"CI must run this test, but {reason}")
    pytest.skip(reason)


def real_data(relative_path):
    path = TEST_DATA / relative_path
    if not path.exists():
        missing(f"the real data set has no {relative_path}; ABRP_GEO_TEST_DATA names its folder")
    return path


def program(*names):
    for name in names:
        if found := shutil.which(name):
            return found
    return missing(f"{names[0]} is not on PATH")

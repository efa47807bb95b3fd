import warnings

import pandas as pd
import pytest

from abrp_geo.read.table import ReadOptions


@pytest.fixture
def heard():
    """The warnings so far, as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield lambda: "\n".join(str(one.message) for one in caught)


@pytest.fixture
def read_with():
    """Runs a reader on three rows with a position and these columns."""

    def run(reader, cells, **options):
        frame = pd.DataFrame({"lat": [1.501, 1.502, 1.503], "lon": 2.501, **cells})
        return reader(frame, ReadOptions(**options))

    return run

import pytest

from tests.desk.served import Served


@pytest.fixture
def serve(tmp_path):
    """Opens a desk. The test fails if it printed a traceback."""
    opened = []

    def serve(folder=tmp_path / "desk", *flags):
        opened.append(Served(folder, *flags))
        return opened[-1]

    yield serve
    assert "Traceback" not in "".join([desk.end() for desk in opened])

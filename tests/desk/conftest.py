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


@pytest.fixture
def visit(browser):
    """Opens a desk in a new tab. The test fails if a page logs an error or reaches outside."""
    from tests.desk.browsing import Browsing

    browsing = Browsing(browser)
    yield browsing.open
    browsing.context.close()
    assert browsing.complaints == []

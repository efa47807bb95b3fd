import pytest

from tests.desk.in_process import InProcess
from tests.desk.served import Served


def _opener(kind, default_folder):
    """Yield a function that opens desks. Then close them, and fail if one printed a traceback."""
    opened = []

    def open_one(folder=default_folder, *flags):
        opened.append(kind(folder, *flags))
        return opened[-1]

    yield open_one
    assert "Traceback" not in "".join([desk.end() for desk in reversed(opened)])


@pytest.fixture
def open_desk(tmp_path):
    """Opens a desk in this process. Use it unless the test needs a socket or a process."""
    yield from _opener(InProcess, tmp_path / "desk")


@pytest.fixture
def serve(tmp_path):
    """Starts `abrp-geo serve`, which takes seconds."""
    yield from _opener(Served, tmp_path / "desk")


@pytest.fixture
def visit(browser):
    """Opens a desk in a new tab. The test fails if a page logs an error or reaches outside."""
    from tests.desk.browser.browsing import Browsing

    browsing = Browsing(browser)
    yield browsing.open
    browsing.close()
    assert browsing.complaints == []

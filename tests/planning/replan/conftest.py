import pytest


@pytest.fixture
def old(town):
    people = [(x, y) for y in (190, 590, 790) for x in (100, 300, 500, 700)]
    return town.grid().plan(*people, capacity=2, vehicles=2, load_time=30)

"""Hypothesis strategies that damage a saved file."""

import copy
import warnings

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.errors import HypothesisWarning

_GONE = object()


def fuzz(strategy, test, *, examples):
    """Call `test` with so many examples, which are the same on every run."""
    chosen = settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    with warnings.catch_warnings():
        # A whole file makes a long example.
        warnings.simplefilter("ignore", HypothesisWarning)
        chosen(given(strategy)(test))()


def _paths(value, path=()):
    """Yield the path to everything within some JSON."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key)
            yield from _paths(value[key], (*path, key))


def _in_place_of(value):
    """Return a strategy for what may be left of a value. Most of it keeps the value's type."""
    others = st.sampled_from([_GONE, None, "x", 1, [], {}])
    if isinstance(value, bool):
        return st.just(not value) | others
    if isinstance(value, int | float):
        return st.sampled_from([0, -1, value + 7, -value, 10**20]) | others
    if isinstance(value, str | list):
        cuts = st.integers(0, len(value))
        cut_off = cuts.map(lambda at: value[:at]) | cuts.map(lambda at: value[at:])
        return cut_off | st.sampled_from([value * 2, value[::-1]]) | others
    return others


def damaged_json(whole):
    """Return a strategy for a copy of some JSON in which one value is changed or gone."""
    paths = list(_paths(whole))

    @st.composite
    def damaged(draw):
        # `sampled_from` favours the first few, and a file's last keys matter as much.
        *above, key = draw(st.randoms(use_true_random=True)).choice(paths)
        parent = result = copy.deepcopy(whole)
        for step in above:
            parent = parent[step]
        if (value := draw(_in_place_of(parent[key]))) is _GONE:
            del parent[key]
        else:
            parent[key] = value
        return result

    return damaged()


@st.composite
def damaged_bytes(draw, whole):
    """Draw a copy of a file in which a stretch is lost, or overwritten with anything."""
    start = draw(st.randoms(use_true_random=True)).randrange(len(whole))
    length = draw(st.integers(0, 40) | st.just(len(whole)))
    return whole[:start] + draw(st.binary(max_size=4)) + whole[start + length :]

"""The clock's arithmetic, against dateutil's own reading of the zone files."""

import random
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from dateutil import tz

from abrp_geo import messages
from abrp_geo.clock import Clock
from abrp_geo.read.values.option_times import replan_second
from tests.support import seeds

# When the clocks change, in UTC. Lord Howe moves by half an hour, and Santiago at midnight.
CHANGES = [
    ("Europe/Monaco", "2026-03-29T01:00Z"),
    ("Europe/Monaco", "2026-10-25T01:00Z"),
    ("Europe/Dublin", "2025-10-26T01:00Z"),
    ("America/Los_Angeles", "2025-03-09T10:00Z"),
    ("America/Los_Angeles", "2025-11-02T09:00Z"),
    ("Australia/Lord_Howe", "2025-04-05T15:00Z"),
    ("America/Santiago", "2024-04-07T03:00Z"),
    ("America/Santiago", "2024-09-08T04:00Z"),
]


@pytest.mark.parametrize("seed", seeds(5, quick=1))
@pytest.mark.parametrize(("name", "change"), CHANGES)
def test_seconds_and_times_agree_around_a_change_of_the_clocks(name, change, seed):
    chance, theirs = random.Random(seed), tz.gettz(name)
    lead_s = 60 * chance.randrange(61, 300)
    start = datetime.fromisoformat(change) - timedelta(seconds=lead_s)
    clock = Clock(start.astimezone(theirs).replace(tzinfo=None), ZoneInfo(name))
    assert clock.change_by(lead_s - 1) is None
    assert clock.change_by(lead_s + 9_000)[0] == lead_s
    for second in (lead_s + 60 * chance.randrange(-60, 120) for _ in range(40)):
        shown = (start + timedelta(seconds=second)).astimezone(theirs)
        assert clock.time_at(second) == shown.replace(tzinfo=None)
        assert clock.seconds_to(shown.astimezone(UTC)) == second
        text = messages.moment(clock, second).text
        assert text.startswith(f"{shown:%H:%M}")
        assert text.endswith(shown.tzname()) == tz.datetime_ambiguous(shown)
        # A re-plan ten minutes after the last one needs only the time of day.
        assert replan_second(clock, shown.time().replace(fold=0), second - 600) == second

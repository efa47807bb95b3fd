"""Who did not answer or refused, and has not been heard from since."""

from collections import defaultdict
from collections.abc import Iterable

from abrp_geo.model.events import Report
from abrp_geo.model.plan import FOLLOW_UP_CAUSES


def follow_ups(reports: Iterable[Report]) -> dict[Report, int]:
    """Return each report of no answer or refusal, with how many people it still holds for.

    It ends for those who are later reported as waiting. No answer also ends when any of them board.
    """
    by_request: dict[str, dict[Report, int]] = defaultdict(dict)
    for report in sorted(reports, key=lambda report: report.at_s):
        own, people = by_request[report.request], report.people or 0
        for earlier, count in own.items():
            if report.kind == "waiting":
                own[earlier], people = max(0, count - people), max(0, people - count)
            elif report.kind == "boarded" and earlier.kind == "no_answer":
                own[earlier] = count if earlier.visit_s == report.visit_s else 0
        if report.kind in FOLLOW_UP_CAUSES:
            own[report] = people
    return {report: count for own in by_request.values() for report, count in own.items()}

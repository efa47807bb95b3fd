"""Who did not answer or refused, and has not been heard from since."""

from collections import defaultdict
from collections.abc import Iterable

from abrp_geo.model.events import Report
from abrp_geo.model.plan import FOLLOW_UP_CAUSES


def follow_ups(reports: Iterable[Report]) -> dict[Report, int]:
    """Return each report of no answer or refusal, with how many people it still holds for.

    It ends for as many as a report from after that visit is about, since those may be the same
    people. No answer ends for all of them when any board.
    """
    by_request: dict[str, dict[Report, int]] = defaultdict(dict)
    for report in sorted(reports, key=lambda report: report.at_s):
        own, people = by_request[report.request], report.people or 0
        left = 0 if report.kind == "arrived" else people
        for earlier, count in own.items():
            if report.visit_s is not None and _visit(earlier) == _visit(report):
                continue
            if report.kind != "boarded":
                own[earlier], left = max(0, count - left), max(0, left - count)
            elif earlier.kind == "no_answer":
                own[earlier] = 0
        if report.kind in FOLLOW_UP_CAUSES:
            own[report] = people
    return {report: count for own in by_request.values() for report, count in own.items()}


def _visit(report: Report) -> tuple[str, int | None]:
    return report.vehicle, report.visit_s

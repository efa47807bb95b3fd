"""What the outputs say of the waits for admission, in a plan that has an intake."""

from abrp_geo.clock import duration_text
from abrp_geo.model.plan import ClassSummary, Summary

ADMISSION_HEADERS = ["Mean admitted", "Last admitted"]


def admission_cells(summary: Summary | ClassSummary) -> list[str]:
    """Return the cells under `ADMISSION_HEADERS`, or none if no facility has an intake."""
    times = (summary.mean_admitted_s, summary.last_admitted_s)
    return [duration_text(seconds) for seconds in times if seconds is not None]


def admission_text(summary: Summary) -> str:
    """Say when people are admitted. It is empty if no facility has an intake."""
    if not (cells := admission_cells(summary)):
        return ""
    return f"With the waits for admission, the mean is {cells[0]}, and the last {cells[1]}."

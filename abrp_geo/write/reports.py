"""The offline pages of a comparison and of a study."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

from abrp_geo.clock import duration_text
from abrp_geo.model.comparison import ComparisonData
from abrp_geo.model.study import SURE_ENOUGH, Option, Run, StudyData, TourFit
from abrp_geo.write.charts import Axis, Series, chart, time_axis
from abrp_geo.write.flat_map import FlatMap
from abrp_geo.write.plan_text import calibration_text
from abrp_geo.write.report_maps import COLOURS, ReportMap, Site, letter_of
from abrp_geo.write.report_text import comparison_brief, comparison_notes, comparison_rows
from abrp_geo.write.study_text import (
    labels_of,
    runs_by_fleet,
    study_brief,
    study_rows,
    study_time_rows,
)
from abrp_geo.write.templates import render

_MOST_MAPS = 8
_CELL_PX = 26
_NOTABLE_UNSERVED_SHARE = 0.25


def comparison_html(comparison: ComparisonData) -> str:
    """Return `compare.html`."""
    rows, series = comparison_rows(comparison), []
    for row, outcome in zip(rows[1:], comparison.outcomes, strict=True):
        points = [(0.0, 0.0)]
        for second, people in outcome.delivered:
            points += [(second, points[-1][1]), (second, people)]
        series.append(Series(row[0], points))
    delivered = chart("People delivered over time", series, time_axis("Time"), Axis("People"))
    return render(
        "comparison.html",
        brief=comparison_brief(comparison),
        comparison=comparison,
        rows=rows,
        notes=comparison_notes(comparison),
        delivered=delivered,
    )


def study_html(study: StudyData) -> str:
    """Return a study's `report.html`."""
    by_fleet, labels = runs_by_fleet(study), labels_of(study)
    vehicles, deadline_s = Axis("Vehicles", from_zero=False), study.deadline_s

    clearance, chances = [], []
    for option, label in labels.items():
        fleets = {
            n: runs for n, runs in by_fleet[option].items() if any(run.people for run in runs)
        }
        spread = {
            n: np.quantile([r.last_arrival_s for r in runs], [0.05, 0.5, 0.95])
            for n, runs in fleets.items()
        }
        band = [(n, low, high) for n, (low, _, high) in spread.items()]
        clearance.append(Series(label, [(n, q[1]) for n, q in spread.items()], "marked", band))
        met = [
            (n, 100 * float(np.mean([r.meets(deadline_s or 0) for r in runs])))
            for n, runs in fleets.items()
        ]
        chances.append(Series(label, met, "marked"))
    rule = None if deadline_s is None else (deadline_s, "deadline")
    flat = FlatMap(study.background, *study.incidents[0][0])
    fits = {(f.option.facility, f.option.closures, f.option.capacity): f for f in study.findings}
    return render(
        "study.html",
        study=study,
        rows=study_rows(study),
        time_rows=study_time_rows(study),
        brief=study_brief(study),
        labels=labels,
        flat=flat,
        clearance=chart(
            "Clearance time against fleet size",
            clearance,
            vehicles,
            time_axis("Last arrival"),
            rule,
        ),
        chances=rule
        and chart(
            "Chance of meeting the deadline",
            chances,
            vehicles,
            Axis("Incidents in time, %"),
            (100 * SURE_ENOUGH, "9 in 10"),
        ),
        calibrations=[
            (labels[f.option], _calibration_plot(f.fit), calibration_text(f.fit.calibration))
            for f in list(fits.values())[:_MOST_MAPS]
            if f.fit
        ],
        **_wait_maps(study, by_fleet, flat),
    )


def _calibration_plot(fit: TourFit) -> Markup:
    """Chart the sampled tours, with the paper's curve and the fitted one."""
    sizes = np.linspace(1, fit.capacity, 30).tolist()
    series = [
        Series("sampled tours", fit.tours, "dots"),
        Series("the paper's κ·√n", [(n, fit.calibration.kappa_s * math.sqrt(n)) for n in sizes]),
        Series(
            "fit with the drive out",
            [(n, fit.fixed_s + fit.root_s * math.sqrt(n) + fit.stop_s * n) for n in sizes],
        ),
    ]
    return chart(
        "Driving time against stops", series, Axis("Stops in the tour"), time_axis("Driving time")
    )


def _wait_maps(
    study: StudyData, by_fleet: dict[Option, dict[int, list[Run]]], flat: FlatMap
) -> dict[str, Any]:
    """Return the maps of the first options, which share one view and one scale of colours."""
    findings = study.findings[:_MOST_MAPS]
    shown = [by_fleet[f.option][f.smallest_fleet or max(by_fleet[f.option])] for f in findings]
    ends = [study.facilities[name] for finding in findings for name in finding.facilities]
    base = ReportMap(flat, np.vstack([*study.incidents, ends]), study.zones)
    # Classes span the times of people, not of cells, so that noise does not look like a pattern.
    arrivals = [second for runs in shown for run in runs for second in run.arrivals_s if second]
    edges = np.linspace(0, np.quantile(arrivals or [0], 0.95), len(COLOURS) + 1)[1:-1]
    names = [f"under {duration_text(edge)}" for edge in edges] + ["later"]
    maps = [
        {
            "option": finding.option,
            "fleet": runs[0].vehicles,
            "runs": len(runs),
            "cells": _cells(study, runs, base, edges),
            "facilities": [
                Site(
                    base.pixels(study.facilities[n]).tolist(), letter_of(study.facility_kinds[n]), n
                )
                for n in finding.facilities
            ],
        }
        for finding, runs in zip(findings, shown, strict=True)
    ]
    legend = list(zip(COLOURS, names, strict=True))
    return {"base": base, "maps": maps, "legend": legend, "cell_px": _CELL_PX}


def _cells(study: StudyData, runs: Sequence[Run], base: ReportMap, edges: Any) -> list[Any]:
    """Return square cells, coloured by the mean arrival time of those who live in them."""
    pixels = base.pixels([point for run in runs for point in study.incidents[run.incident]])
    arrivals = np.array([second for run in runs for second in run.arrivals_s], float)
    corners, cell_of = np.unique(pixels // _CELL_PX * _CELL_PX, axis=0, return_inverse=True)
    everyone = np.bincount(cell_of.ravel())
    served = np.bincount(cell_of.ravel(), ~np.isnan(arrivals))
    means = np.bincount(cell_of.ravel(), np.nan_to_num(arrivals)) / np.maximum(served, 1)
    return [
        {
            "corner": corner,
            "colour": COLOURS[int(np.searchsorted(edges, mean))] if reached else "#ffffff",
            "cut_off": 1 - reached / people >= _NOTABLE_UNSERVED_SHARE,
            "title": f"{reached:.0f} of {people} served, mean {duration_text(mean)}",
        }
        for corner, mean, reached, people in zip(
            corners.tolist(), means, served, everyone, strict=True
        )
    ]

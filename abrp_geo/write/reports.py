"""The offline pages of a comparison and of a study."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

from abrp_geo.clock import duration_text
from abrp_geo.model.comparison import ComparisonData
from abrp_geo.model.study import SURE_ENOUGH, Finding, Option, Run, StudyData, TourFit
from abrp_geo.write.charts import ROUND_SECONDS, Axis, Series, chart
from abrp_geo.write.flat_map import FlatMap, View
from abrp_geo.write.plan_text import calibration_text
from abrp_geo.write.report_text import (
    comparison_notes,
    comparison_rows,
    study_rows,
    study_time_rows,
)
from abrp_geo.write.templates import render
from abrp_geo.write.wording import FOR_LAST_NOTE

_MOST_MAPS = 8
_MAP_SIZE, _CELL_PX = (720, 520), 26
# Darker is later, in grey as in colour.
_WAIT_COLOURS = ("#fef0d9", "#fdcc8a", "#fc8d59", "#d7301f", "#7f0000")
_NOTABLE_UNSERVED_SHARE = 0.25


def _time_axis(title: str) -> Axis:
    return Axis(title, lambda seconds: duration_text(seconds).replace(" 00 min", ""), ROUND_SECONDS)


def comparison_html(comparison: ComparisonData) -> str:
    """Return `compare.html`."""
    rows, series = comparison_rows(comparison), []
    for row, outcome in zip(rows[1:], comparison.outcomes, strict=True):
        points = [(0.0, 0.0)]
        for second, people in outcome.delivered:
            points += [(second, points[-1][1]), (second, people)]
        series.append(Series(row[0], points))
    delivered = chart("People delivered over time", series, _time_axis("Time"), Axis("People"))
    return render(
        "comparison.html",
        comparison=comparison,
        rows=rows,
        notes=comparison_notes(comparison),
        delivered=delivered,
    )


def study_html(study: StudyData) -> str:
    """Return a study's `report.html`."""
    by_fleet: dict[Option, dict[int, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for run in sorted(study.runs, key=lambda run: run.vehicles):
        by_fleet[run.option][run.vehicles].append(run)
    labels = _labels([finding.option for finding in study.findings])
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
        for_last_note=FOR_LAST_NOTE,
        labels=labels,
        flat=flat,
        clearance=chart(
            "Clearance time against fleet size",
            clearance,
            vehicles,
            _time_axis("Last arrival"),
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
        maps=[_wait_map(study, f, by_fleet[f.option], flat) for f in study.findings[:_MOST_MAPS]],
    )


def _labels(options: Sequence[Option]) -> dict[Option, str]:
    """Name each option by what sets it apart from the others."""
    wording = {"facility": "{}", "closures": "closures: {}", "method": "{}", "capacity": "{} seats"}
    varied = [key for key in wording if len({getattr(option, key) for option in options}) > 1]
    return {
        option: ", ".join(
            wording[key].format(getattr(option, key)) for key in varied or ["method", "capacity"]
        )
        for option in options
    }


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
        "Driving time against stops", series, Axis("Stops in the tour"), _time_axis("Driving time")
    )


def _wait_map(
    study: StudyData, finding: Finding, fleets: dict[int, list[Run]], flat: FlatMap
) -> dict[str, Any]:
    """Return a map of square cells, coloured by the mean arrival time of those who live in them."""
    fleet = finding.smallest_fleet or max(fleets)
    xy = flat.xy([point for run in fleets[fleet] for point in study.incidents[run.incident]])
    arrivals = np.array([second for run in fleets[fleet] for second in run.arrivals_s], float)
    facility = flat.xy(study.facilities[finding.option.facility])
    view = View.around(np.vstack([xy, facility]), *_MAP_SIZE)
    corners, cell_of = np.unique(
        view.pixels(xy) // _CELL_PX * _CELL_PX, axis=0, return_inverse=True
    )
    everyone = np.bincount(cell_of.ravel())
    served = np.bincount(cell_of.ravel(), ~np.isnan(arrivals))
    means = np.bincount(cell_of.ravel(), np.nan_to_num(arrivals)) / np.maximum(served, 1)
    # Classes span the times of people, not of cells, so that noise does not look like a pattern.
    late_s = np.nanquantile(np.append(arrivals, 0), 0.95)
    edges = np.linspace(0, late_s, len(_WAIT_COLOURS) + 1)[1:-1]
    cells = [
        {
            "corner": corner,
            "colour": _WAIT_COLOURS[int(np.searchsorted(edges, mean))] if reached else "#ffffff",
            "cut_off": 1 - reached / people >= _NOTABLE_UNSERVED_SHARE,
            "title": f"{reached:.0f} of {people} served, mean {duration_text(mean)}",
        }
        for corner, mean, reached, people in zip(
            corners.tolist(), means, served, everyone, strict=True
        )
    ]
    names = [f"under {duration_text(edge)}" for edge in edges] + ["later"]
    return {
        "option": finding.option,
        "fleet": fleet,
        "view": view,
        "cells": cells,
        "cell_px": _CELL_PX,
        "facility": view.pixels(facility).round(1).tolist(),
        "legend": list(zip(_WAIT_COLOURS, names, strict=True)),
        "scale": view.scale_bar("km"),
    }

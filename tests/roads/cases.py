"""The small maps in `tests/cases/roads`. Most give their positions in a comment at the top."""

import re
from pathlib import Path

import pandas as pd

import abrp_geo

MAPS = Path(__file__).parents[1] / "cases/roads"


def plan_case(name, **options):
    path = MAPS / f"{name}.osm"
    text = path.read_text("utf-8")
    requests, facility = MAPS / "east-street-call.csv", (43.7304, 7.4114)
    if found := re.search(r"person ([\d.]+),([\d.]+); facility ([\d.]+),([\d.]+)", text):
        lat, lon, *facility = map(float, found.groups())
        requests = pd.DataFrame({"lat": [lat], "lon": [lon]})
    usual = {"roads": path, "drive_on": "right"}
    usual["stop_side"] = "any" if "stop side any" in text else "kerb"
    return abrp_geo.plan(requests, tuple(facility), 20, **usual | options)


def streets(leg):
    return [step.street for step in leg.steps]

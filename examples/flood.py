"""A made-up flood in Monaco: five vehicles, two hospitals, triage, a care home, then a re-plan."""

from pathlib import Path

import abrp_geo

FILES = Path(__file__).with_name("flood")

plan = abrp_geo.plan(
    FILES / "requests.csv",
    FILES / "hospitals.csv",
    vehicles=FILES / "vehicles.csv",
    closures=FILES / "flood.geojson",
    roads=abrp_geo.demo_inputs()["roads"],
    method="regroup",
    load_time=20,
    unload_time=10,
    start="2026-03-14 09:00",
)
plan.save("abrp-flood")
print(plan)

revised = abrp_geo.replan(
    plan,
    "09:40",
    requests=FILES / "new-requests.csv",
    closures=FILES / "landslide.geojson",
    out_of_service=["bus-2"],
)
revised.save("abrp-flood-revised")
print(revised)
